"""One light's entry in set_lights: the words of Home Assistant's light actions, turned into the bridge's."""

from collections.abc import Callable
from typing import Any

import probatio
from homeassistant.helpers import config_validation as cv


def _number(least: float, most: float) -> Callable[[Any], Any]:
    return probatio.All(probatio.Coerce(float), probatio.Range(least, most))


def _color(letters: str) -> Callable[[Any], Any]:
    return probatio.All(
        probatio.Coerce(list),
        probatio.Length(len(letters), len(letters)),
        [cv.byte],
        lambda values: dict(zip(letters, values, strict=True)),
    )


def _state(value: Any) -> str:
    # YAML reads a bare on or off as a boolean.
    state = ("ON" if value else "OFF") if isinstance(value, bool) else str(value).upper()
    if state not in ("ON", "OFF", "TOGGLE"):
        raise probatio.Invalid("expected on, off or toggle")
    return state


TRANSITION = _number(0, 86_400)

_FIELDS = probatio.Schema(
    {
        probatio.Optional("state", default="on"): _state,
        probatio.Exclusive("brightness", "brightness"): probatio.All(_number(0, 255), round),
        probatio.Exclusive("brightness_pct", "brightness"): probatio.All(
            _number(0, 100), lambda percent: round(percent * 255 / 100)
        ),
        probatio.Exclusive("rgb_color", "color"): _color("rgb"),
        probatio.Exclusive("rgbw_color", "color"): _color("rgbw"),
        probatio.Exclusive("color_temp_kelvin", "color"): cv.positive_int,
        probatio.Optional("transition"): TRANSITION,
        probatio.Optional("flash"): probatio.In(("short", "long")),
        probatio.Optional("effect"): cv.string,
    }
)
_BRIDGE_KEYS = {
    "brightness_pct": "brightness",
    "rgb_color": "color",
    "rgbw_color": "color",
    "color_temp_kelvin": "color_temp",
}


def light_command(value: Any) -> dict[str, Any]:
    fields = _FIELDS(value if isinstance(value, dict) else {"state": value})
    return {_BRIDGE_KEYS.get(key, key): field for key, field in fields.items()}
