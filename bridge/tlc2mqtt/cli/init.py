"""`tlc2mqtt init`: print a starter file. The examples in config/ are its output."""

import argparse
import sys
from collections.abc import Iterator

from voluptuous import Invalid

from tlc2mqtt.bus.ports import Pin
from tlc2mqtt.chips.chip import ON_OFF, Chip, Hardware, Reach
from tlc2mqtt.config import schema
from tlc2mqtt.config.wiring import best_wiring, spi_pins
from tlc2mqtt.config.wording import figure, resistor

_EXAMPLE_MA = 20
_COMMENT_COLUMN = 38
# Where each of the GPIOs that the starter uses is on the 40-pin header.
_HEADER = {6: 31, 9: 21, 10: 19, 11: 23, 17: 11, 22: 15, 23: 16, 24: 18, 25: 22, 27: 13}
_REMARKS = {
    Pin.SIN: "of the first chip",
    Pin.SOUT: "of the last chip",
    Pin.BLANK: "with 10k to 3.3 V, to keep the LEDs dark at boot",
    Pin.XERR: "with 10k to 3.3 V",
}
_PIN_NOTES = {
    Pin.SOUT: "leave out if it is not wired",
    Pin.BLANK: "leave out if it is tied low",
    Pin.XERR: "leave out if it is not wired",
}
_BRIDGE = """\
#
# Power the chips' logic at 3.3 V, and join the grounds of the Pi, the chips and the LED supply.
# `tlc2mqtt check -c FILE` shows what this file gives; docs/configuration.md has every key.

id: main | names this bridge in topics and unique ids
mqtt:
  host: homeassistant.local | your MQTT broker
  # username: tlc2mqtt
  # password: !secret mqtt_password | from secrets.yaml beside this file
  # tls: true

chains:
  - id: shelf"""


def run(args: argparse.Namespace) -> int:
    try:
        chip = schema.chip(args.chip)
    except Invalid as error:
        print(f'The chip "{args.chip}" {error.msg}', file=sys.stderr)
        return 2
    print(starter(chip), end="")
    return 0


def starter(chip: Chip) -> str:
    hardware = Hardware(chip, 1, best_wiring(chip))
    lines = (*_wiring_table(hardware), *_BRIDGE.splitlines(), *_bus(hardware), *_options(hardware))
    return "".join(f"{_aligned(line)}\n" for line in lines)


def _aligned(line: str) -> str:
    """What follows a bar becomes a comment."""
    setting, _, comment = line.partition(" | ")
    return f"{setting:{_COMMENT_COLUMN}}  # {comment}" if comment else setting


def _wiring_table(hardware: Hardware) -> Iterator[str]:
    yield f"# tlc2mqtt for the {hardware.chip}, wired like this:\n#"
    gpios = {**spi_pins(hardware.wiring), **hardware.wiring.pins}
    for pin in (pin for pin in Pin if pin in gpios):
        place = f"GPIO {gpios[pin]:<2} (header pin {_HEADER[gpios[pin]]})"
        yield f"#   {place}  {hardware.chip.label(pin):5}  {_REMARKS.get(pin, '')}".rstrip()


def _bus(hardware: Hardware) -> Iterator[str]:
    yield f"    chip: {hardware.chip.name}"
    yield "    count: 1 | chips in the chain"
    yield "    # simulate: true | to try it without hardware"
    if spi := hardware.wiring.spi:
        yield f"    spi: {{device: {spi.device}, speed_hz: {spi.speed_hz}}}"
    else:
        yield "    # The pins are bit-banged: over SPI, this chip can neither set its current nor report faults."
    yield "    pins: | BCM numbers"
    for pin, number in hardware.wiring.pins.items():
        yield f"      {pin}: {number} | {_PIN_NOTES.get(pin, '')}"


def _options(hardware: Hardware) -> Iterator[str]:
    chip = hardware.chip
    r_iref = float(f"{1000 * chip.full_current_volts / _EXAMPLE_MA:.2g}")
    yield f"    # r_iref: {resistor(r_iref)} | yours; this one gives {figure(chip.full_ma(r_iref))} mA"
    if hardware.currents != ON_OFF:
        yield "    # max_current_ma: 15 | for each channel; needs r_iref"
    if chip.short_thresholds:
        yield f"    # short_threshold: {hardware.short_threshold} | an output above this share of VCC is a shorted LED"
    yield "    # unused: [14, 15] | channels without an LED"
    if hardware.reach is not Reach.CHANNEL:
        reach = (
            "The lights of a chip share one brightness" if hardware.reach is Reach.CHIP else "Lights are on/off only"
        )
        yield f"    # {reach}. To dim each alone, and for colour, see docs/pwm.md."
    yield "    lights: | every other channel becomes a light too"
    yield "      - {channel: 0, name: Desk}"
    yield "      # - {channel: [1, 2], id: bench} | outputs in parallel"
    if hardware.reach is Reach.CHANNEL:
        yield "      # - {id: accent, red: 3, green: 4, blue: 5}"
