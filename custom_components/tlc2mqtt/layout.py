"""A bridge's announcement, validated."""

from dataclasses import dataclass
from typing import Any

import probatio
from homeassistant.components.mqtt.util import valid_publish_topic
from homeassistant.helpers.service_info.mqtt import ReceivePayloadType
from homeassistant.util.json import json_loads_object

from .const import OUTPUTS

VERSION = 1

_ID = probatio.All(str, probatio.Match(r"[\w-]+\Z"))


def _record(**fields: Any) -> probatio.Schema:
    # A later bridge may add keys without raising the version.
    return probatio.Schema(fields, required=True, extra=probatio.REMOVE_EXTRA)


_LIGHT = _record(id=_ID, name=str, unique_id=str, channels=probatio.All([int], probatio.Length(min=1)), roles=[str])
_CHAIN = _record(
    id=_ID,
    name=str,
    chip=str,
    count=probatio.All(int, probatio.Range(1, 1024)),
    link=bool,
    faults=[str],
    lights=[_LIGHT],
)
_BRIDGE = _record(version=VERSION, id=_ID, name=str, base=probatio.All(str, valid_publish_topic), chains=[_CHAIN])


class NewerVersionError(ValueError):
    """The announcement is in a format that a later companion reads."""


@dataclass(frozen=True)
class Light:
    id: str
    name: str
    unique_id: str
    channels: list[int]
    roles: list[str]  # one for each channel


@dataclass(frozen=True)
class Chain:
    id: str
    name: str
    chip: str
    count: int
    link: bool  # whether it is checked, and so has a status and a self-test
    faults: list[str]  # those that it can detect
    lights: list[Light]


@dataclass(frozen=True)
class Layout:
    id: str
    name: str
    base: str
    chains: list[Chain]


def parse_layout(topic: str, payload: ReceivePayloadType) -> Layout:
    """Raise ValueError unless the payload describes the bridge that the topic names."""
    raw = json_loads_object(payload)
    if isinstance(version := raw.get("version"), int) and version > VERSION:
        raise NewerVersionError(f"it has version {version}")
    try:
        data = _BRIDGE(raw)
    except probatio.Invalid as error:
        raise ValueError(str(error)) from error
    if data["id"] != topic.rpartition("/")[2]:
        raise ValueError("its id differs from its topic")
    return Layout(data["id"], data["name"], data["base"], [_chain(chain) for chain in data["chains"]])


def _chain(data: dict[str, Any]) -> Chain:
    chain = Chain(**{**data, "lights": [Light(**light) for light in data["lights"]]})
    for light in chain.lights:
        if len(light.roles) != len(light.channels) or not all(0 <= n < chain.count * OUTPUTS for n in light.channels):
            raise ValueError(f"light {light.id} does not fit chain {chain.id}")
    return chain
