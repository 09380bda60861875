"""The keys of each part of the file. Defaults are the model's, and checks between keys are in the parts' readers."""

import re
from typing import Any

from voluptuous import Schema

from tlc2mqtt.bus.ports import Pin
from tlc2mqtt.chips.catalogue import CHIPS
from tlc2mqtt.chips.chip import MOST_CHIPS, Chip, Dimming
from tlc2mqtt.config import values
from tlc2mqtt.config.model import ROLES, Restore
from tlc2mqtt.config.values import FALSE, TRUE, choice

NESTED = object  # A list or a part, which is read on its own so that its mistakes hide no others.
CS = "cs"
ROLE_KEYS = tuple(dict.fromkeys(role for roles in ROLES.values() for role in roles))

_chip = choice(CHIPS)
_restore = choice(
    {restore.value: restore for restore in Restore}, dict.fromkeys(TRUE, Restore.ON) | dict.fromkeys(FALSE, Restore.OFF)
)


def chip(value: Any) -> Chip:
    return _chip(re.sub(r"[- _]?q1$", "", values.word(value)))


def _latch(value: Any) -> int | str:
    return CS if values.word(value) == CS else values.pin(value)


BRIDGE = Schema(
    {
        "id": values.identifier,
        "name": values.name,
        "mqtt": NESTED,
        "state_file": values.text,
        "on_shutdown": choice({"off": False, "keep": True}, dict.fromkeys(FALSE, False)),
        "diagnostics": NESTED,
        "chains": NESTED,
    }
)
MQTT = Schema(
    {
        "host": values.host,
        "port": values.integer(1, 65535),
        "username": values.verbatim,
        "password": values.verbatim,
        "tls": NESTED,
        "protocol": choice({"5": "5", "3.1.1": "3.1.1"}, {"5.0": "5", "v5": "5", "311": "3.1.1", "v3.1.1": "3.1.1"}),
        "base_topic": values.topic,
        "discovery_prefix": values.topic,
    }
)
TLS = Schema(dict.fromkeys(("ca_file", "cert_file", "key_file"), values.text))
DIAGNOSTICS = Schema({"interval": values.interval, "per_channel": values.boolean})
CHAIN = Schema(
    {
        "id": values.identifier,
        "name": values.name,
        "chip": chip,
        "count": values.integer(1, MOST_CHIPS),
        "simulate": values.boolean,
        "spi": NESTED,
        "gpio": NESTED,
        "pins": NESTED,
        "diagnostics": values.boolean,
        "r_iref": values.ohms,
        "vcc": values.volts,
        "max_current_ma": values.milliamperes,
        "max_total_ma": values.milliamperes,
        "dimming": choice({dimming.value: dimming for dimming in Dimming}, dict.fromkeys(FALSE, Dimming.NONE)),
        "gamma": values.number(1, 4, "Use a number from 1 to 4, such as 2.2."),
        "short_threshold": values.share,
        "thermal_derate": values.share,
        "restore": _restore,
        "unused": NESTED,
        "lights": NESTED,
    }
)
SPI = Schema({"device": values.device("spidev", r"\d+\.\d+", "/dev/spidev0.0"), "speed_hz": values.hertz})
GPIO = Schema(
    {
        "library": choice(
            {"gpiod": "gpiod", "rpi-gpio": "rpi-gpio"}, dict.fromkeys(("rpi.gpio", "rpi_gpio", "rpi-lgpio"), "rpi-gpio")
        ),
        "device": values.device("gpiochip", r"\d+", "/dev/gpiochip0"),
    }
)
PINS = Schema({pin.value: _latch if pin is Pin.LATCH else values.pin for pin in Pin})
LIGHT = Schema(
    dict.fromkeys(ROLE_KEYS, NESTED)
    | {
        "id": values.identifier,
        "name": values.name,
        "scale": values.share,
        "restore": _restore,
        "warm_kelvin": values.kelvin,
        "cold_kelvin": values.kelvin,
    }
)

# Where a key that is in the wrong place belongs.
PLACES = {
    "at the top level": BRIDGE,
    "under mqtt": MQTT,
    "under mqtt.tls": TLS,
    "under diagnostics, at the top level": DIAGNOSTICS,
    "in a chain": CHAIN,
    "under a chain's spi": SPI,
    "under a chain's gpio": GPIO,
    "under a chain's pins": PINS,
    "in a light": LIGHT,
}
# What datasheets and other programs call our keys.
SYNONYMS = {chip.label(pin).lower(): pin.value for chip in CHIPS.values() for pin in Pin} | {
    "mosi": "sin",
    "data": "sin",
    "miso": "sout",
    "clock": "sclk",
    "broker": "host",
    "server": "host",
    "user": "username",
    "pass": "password",
    "ssl": "tls",
    "type": "chip",
    "model": "chip",
    "chips": "count",
    "num_chips": "count",
    "r_ext": "r_iref",
    "rext": "r_iref",
    "cool": "cold",
}
