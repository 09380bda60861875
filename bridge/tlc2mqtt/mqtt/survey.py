"""Asking the broker what a bridge has left on it, which works even if the state file was lost."""

import asyncio
import json
from contextlib import suppress
from typing import Any

from tlc2mqtt.mqtt.connection import Connection
from tlc2mqtt.mqtt.topics import Topics

_SURVEY_SECONDS = 5.0
_LONGEST_PREFIX = 1000


class Survey:
    """It has all retained messages when a token, sent after subscribing, comes back."""

    def __init__(self, topics: Topics, token: bytes) -> None:
        self.found: dict[str, bytes] = {}
        self.complete = True
        self.last_token = b""  # of the last bridge that connected with this id
        self._topics = topics
        self._places = [topics]  # and where the last announcement says that the bridge was
        self._token = token
        self._ended: asyncio.Future[None] | None = None

    def take(self, topic: str, payload: bytes, retained: bool) -> None:
        if topic == self._topics.instance and payload == self._token:
            if self._ended and not retained and not self._ended.done():
                self._ended.set_result(None)
        elif retained and payload and not self._is_foreign_device(topic):
            self.found[topic] = payload

    async def run(self, connection: Connection, *, with_commands: bool = False) -> None:
        topics = self._topics
        commands = topics.command_filters() if with_commands else []
        await self._collect(connection, [topics.announcement, *topics.retained_filters(), *commands])
        self.last_token = self.found.pop(topics.instance, b"")
        old = parsed(self.found.get(topics.announcement))
        before = Topics(topics.id, old.get("base", ""), old.get("discovery_prefix", ""))
        if before != topics and _is_plain(before.base) and _is_plain(before.discovery_prefix):
            self._places.append(before)
            await self._collect(connection, list({topics.instance, *before.retained_filters()}))
            self.last_token = self.found.get(before.instance, self.last_token)
        self._leave_nested_bridges_out()

    def is_device(self, topic: str) -> bool:
        return any(place.owns_device(topic) for place in self._places)

    def _is_foreign_device(self, topic: str) -> bool:
        return any(place.is_device(topic) for place in self._places) and not self.is_device(topic)

    async def _collect(self, connection: Connection, filters: list[str]) -> None:
        self._ended = asyncio.get_running_loop().create_future()
        await connection.subscribe(filters)
        connection.publish(self._topics.instance, self._token, retain=True)
        try:
            await asyncio.wait_for(connection.expect(self._ended), _SURVEY_SECONDS)
        except TimeoutError:
            self.complete = False
        connection.unsubscribe(filters)

    def _leave_nested_bridges_out(self) -> None:
        """A bridge whose base_topic is this one's base looks like a chain, but for its instance topic."""
        own = {place.instance for place in self._places} | {self._topics.announcement}
        nested = tuple(
            topic.removesuffix("instance") for topic in self.found if topic.endswith("/instance") and topic not in own
        )
        self.found = {topic: payload for topic, payload in self.found.items() if not topic.startswith(nested)}


def parsed(payload: bytes | None) -> dict[str, Any]:
    """Anyone may have written a retained message."""
    with suppress(ValueError, RecursionError):
        if isinstance(value := json.loads(payload or "{}"), dict):
            return value
    return {}


def _is_plain(topic: object) -> bool:
    if not isinstance(topic, str):
        return False
    return 0 < len(topic) < _LONGEST_PREFIX and topic.isprintable() and not {"+", "#"} & set(topic)
