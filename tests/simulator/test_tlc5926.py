import pytest

from tlc2mqtt.bus.ports import Pin


def switch(chip, le, oe="10111", pulse=1e-6):
    for oe_level, le_level in zip(oe, le, strict=True):
        chip.set(Pin.BLANK, oe_level == "1")
        chip.set(Pin.LATCH, le_level == "1")
        chip.pause(pulse)
        chip.clock(0, 1)


def errors(chip, wait=2e-6, clocks=3):
    switch(chip, "00010")
    chip.unblank(wait)
    chip.clock(0, clocks)
    chip.set(Pin.BLANK, True)
    word = chip.clock(0)
    switch(chip, "00000")
    return word


def test_le_is_transparent(bench):
    chip = bench("tlc5926")
    chip.unblank()
    chip.set(Pin.LATCH, True)
    chip.clock(0b101, 3)
    assert chip.levels() == [1, 0, 1] + [0] * 13


@pytest.mark.parametrize(
    ("code", "gain"),
    [(0x00, 1 / 12), (0x04, 1 / 8), (0x02, 1 / 6), (0x05, 3 / 8), (0x03, 1 / 2), (0x83, 65 / 128), (0xFF, 127 / 128)],
)
def test_in_special_mode_le_writes_the_gain_and_leaves_the_outputs(bench, code, gain):
    chip = bench("tlc5926")
    chip.write(0x0001)
    switch(chip, "00010")
    chip.write(0xAA00 | code)
    switch(chip, "00000")
    chip.unblank()
    assert chip.levels() == pytest.approx([gain / (127 / 128)] + [0] * 15)
    assert chip.violations == []


def test_data_shifts_through_a_mode_switch_whose_pulse_lights_the_leds(bench):
    chip = bench("tlc5926")
    chip.write(0x0123)
    switch(chip, "00010")
    assert chip.clock(0) == 0x0123 << 5
    assert chip.meters().peak_total == 4


def test_a_pulse_of_two_clocks_switches_nothing(bench):
    chip = bench("tlc5926")
    switch(chip, "000010", oe="100111")
    chip.write(0x0003)
    chip.unblank()
    assert chip.levels()[:3] == [1, 1, 0]


@pytest.mark.parametrize(("model", "good"), [("tlc5926", 0x00FE), ("tlc5927", 0x00FC)])
def test_only_a_lit_sound_output_reads_1(bench, model, good):
    chip = bench(model)
    chip.break_leds("open", [0])
    chip.break_leds("short", [1])
    chip.write(0x00FF)
    assert errors(chip) == good
    assert chip.violations == []


def test_two_clocks_load_no_status(bench):
    chip = bench("tlc5926")
    chip.write(0x0001)
    assert errors(chip, clocks=2) == 0x0001 << 7


def test_a_status_taken_within_two_microseconds_is_invalid(bench):
    chip = bench("tlc5926")
    chip.write(0x00FF)
    assert errors(chip, wait=1e-6) == 0
    assert chip.objected("2 µs")


def test_a_pulse_on_oe_must_last_a_microsecond(bench):
    chip = bench("tlc5926")
    switch(chip, "00000", pulse=0)
    assert chip.objected("1 µs")


def test_heat_turns_the_outputs_off_and_is_stored_until_normal_mode_returns(bench):
    chip = bench("tlc5926")
    chip.write(0x00FF)
    chip.unblank()
    lit = []
    for celsius in (169, 171, 160, 154):
        chip.set_celsius(celsius)
        lit.append(chip.lit())
    assert lit == [0x00FF, 0, 0, 0x00FF]
    assert [errors(chip), errors(chip)] == [0, 0x00FF]
