"""The shapes of effects, as functions of the seconds since they began."""

import colorsys
import math

from tlc2mqtt.lights.state import Effect

_BLINK_PERIOD = 1.0
_FLASH_PERIOD = 0.5
_BREATH_PERIOD = 4.0
_LOOP_PERIOD = 12.0
_FLICKERS = ((0.7, 0.10), (1.9, 0.08), (3.7, 0.05), (7.3, 0.03))  # Hz and depth; unrelated, so no pattern shows


def shape(effect: Effect, brightness: float, seconds: float, seed: int) -> float:
    """The momentary brightness: never above the light's own, and 0 for dark."""
    if effect is Effect.BLINK:
        return brightness if seconds % _BLINK_PERIOD < _BLINK_PERIOD / 2 else 0
    if effect is Effect.BREATHE:
        return 1 + (brightness - 1) * (1 + math.cos(math.tau * seconds / _BREATH_PERIOD)) / 2
    if effect is Effect.CANDLE:
        dip = sum([depth * (1 + math.sin(hz * (math.tau * seconds + 17 * seed))) for hz, depth in _FLICKERS])
        return 1 + (brightness - 1) * (1 - dip)
    return brightness


def loop_color(seconds: float) -> tuple[float, float, float]:
    return colorsys.hsv_to_rgb(seconds / _LOOP_PERIOD % 1, 1, 1)


def flash_inverts(seconds: float) -> bool:
    """A flash starts with the opposite of what the light showed, so that even a short one is seen."""
    return seconds % _FLASH_PERIOD < _FLASH_PERIOD / 2
