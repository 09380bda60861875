import pytest

from tlc2mqtt.bus.pwm import PwmTiming


@pytest.mark.parametrize(
    ("chips", "megahertz", "bits", "rate"),
    [(1, 4, 8, 280), (1, 16, 8, 357), (4, 4, 7, 303), (4, 16, 8, 280), (16, 4, 7, 106), (64, 16, 7, 106)],
)
def test_the_documented_rates(chips, megahertz, bits, rate):
    timing = PwmTiming.best(16 * chips, megahertz * 1_000_000)
    assert (timing.depth, round(timing.rate_hz)) == (bits, rate)


def test_each_plane_shows_twice_as_long_as_the_last_and_the_rest_comes_last():
    transfers = PwmTiming.best(64, 4_000_000).message([1, 2, 3, 4, 5, 6, 7], rest=9)
    assert [transfer.data[-1] for transfer in transfers] == [1, 2, 3, 4, 5, 6, 7] * 4 + [9]
    microseconds = [64e6 / transfer.speed_hz + 10 for transfer in transfers[1:]]
    assert microseconds == pytest.approx([26, 52, 104, 208, 416, 832, 1664] * 4, rel=1e-4)
