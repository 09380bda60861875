import pytest

from tlc2mqtt.bus.ports import Pin


def status(chip, on, lit_for=1e-6):
    chip.set(Pin.BLANK, True)
    chip.write(on)
    chip.unblank(lit_for)
    chip.set(Pin.BLANK, True)
    chip.write(on)
    return chip.clock(0)


def test_the_first_bit_sent_reaches_out15_of_the_last_chip(bench):
    chip = bench("tlc5928", 2)
    chip.write(0x8000_0002, 32)
    assert chip.lit() == 0
    chip.unblank()
    assert chip.levels() == [float(channel in (1, 31)) for channel in range(32)]


@pytest.mark.parametrize(("celsius", "expected"), [(137, 0x0008), (139, 0xFFFF)])
def test_the_status_is_the_lit_open_outputs_or_all_ones_when_hot(bench, celsius, expected):
    chip = bench("tlc5928")
    chip.break_leds("open", [3, 12])
    chip.set_celsius(celsius)
    assert status(chip, 0x00FF) == expected


def test_it_stays_lit_at_any_temperature(bench):
    chip = bench("tlc5928")
    chip.write(0x0101)
    chip.unblank()
    chip.set_celsius(200)
    assert chip.lit() == 0x0101


def test_an_output_lit_for_under_a_microsecond_reads_wrong(bench):
    assert status(bench("tlc5928"), 0x0003, lit_for=0.5e-6) == 0x0003


def test_only_a_newly_lit_output_is_unsettled(bench):
    chip = bench("tlc5928")
    chip.write(0x0001)
    chip.unblank()
    chip.write(0x0003)
    chip.pulse(Pin.BLANK)
    chip.write(0x0003)
    assert chip.clock(0) == 0x0002


def test_a_second_latch_puts_the_status_on_the_leds(bench):
    chip = bench("tlc5928")
    chip.break_leds("open", [3])
    status(chip, 0x00FF)
    chip.write(0x00FF)
    chip.pulse(Pin.LATCH)
    chip.unblank()
    assert chip.lit() == 0x0008
    assert chip.objected("second LAT")
