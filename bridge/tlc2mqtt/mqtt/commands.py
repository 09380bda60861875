"""Reading command payloads. What is unambiguous is accepted; the rest raises CommandError."""

import json
import math
from collections.abc import Collection
from functools import lru_cache
from typing import Any

from tlc2mqtt.lights.state import FULL_BRIGHTNESS, Command, CommandError, Effect

_STATES = {"on": True, "off": False, "toggle": None}
_EFFECTS = {"off": Effect.NONE, "colourloop": Effect.COLORLOOP} | {effect.value: effect for effect in Effect}
_FLASHES = {"short": 2, "long": 10}
# A state that is sent back as a command carries color_mode.
_KEYS = ("state", "brightness", "transition", "flash", "effect", "color", "color_temp", "color_mode")
_LONGEST_TRANSITION = 86_400
_LONGEST_FLASH = 3_600
_LONGEST_CACHED = 128
_LONGEST_ID = 200


def light_command(payload: bytes) -> Command:
    return _short_command(payload) if len(payload) <= _LONGEST_CACHED else _command(decode(payload))


@lru_cache(maxsize=512)  # A scene sends the same few payloads to many lights.
def _short_command(payload: bytes) -> Command:
    return _command(decode(payload))


def chain_commands(payload: bytes) -> dict[str, Command]:
    lights = decode(payload)
    if not isinstance(lights, dict):
        raise CommandError('Send an object of light ids and commands, like {"ch0": {"state": "ON"}}.')
    commands = {}
    for light, command in lights.items():
        try:
            commands[light] = _command(command)
        except CommandError as error:
            raise CommandError(f"{shown(light)}: {error}") from None
    return commands


def self_test_id(payload: bytes) -> str | float | None:
    request = decode(payload)
    if isinstance(request, str) and request.lower() in ("", "press"):
        return None
    if not isinstance(request, dict):
        raise CommandError('Send {"id": ...}, PRESS or an empty payload.')
    given: object = request.get("id")
    if given is None or (isinstance(given, str | int | float) and len(str(given)) <= _LONGEST_ID):
        return given
    raise CommandError(f"id must be a number or a text of up to {_LONGEST_ID} characters.")


def decode(payload: bytes) -> Any:
    """JSON, or else the bare text."""
    try:
        text = payload.decode("utf-8-sig").strip()
    except UnicodeDecodeError:
        raise CommandError("The payload is not UTF-8 text.") from None
    if not text.startswith(("{", "[", '"')):
        return text
    try:
        return json.loads(text, parse_constant=_finite, parse_float=_finite)
    except RecursionError:
        raise CommandError("The payload is nested too deeply.") from None
    except ValueError as error:
        raise CommandError(f"The payload is not valid JSON: {error}.") from None


def fields(value: Any, keys: Collection[str], what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise CommandError(f"{what} must be an object with {', '.join(keys)}, not {shown(value)}.")
    for key in value:
        if key not in keys:
            raise CommandError(f"{what} has no key {shown(key)}. Its keys are {', '.join(keys)}.")
    return value


def number(value: Any, name: str, least: float, most: float) -> float:
    try:
        result = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not least <= result <= most:
        raise CommandError(f"{name} must be a number from {least:g} to {most:g}, not {shown(value)}.")
    return result


def shown(value: Any) -> str:
    """A sender's value, safe to quote in an error or a log."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    text = json.dumps(value)
    return text if len(text) <= 60 else text[:60] + "…"


def _finite(text: str) -> float:
    if not math.isfinite(result := float(text)):
        raise ValueError(f"{text[:20]} is not a finite number")
    return result


def _command(value: Any) -> Command:
    if isinstance(value, str | bool):
        return Command(_state(value))
    given = {key: part for key, part in fields(value, _KEYS, "A command").items() if part is not None}
    if not given.keys() - {"transition", "color_mode"}:
        raise CommandError('The command asks for nothing. Give "state".')
    on = _state(given.get("state", True))
    brightness = number(given["brightness"], "brightness", 0, FULL_BRIGHTNESS) if "brightness" in given else None
    flash = given.get("flash", 0)
    return Command(
        on=False if brightness == 0 else on,
        brightness=max(1, round(brightness)) if brightness else None,
        color=_color(given["color"]) if "color" in given else None,
        kelvin=max(1, round(number(given["color_temp"], "color_temp", 0, 1e9))) if "color_temp" in given else None,
        effect=_effect(given["effect"]) if "effect" in given else None,
        transition=number(given.get("transition", 0), "transition", 0, _LONGEST_TRANSITION),
        flash=_FLASHES.get(_word(flash)) or number(flash, "flash", 0, _LONGEST_FLASH),
    )


def _word(value: Any) -> str:
    return value.strip().lower() if isinstance(value, str) else ""


def _state(value: Any) -> bool | None:
    if isinstance(value, bool):
        return value
    if _word(value) not in _STATES:
        raise CommandError(f"state must be ON, OFF or TOGGLE, not {shown(value)}.")
    return _STATES[_word(value)]


def _effect(value: Any) -> Effect:
    if _word(value) not in _EFFECTS:
        raise CommandError(f"There is no effect {shown(value)}. The effects are {', '.join(Effect)}.")
    return _EFFECTS[_word(value)]


def _color(value: Any) -> tuple[int, ...]:
    parts = fields(value, tuple("rgbw"), "color")
    keys = "rgbw" if "w" in parts else "rgb"
    return tuple(round(number(parts.get(key), f"color.{key}", 0, FULL_BRIGHTNESS)) for key in keys)
