"""The lights' targets on disk, so that they come back after a restart or a power cut."""

import asyncio
import json
import logging
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from tlc2mqtt.lights.state import FULL_BRIGHTNESS, Effect, LightState

States = Mapping[str, Mapping[str, LightState]]  # by chain id, then by light id

_LOG = logging.getLogger(__name__)
VERSION = 1
SAVE_SECONDS = 2.0  # An SD card wears out, so changes within this time share one write.
_GATHER_SECONDS = 0.1  # lets the rest of a scene arrive
_LARGEST_FILE = 16 << 20


class StateFile:
    def __init__(self, path: Path, snapshot: Callable[[], States]) -> None:
        self.path = path
        self._snapshot = snapshot
        self._changed = asyncio.Event()
        self._closing = asyncio.Event()
        self._saved: tuple[Path, str] | None = None
        self._failing = False

    def load(self) -> States:
        """Never fails: the lights work without their past."""
        try:
            with self.path.open("rb") as file:
                states = _decode(file.read(_LARGEST_FILE))
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except OSError as error:
            _LOG.error("Cannot read the state file %s (%s), so the lights start afresh.", self.path, error.strerror)
            self._set_aside()
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            _LOG.error("The state file %s is damaged (%s), so the lights start afresh.", self.path, error)
            self._set_aside()
        else:
            self._saved = (self.path, _encode(states))
            return states
        return {}

    def note_change(self) -> None:
        self._changed.set()

    def close(self) -> None:
        """Have `run` save what is left and return."""
        self._closing.set()
        self._changed.set()

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        next_save = 0.0
        while not self._closing.is_set():
            await self._changed.wait()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._closing.wait(), max(next_save - loop.time(), _GATHER_SECONDS))
            self._changed.clear()
            began = loop.time()
            if await self._save():
                next_save = began + SAVE_SECONDS
        await self._save()

    async def _save(self) -> bool:
        """Say whether there was anything new."""
        # Encoded here, since a thread that held the GIL for so long could stretch a BLANK pulse.
        content = (self.path, _encode(self._snapshot()))
        if content == self._saved:
            return False
        try:
            await asyncio.to_thread(_replace, *content)
        except OSError as error:
            if not self._failing:
                _LOG.error(
                    "Cannot write the state file %s (%s). The lights work, but will not be restored. Check state_file.",
                    self.path,
                    error.strerror,
                )
            self._failing = True
        else:
            self._saved, self._failing = content, False
        return True

    def _set_aside(self) -> None:
        """Under a name that is free, so that an earlier one is not lost either."""
        names = (self.path.with_name(f"{self.path.name}.damaged{n or ''}") for n in range(100))
        with suppress(OSError, StopIteration):
            if self.path.is_file():
                _LOG.error("It is kept as %s.", self.path.rename(next(name for name in names if not name.exists())))


def _replace(path: Path, text: str) -> None:
    """A power cut leaves the old file or the new one, whole."""
    path = path.resolve()
    if path.exists() and not path.is_file():
        raise OSError(0, "it is not a regular file")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.tmp")
    with partial.open("w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def _encode(states: States) -> str:
    chains = {chain: {light: _fields(state) for light, state in lights.items()} for chain, lights in states.items()}
    return json.dumps({"version": VERSION, "chains": chains}, separators=(",", ":"))


@lru_cache(maxsize=1024)
def _fields(state: LightState) -> dict[str, Any]:
    return {key: value for key, value in state._asdict().items() if value is not None}


def _decode(data: bytes) -> States:
    document = json.loads(data)
    if document["version"] != VERSION:
        raise ValueError(f"this release knows only format version {VERSION}")
    return {
        chain: {light: _light_state(**fields) for light, fields in lights.items()}
        for chain, lights in document["chains"].items()
    }


def _light_state(on: Any, brightness: Any, effect: Any, color: Any = None, kelvin: Any = None, **_: Any) -> LightState:
    if not (
        isinstance(on, bool)
        and _is_whole(brightness, 1, FULL_BRIGHTNESS)
        and (color is None or (len(color) in (3, 4) and all(_is_whole(part, 0, FULL_BRIGHTNESS) for part in color)))
        and (kelvin is None or _is_whole(kelvin, 1, 1_000_000))
    ):
        raise ValueError("a light's value is out of range")
    return LightState(on, brightness, color and tuple(color), kelvin, Effect(effect))


def _is_whole(value: Any, least: int, most: int) -> bool:
    return isinstance(value, int) and least <= value <= most
