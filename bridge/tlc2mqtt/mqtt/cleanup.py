"""Finding what a bridge has left on the broker, and removing what is no longer true.

The broker itself is asked, so this works even if the state file was lost.
"""

import asyncio
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from tlc2mqtt.config.model import Config
from tlc2mqtt.mqtt.connection import Connection
from tlc2mqtt.mqtt.payloads import encode
from tlc2mqtt.mqtt.problems import BrokerError
from tlc2mqtt.mqtt.topics import ONLINE, Topics

Message = tuple[str, bytes]

_SURVEY_SECONDS = 5.0


class Survey:
    """Collects a bridge's retained messages. It has them all when a token, sent after subscribing, comes back."""

    def __init__(self, topics: Topics, token: bytes) -> None:
        self.found: dict[str, bytes] = {}
        self.complete = True
        self._places = [topics]
        self._token = token
        self._ended: asyncio.Future[None] | None = None

    def take(self, topic: str, payload: bytes, retained: bool) -> None:
        if topic == self._places[0].instance and payload == self._token:
            if self._ended and not retained and not self._ended.done():
                self._ended.set_result(None)
        elif retained and payload and not any(self._is_foreign(place, topic) for place in self._places):
            self.found[topic] = payload

    async def run(self, connection: Connection, *, with_commands: bool = False) -> None:
        topics = self._places[0]
        commands = topics.command_filters() if with_commands else []
        await self._collect(connection, [topics.announcement, *topics.retained_filters(), *commands])
        old = _parsed(self.found.get(topics.announcement))
        before = Topics(topics.id, old.get("base"), old.get("discovery_prefix"))  # type: ignore[arg-type]
        if before != topics and all(_is_plain(level) for level in (before.base, before.discovery_prefix)):
            self._places.append(before)
            await self._collect(connection, list({topics.instance, *before.retained_filters()}))
        # Another bridge may have its base_topic right under this one's base, where it would look like a chain.
        for place in self._places:
            for topic in [topic for topic in self.found if topic.endswith("/instance") and topic != place.instance]:
                if topic.rsplit("/", 2)[0] == place.base:
                    theirs = topic.removesuffix("instance")
                    self.found = {key: value for key, value in self.found.items() if not key.startswith(theirs)}

    def is_device(self, topic: str) -> bool:
        return any(place.owns_device(topic) for place in self._places)

    async def _collect(self, connection: Connection, filters: list[str]) -> None:
        self._ended = asyncio.get_running_loop().create_future()
        await connection.subscribe(filters)
        connection.publish(self._places[0].instance, self._token, retain=True)
        try:
            await asyncio.wait_for(connection.expect(self._ended), _SURVEY_SECONDS)
        except TimeoutError:
            self.complete = False
        connection.unsubscribe(filters)

    @staticmethod
    def _is_foreign(place: Topics, topic: str) -> bool:
        return place.is_device(topic) and not place.owns_device(topic)


def removals(survey: Survey, current: Mapping[str, bytes]) -> tuple[list[Message], list[Message]]:
    """What to publish to remove all that is not current, and what to repeat once Home Assistant has restarted.

    Home Assistant removes only entities that it has seen discovered since it started. So the repeat, for
    the case that it is down now, announces them once more before it removes them.
    """
    now: list[Message] = []
    later: list[Message] = []
    changed = {topic: old for topic, old in survey.found.items() if old != current.get(topic)}
    devices = {topic: _parsed(old) for topic, old in changed.items() if survey.is_device(topic)}
    in_use = {key for topic in current if devices and survey.is_device(topic) for key in _keys(current[topic])}
    for topic, old in sorted(devices.items(), reverse=True):  # Chips come before the bridge that they name.
        new = _parsed(current.get(topic))
        gone = {key: part for key, part in _components(old).items() if key not in _components(new)}
        if new and not gone:
            continue
        removal = _with(new, {key: {"platform": part["platform"]} for key, part in gone.items()}) if new else b""
        now.append((topic, removal))
        if ghosts := {key: part for key, part in gone.items() if key not in in_use}:
            later += [(topic, _with(new or old | {"components": {}}, ghosts)), (topic, removal)]
    now += [(topic, b"") for topic in changed if topic not in current and topic not in devices]
    return now, later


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
        messages, _ = removals(survey, {})
        await publish_all(connection, [*messages, (topics.instance, b"")], retain=True)
        await connection.subscribe([topics.error])  # The answer proves that the broker has taken all before it.
        await connection.disconnect()
    finally:
        connection.abort()
    return len(messages)


async def publish_all(connection: Connection, messages: Iterable[Message], *, retain: bool) -> None:
    for count, (topic, payload) in enumerate(messages, 1):
        connection.publish(topic, payload, retain=retain)
        if count % 100 == 0 or len(payload) > 1000:
            await connection.drain()


def _parsed(payload: bytes | None) -> dict[str, Any]:
    """Anyone may have written a retained message."""
    with suppress(ValueError, RecursionError):
        if isinstance(value := json.loads(payload or "{}"), dict):
            return value
    return {}


def _components(device: dict[str, Any]) -> dict[str, dict[str, Any]]:
    parts = device.get("components")
    items = parts.items() if isinstance(parts, dict) else ()
    return {key: part for key, part in items if isinstance(part, dict) and "platform" in part}


def _keys(payload: bytes) -> Iterable[str]:
    return _components(_parsed(payload))


def _with(device: dict[str, Any], components: dict[str, Any]) -> bytes:
    return encode(device | {"components": device["components"] | components})


def _is_plain(topic: object) -> bool:
    return isinstance(topic, str) and 0 < len(topic) < 1000 and topic.isprintable() and not {"+", "#"} & set(topic)
