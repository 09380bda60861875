import re

import pytest

from tests.config.files import chain, chain_error
from tlc2mqtt.chips.catalogue import CHIPS
from tlc2mqtt.chips.chip import Reach

ON_GPIO = "spi: {}, pins: {latch: 25}"


def test_a_resistor_that_is_too_small_is_explained():
    assert chain_error("r_iref: 820", "tlc5929") == (
        "chains[0].r_iref: 820 Ω gives 80.5 mA, but a TLC5929 at 3.3 V allows 40 mA. Use 1.65k or more."
    )


@pytest.mark.parametrize(
    ("chip", "keys", "milliamperes"),
    [
        ("tlc5929", "r_iref: 1.65k", 40),
        ("tlc5929", "r_iref: 1.32k, vcc: 5V", 50),
        ("tlc5929", "r_iref: 66k", 1),
        ("tlc5928", "r_iref: 1.44k", 35),
        ("tlc5926", "r_iref: 360", 52),
    ],
)
def test_the_datasheets_resistors_pass(chip, keys, milliamperes):
    assert chain(keys, chip).full_ma == pytest.approx(milliamperes, rel=0.01)


@pytest.mark.parametrize(
    ("chip", "key", "bad", "others"),
    [
        *((chip, "r_iref", "100", "") for chip in CHIPS),
        *((chip, "r_iref", "100k", "") for chip in CHIPS if CHIPS[chip].least_ma),
        *((chip, key, "0.01", "r_iref: 1.65k") for chip in CHIPS for key in ("max_current_ma", "max_total_ma")),
        ("tlc5928", "max_current_ma", "10", "r_iref: 1.65k, dimming: pwm"),
        ("tlc5928", "max_total_ma", "1", "r_iref: 1.65k, dimming: pwm"),
    ],
)
def test_the_figure_that_an_error_advises_is_accepted(chip, key, bad, others):
    advice = re.search(r"Use (\S+) or (more|less)", chain_error(f"{key}: {bad}, {others}", chip))[1]
    assert getattr(chain(f"{key}: {advice}, {others}", chip), key) > 0


@pytest.mark.parametrize(
    ("chip", "keys", "expected"),
    [
        ("tlc5929", "max_total_ma: 400", "Add r_iref"),
        ("tlc5926", "r_iref: 1k, max_current_ma: 10", "needs pins.blank and bit-banged pins"),
        ("tlc5928", "r_iref: 2.52k, max_total_ma: 100, unused: 6-15", "6 channels can draw 120 mA"),
        ("tlc5929", "dimming: pwm", "`latch: cs`"),
        ("tlc59291", "count: 2", "only with pins.blank"),
        ("tlc59291", "short_threshold: 45%", "Use 0.35 or 0.65."),
        ("tlc5928", "short_threshold: 0.65", "has no threshold"),
    ],
)
def test_what_the_chip_or_wiring_cannot_do_is_refused(chip, keys, expected):
    assert expected in chain_error(keys, chip, ON_GPIO)


def test_pwm_is_refused_where_each_channel_has_a_current():
    assert "Use dimming: current." in chain_error("dimming: pwm")


def test_slow_pwm_is_refused_with_a_speed_and_a_count_that_do():
    error = chain_error("dimming: pwm, count: 32", "tlc5929")
    speed, count = re.search(r"below 100 Hz. Use spi.speed_hz: (\d+) or a count of (\d+) at most", error).groups()
    assert chain(f"dimming: pwm, count: 32, spi: {{speed_hz: {speed}}}", "tlc5929").hardware.pwm.rate_hz >= 100
    assert chain(f"dimming: pwm, count: {count}", "tlc5929").hardware.pwm.rate_hz >= 100


def test_current_dimming_without_current_control_is_on_off():
    assert chain("dimming: current", "tlc5926", ON_GPIO).hardware.reach is Reach.NOTHING


@pytest.mark.parametrize("percent", [35, 45, 55, 65])
def test_a_short_threshold_may_be_a_percentage(percent):
    assert chain(f"short_threshold: {percent}%", "tlc5929").hardware.short_threshold == percent / 100
