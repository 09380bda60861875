"""Refusing what a chain's chips cannot do as they are wired, and naming the way out."""

from tlc2mqtt.bus.ports import Pin
from tlc2mqtt.bus.pwm import LEAST_RATE_HZ, PwmTiming
from tlc2mqtt.chips.chip import ROUNDING, Chip, Dimming, Hardware
from tlc2mqtt.config.model import ChainConfig
from tlc2mqtt.config.section import Section
from tlc2mqtt.config.wording import figure, listed, ohms, plural, resistor, rounded_up

_TOLERANCE = 1.01  # The datasheets' own tables round the resistor.
_PWM_MARGIN = 1.5  # Rounding to a duty cycle can add half of the least level.


def check_chip(chain: Section, chip: Chip) -> None:
    """What does not depend on the wiring."""
    if chain.values.get("dimming") is Dimming.PWM and chip.current_per_channel:
        chain.fail("dimming", f"A {chip} dims each channel by its current and needs no pwm. Use dimming: current.")
    if (threshold := chain.values.get("short_threshold")) and threshold not in chip.short_thresholds:
        if chip.short_thresholds:
            cure = f"Use {listed(chip.short_thresholds, 'or')}."
            chain.fail("short_threshold", f"{chain.shown('short_threshold')} is not one that a {chip} has. {cure}")
        else:
            chain.fail("short_threshold", f"A {chip} has no threshold to set. Remove the key.")
    if "r_iref" in chain.values and chain.sound("vcc"):
        _check_resistor(chain, chip, chain.values["r_iref"], chain.values.get("vcc", ChainConfig.vcc))


def _check_resistor(chain: Section, chip: Chip, r_iref: float, vcc: float) -> None:
    full, most = chip.full_ma(r_iref), chip.allowed_ma(vcc)
    gives = f"{chain.shown('r_iref', ohms(r_iref))} gives {figure(full)} mA, but a {chip}"
    if full > most * _TOLERANCE:
        supply = f" at {chain.shown('vcc', f'{vcc:g}')} V" if chip.most_ma_above_3v6 else ""
        cure = f"Use {resistor(r_iref * full / most)} or more."
        chain.fail("r_iref", f"{gives}{supply} allows {figure(most)} mA. {cure}")
    elif full * _TOLERANCE < chip.least_ma:
        cure = f"Use {resistor(r_iref * full / chip.least_ma)} or less."
        chain.fail("r_iref", f"{gives} needs {figure(chip.least_ma)} mA at the least. {cure}")


def check_hardware(chain: Section, hardware: Hardware) -> None:
    chip = hardware.chip
    if hardware.count > 1 and (lacking := hardware.lacks(*chip.chaining_needs)):
        needs = listed(need.value for need in lacking)
        chain.fail("count", f"A {chip} passes data on to the next only with {needs}. Add that, or use one chip.")
    if hardware.dimming is not Dimming.PWM or not chain.sound("dimming"):
        return
    if not hardware.wiring.latch_on_cs:
        cure = f"Wire {chip.label(Pin.LATCH)} to the bus's chip select, and set spi and `latch: cs`."
        chain.fail("dimming", f"pwm is timed by the SPI hardware, which has to move the latch. {cure}")
    elif hardware.pwm and hardware.pwm.rate_hz < LEAST_RATE_HZ:
        chain.fail("dimming", _too_slow(hardware, hardware.pwm))


def _too_slow(hardware: Hardware, pwm: PwmTiming) -> str:
    def fast_enough(count: int, speed_hz: int) -> bool:
        return PwmTiming.best(hardware.chip.word_bits * count, speed_hz).rate_hz >= LEAST_RATE_HZ

    speeds = range(1_000_000, hardware.chip.max_clock_hz + 1, 1_000_000)
    speed = next((speed for speed in speeds if fast_enough(hardware.count, speed)), None)
    count = next((count for count in range(hardware.count, 0, -1) if fast_enough(count, pwm.speed_hz)), None)
    cures = [f"spi.speed_hz: {speed}"] * bool(speed) + [f"a count of {count} at most"] * bool(count)
    return (
        f"With this count and spi.speed_hz, pwm reaches only {int(pwm.rate_hz)} Hz, and it flickers "
        f"below {LEAST_RATE_HZ} Hz. Use {listed(cures or ['fewer chips and a higher spi.speed_hz'], 'or')}."
    )


def check_limits(chain: Section, config: ChainConfig) -> None:
    """A limit has to leave every light its least level, since no light is ever turned off to meet one."""
    hardware, full = config.hardware, config.full_ma
    if not full or not chain.sound("r_iref", "dimming"):
        return
    if config.top_current == 0:
        least = rounded_up(full * hardware.currents[1])
        cures = [f"Use {least} or more", "fit a larger r_iref"]
        if lacking := hardware.lacks(*hardware.chip.current_needs):
            cures.append(f"let it set its current, which needs {listed(need.value for need in lacking)}")
        cause = f"This {hardware.chip} cannot drive an LED with less than {least} mA."
        chain.fail("max_current_ma", f"{cause} {listed(cures, 'or')}.")
    if config.most_in_total and chain.sound("count", "unused", "lights"):
        used = sum(mask.bit_count() for mask in config.used())
        needed = used * hardware.levels[1] * (_PWM_MARGIN if hardware.pwm else 1)
        if config.most_in_total + ROUNDING < needed:
            least = rounded_up(needed * full)
            cause = f"{plural(used, 'channel')} can draw {least} mA at the lowest level that this chain has."
            chain.fail("max_total_ma", f"{cause} Use {least} or more, fit a larger r_iref, or list channels as unused.")


def way_to_dim_alone(hardware: Hardware) -> str:
    """The cure for a chain whose channels do not dim alone."""
    if hardware.chip.current_per_channel:
        return "Set dimming: current"
    return "Set dimming: pwm" + ("" if hardware.wiring.latch_on_cs else ", with spi and `latch: cs`")
