"""Small configuration files, written as text."""

from pathlib import Path

import pytest

from tlc2mqtt.config.load import ConfigError, parse_config

PATH = Path("config.yaml")
MQTT = "mqtt: {host: broker}\n"
CHAINS = "chains: [{id: a, chip: tlc5924, simulate: true}]\n"


def load(text, path=PATH):
    return parse_config(text, path)


def errors(text, path=PATH):
    with pytest.raises(ConfigError) as raised:
        parse_config(text, path)
    return str(raised.value).splitlines()


def with_chain(keys, chip="tlc5924", wiring="simulate: true"):
    return f"{MQTT}chains:\n  - {{id: a, chip: {chip}, {wiring}, {keys}}}\n"


def chain(keys="", chip="tlc5924", wiring="simulate: true"):
    return load(with_chain(keys, chip, wiring)).chains[0]


def chain_error(keys="", chip="tlc5924", wiring="simulate: true"):
    """The only error, without its file and line."""
    (error,) = errors(with_chain(keys, chip, wiring))
    return error.removeprefix("config.yaml:3: ")
