import pytest

from tlc2mqtt.bus.ports import Pin

CONTROL = 0x1_0000
OPEN, SHORT, LEAKAGE = 0x00FF, 0x017F, 0x01FF  # SIDLD, with BC at 7Fh
IDM, POWER_SAVE = 0x7800, 0x8000


@pytest.fixture
def chip(bench):
    chip = bench("tlc5929")
    for kind, channels in {"open": [0, 8], "short": [1, 9], "leakage": [2, 10]}.items():
        chip.break_leds(kind, channels)
    return chip


def status(chip, control, on=0x00FF, lit_for=20e-6):
    chip.set(Pin.BLANK, True)
    chip.write(CONTROL | control, 17)
    chip.write(on, 17)
    chip.unblank(lit_for)
    chip.set(Pin.BLANK, True)
    chip.write(on, 17)
    return chip.clock(0, 17)


def test_it_starts_dark_at_full_brightness_and_loads_no_status(chip):
    chip.unblank()
    assert chip.lit() == 0
    chip.write(0x0005, 17)
    assert chip.levels()[:3] == [1, 0, 1]
    assert chip.clock(0, 17) == 0x0005


@pytest.mark.parametrize(("code", "percent"), [(0, 0), (1, 0.8), (2, 1.6), (125, 98.4), (126, 99.2), (127, 100)])
def test_brightness_follows_table_2(chip, code, percent):
    chip.write(0x0001, 17)
    chip.write(CONTROL | code, 17)
    chip.unblank()
    assert round(chip.levels()[0] * 100, 1) == percent


def test_each_chip_of_a_chain_picks_its_own_latch(bench):
    chain = bench("tlc5929", 2)
    chain.write(0x0001 << 17 | 0x0001, 34)
    chain.write((CONTROL | 64) << 17 | 0x0002, 34)
    chain.unblank()
    assert chain.levels()[:2] + chain.levels()[16:18] == [0, 1, 64 / 127, 0]


@pytest.mark.parametrize(
    ("control", "expected"),
    [
        (OPEN, 0x0001),
        (SHORT, 0x0002),
        (LEAKAGE, 0x0400),
        (OPEN | IDM, 0x0101),
        (SHORT | IDM, 0xFE02),  # Sound LEDs look shorted at microamperes.
        (LEAKAGE | IDM, 0),
    ],
)
def test_a_detector_sees_only_the_outputs_that_it_can_test(chip, control, expected):
    assert status(chip, control) == expected
    assert chip.meters().peak[8:] == [0] * 8
    assert chip.violations == []


@pytest.mark.parametrize(
    ("celsius", "iref", "expected"),
    [
        (137, [], [False, False, False]),
        (139, [], [False, True, False]),
        (166, [], [True, True, False]),
        (25, [0], [False, False, True]),
    ],
)
def test_a_flag_is_all_ones_from_its_detector(chip, celsius, iref, expected):
    chip.set_celsius(celsius)
    chip.short_iref(iref)
    assert [status(chip, control) == 0xFFFF for control in (OPEN, SHORT, LEAKAGE)] == expected
    chip.unblank()
    assert chip.lit() == (0 if expected[0] or expected[2] else 0x00FF)


def test_shutdown_ends_ten_degrees_below_its_start(chip):
    chip.write(0x0001, 17)
    chip.unblank()
    lit = []
    for celsius in (164, 166, 156, 154):
        chip.set_celsius(celsius)
        lit.append(chip.lit())
    assert lit == [1, 0, 0, 1]


def test_the_warning_outlasts_the_heat_until_a_latch(chip):
    status(chip, SHORT)
    chip.unblank()
    chip.set_celsius(150)
    chip.set_celsius(25)
    words = []
    for _ in range(2):
        chip.pulse(Pin.BLANK)
        chip.write(0x00FF, 17)
        words.append(chip.clock(0, 17))
    assert words == [0xFFFF, 0x0002]


def test_a_status_captured_within_half_a_microsecond_is_wrong(chip):
    assert status(chip, OPEN, lit_for=0.3e-6) == 0x00FE


@pytest.mark.parametrize(("wait", "expected"), [(11e-6, 0x0101), (5e-6, 0)])
def test_idm_captures_some_time_after_blank_falls(chip, wait, expected):
    chip.write(CONTROL | OPEN | IDM, 17)
    chip.unblank(wait)
    chip.write(0, 17)
    assert chip.clock(0, 17) == expected
    assert chip.objected("IDM time") is not bool(expected)


def test_a_latch_without_new_clocks_is_ignored(chip):
    status(chip, OPEN)
    chip.write(0x00FF, 17)
    chip.pulse(Pin.LATCH)
    chip.unblank()
    assert (chip.lit(), chip.violations) == (0x00FF, [])


@pytest.mark.parametrize(("word", "asleep"), [(0, True), (CONTROL | POWER_SAVE, True), (CONTROL, False), (1, False)])
def test_any_latch_that_leaves_all_off_starts_power_save_and_a_clock_ends_it(chip, word, asleep):
    chip.write(word, 17)
    assert chip.asleep() == [asleep]
    chip.clock(0, 1)
    assert chip.asleep() == [False]


@pytest.mark.parametrize(("wait", "early"), [(20e-6, False), (10e-6, True)])
def test_outputs_must_wait_for_the_chip_to_wake(chip, wait, early):
    chip.write(0, 17)
    chip.unblank()
    chip.clock(1, 17)
    chip.pause(wait)
    chip.pulse(Pin.LATCH)
    assert chip.objected("woken") is early


def test_a_sleeping_chip_gives_no_valid_status(chip):
    assert status(chip, LEAKAGE | POWER_SAVE, on=0) != 0x0404
    assert chip.objected("captured before")
