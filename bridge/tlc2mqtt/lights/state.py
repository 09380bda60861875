"""What a light is asked for, and the target that it reports."""

from enum import StrEnum
from typing import NamedTuple

FULL_BRIGHTNESS = 255


class CommandError(ValueError):
    """A refused command. The message is for its sender."""


class Effect(StrEnum):
    NONE = "none"
    BLINK = "blink"
    BREATHE = "breathe"
    CANDLE = "candle"
    COLORLOOP = "colorloop"


class Command(NamedTuple):
    on: bool | None = True  # None toggles
    brightness: int | None = None  # 1 to 255
    color: tuple[int, ...] | None = None  # red, green, blue and perhaps white, each 0 to 255
    kelvin: int | None = None
    effect: Effect | None = None
    transition: float = 0  # seconds
    flash: float = 0  # seconds


class LightState(NamedTuple):
    on: bool = False
    brightness: int = FULL_BRIGHTNESS
    color: tuple[int, ...] | None = None
    kelvin: int | None = None
    effect: Effect = Effect.NONE
