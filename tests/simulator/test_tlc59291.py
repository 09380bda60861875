import pytest

from tlc2mqtt.bus.ports import Pin

BLKMS = 0x0200


def control(chip, data, bits=16):
    chip.clock(data >> 1, bits - 1)
    chip.set(Pin.SIN, bool(data & 1))
    chip.set(Pin.SCLK, True)
    chip.pulse(Pin.LATCH)
    chip.set(Pin.SCLK, False)


def test_the_clock_level_at_the_latch_picks_the_register(bench):
    chip = bench("tlc59291")
    chip.write(0x8001)
    control(chip, BLKMS | 0x0040)
    chip.unblank()
    assert chip.levels() == [64 / 127, *[0] * 14, 64 / 127]


def test_blank_blanks_only_once_blkms_is_set(bench):
    chip = bench("tlc59291")
    chip.write(0x0001)
    assert chip.lit() == 1
    control(chip, BLKMS | 0x007F)
    assert chip.lit() == 0


@pytest.mark.parametrize(("blank", "length"), [(True, 48), (False, 24)])
def test_after_power_on_a_low_blank_halves_the_chain(bench, blank, length):
    chain = bench("tlc59291", 3)
    chain.set(Pin.BLANK, blank)
    assert chain.clock(0xA5 << 56, 64) == 0xA5 << 56 - length


def test_a_chain_can_have_chips_of_both_lengths(bench):
    chain = bench("tlc59291", 2)
    control(chain, BLKMS << 16, 32)
    chain.clock(0, 32)
    chain.unblank()
    assert chain.clock(0xA5 << 56, 64) == 0xA5 << 56 - 24


def test_a_half_length_chip_ignores_control_writes(bench):
    chip = bench("tlc59291")
    chip.write(0x0001)
    chip.unblank()
    control(chip, BLKMS | 0x0001)
    chip.set(Pin.BLANK, True)
    assert chip.levels()[0] == 1


@pytest.mark.parametrize(("wait", "early"), [(100e-6, False), (50e-6, True)])
def test_waking_takes_100_microseconds(bench, wait, early):
    chip = bench("tlc59291")
    control(chip, 0x8000 | BLKMS | 0x007F)
    chip.write(0x0001)
    chip.pause(wait)
    chip.unblank()
    assert chip.objected("woken") is early
