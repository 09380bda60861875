import pytest

from tlc2mqtt.bus.ports import Pin


@pytest.fixture
def chip(bench):
    chip = bench("tlc5924")
    chip.set(Pin.MODE, True)
    chip.write(2**112 - 1, 112)
    chip.set(Pin.MODE, False)
    chip.write(0x00FF)
    chip.unblank()
    return chip


def test_dot_correction_is_seven_bits_for_each_output_with_out15_first(chip):
    chip.write(0xFFFF)
    chip.set(Pin.MODE, True)
    chip.write(int("1000000" + "0000000" * 13 + "0000001" + "1111111", 2), 112)
    assert chip.levels() == [1, 1 / 127, *[0] * 13, 64 / 127]
    assert chip.violations == []


@pytest.mark.parametrize(("blank", "expected"), [(False, 0x0008), (True, 0)])
def test_the_latch_loads_the_lit_open_outputs_only_while_blank_is_low(chip, blank, expected):
    chip.break_leds("open", [3, 12])
    chip.set(Pin.BLANK, blank)
    chip.write(0x00FF)
    assert chip.clock(0) == expected


def test_a_high_xlat_holds_the_open_bits_against_the_clock(chip):
    chip.break_leds("open", [3])
    chip.clock(0x00FF)
    chip.set(Pin.LATCH, True)
    chip.clock(0xFFFF)
    chip.set(Pin.LATCH, False)
    assert chip.clock(0) == 0x0008


@pytest.mark.parametrize(
    ("celsius", "blank", "open_led", "xerr"),
    [
        (159, True, True, True),
        (161, True, False, False),
        (159, False, False, True),
        (159, False, True, False),
        (161, False, False, False),
        (161, False, True, False),
    ],
)
def test_xerr_follows_table_3(chip, celsius, blank, open_led, xerr):
    chip.set_celsius(celsius)
    chip.break_leds("open", [0, 15] if open_led else [15])
    chip.set(Pin.BLANK, blank)
    chip.pause(1e-6)
    assert chip.get(Pin.XERR) is xerr
    assert chip.lit() == (0 if blank else 0x00FF)


def test_xerr_lets_go_of_an_open_led_a_microsecond_after_blank(chip):
    chip.break_leds("open", [0])
    chip.set(Pin.BLANK, True)
    assert not chip.get(Pin.XERR)


@pytest.mark.parametrize(("pin", "words"), [(Pin.SCLK, "SCLK moved"), (Pin.MODE, "MODE moved")])
def test_nothing_may_move_while_xlat_writes_dot_correction(chip, pin, words):
    chip.set(Pin.MODE, True)
    chip.set(Pin.LATCH, True)
    chip.set(pin, pin is Pin.SCLK)
    assert chip.objected(words)


def test_a_second_xlat_puts_the_open_bits_on_the_leds(chip):
    chip.break_leds("open", [3])
    chip.write(0x00FF)
    chip.pulse(Pin.LATCH)
    assert chip.lit() == 0x0008
    assert chip.objected("second XLAT")
