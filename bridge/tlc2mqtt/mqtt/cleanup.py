"""Removing from the broker and from Home Assistant what is no longer true."""

import os
from collections.abc import Mapping
from typing import Any

from tlc2mqtt.config.model import Config
from tlc2mqtt.mqtt.connection import Connection, Message
from tlc2mqtt.mqtt.payloads import encode
from tlc2mqtt.mqtt.problems import BrokerError
from tlc2mqtt.mqtt.survey import Survey, parsed
from tlc2mqtt.mqtt.topics import ONLINE, Topics

Device = dict[str, Any]  # a discovery payload


class Cleaner:
    """Home Assistant removes only entities that it has seen discovered since it started.

    In case it is down during a removal, the removed entities are kept until its next start. Then they are
    announced once more, and removed again.
    """

    def __init__(self) -> None:
        self._removed: dict[str, Device] = {}

    def removals(self, survey: Survey, current: Mapping[str, bytes]) -> list[Message]:
        """What to publish so that nothing is left but the current messages."""
        changed = [topic for topic, old in survey.found.items() if old != current.get(topic)]
        messages = []
        for topic in sorted(filter(survey.is_device, changed), reverse=True):  # Chips first; they name the bridge.
            old, new = parsed(survey.found[topic]), parsed(current.get(topic))
            gone = {key: part for key, part in _components(old).items() if key not in _components(new)}
            if gone or not new:
                messages.append((topic, _removal(new, gone)))
                self._removed[topic] = old | {"components": _components(self._removed.get(topic, {})) | gone}
        return messages + [(topic, b"") for topic in changed if topic not in current and not survey.is_device(topic)]

    def repeats(self, topics: Topics, current: Mapping[str, bytes]) -> list[Message]:
        """What to publish, unretained, when Home Assistant has started."""
        removed, self._removed = self._removed, {}
        devices = {topic: parsed(payload) for topic, payload in current.items() if removed and topics.is_device(topic)}
        in_use = {key for device in devices.values() for key in _components(device)}
        messages = []
        for topic, old in removed.items():
            new = devices.get(topic, {})
            if gone := {key: part for key, part in _components(old).items() if key not in in_use}:
                again = (new or old) | {"components": _components(new) | gone}
                messages += [(topic, encode(again)), (topic, _removal(new, gone))]
        return messages


async def forget(config: Config) -> int:
    """Remove the bridge from the broker, and return the number of topics cleared. Raises BrokerError."""
    topics, token = Topics.of(config), os.urandom(8).hex()
    survey = Survey(topics, token.encode())
    connection = Connection(config.mqtt, f"tlc2mqtt-forget-{token}", survey.take)
    try:
        await connection.open()
        await survey.run(connection, with_commands=True)
        if not survey.complete:
            raise BrokerError(f"The broker does not pass on {topics.instance}. Check its ACL.")
        if survey.found.get(topics.availability) == ONLINE:
            raise BrokerError(f"The bridge {config.id} is online, and would announce itself again. Stop it first.")
        messages = Cleaner().removals(survey, {})
        await connection.publish_all([*messages, (topics.instance, b"")], retain=True)
        await connection.subscribe([topics.error])  # The answer proves that the broker has taken all before it.
        await connection.disconnect()
    finally:
        connection.abort()
    return len(messages)


def _components(device: Device) -> dict[str, dict[str, Any]]:
    parts = device.get("components")
    items = parts.items() if isinstance(parts, dict) else ()
    return {key: part for key, part in items if isinstance(part, dict) and "platform" in part}


def _removal(device: Device, gone: dict[str, dict[str, Any]]) -> bytes:
    """An entity with only its platform is removed, and so is a device with an empty payload."""
    stubs = {key: {"platform": part["platform"]} for key, part in gone.items()}
    return encode(device | {"components": _components(device) | stubs}) if device else b""
