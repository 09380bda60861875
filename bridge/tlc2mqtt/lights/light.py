"""One light: what it can do, its target, and how its colour divides a level among its channels."""

from typing import NamedTuple

from tlc2mqtt.chips.chip import Reach
from tlc2mqtt.config.model import LightConfig, Mix
from tlc2mqtt.lights.curve import Curve
from tlc2mqtt.lights.state import FULL_BRIGHTNESS, Command, CommandError, Effect, LightState

Weights = tuple[float, ...]  # a share of the level for each of the light's outputs

WHOLE: Weights = (1.0,)
_WHITE = {Mix.RGB: (255, 255, 255), Mix.RGBW: (0, 0, 0, 255)}
_SWITCHED = (Effect.NONE, Effect.BLINK)
_DIMMED = (*_SWITCHED, Effect.BREATHE, Effect.CANDLE)


class Flash(NamedTuple):
    start: float
    end: float
    brightness: int | None
    weights: Weights
    from_lit: bool


class Light:
    __slots__ = (
        "config",
        "dims",
        "effect_start",
        "effects",
        "flash",
        "old_weights",
        "shown",
        "state",
        "top_step",
        "weights",
    )

    def __init__(self, config: LightConfig, curve: Curve, reach: Reach, *, alone: bool) -> None:
        self.config = config
        self.top_step = curve.top_step(config.scale)
        self.dims = reach is not Reach.NOTHING
        self.effects = tuple(Effect) if config.mix in _WHITE else _DIMMED if self.dims and alone else _SWITCHED
        middle = round(2 / (1 / config.warm_kelvin + 1 / config.cold_kelvin))
        self.state = LightState(color=_WHITE.get(config.mix), kelvin=middle if config.mix is Mix.COLOR_TEMP else None)
        self.shown = False  # as `state.on`, but true until a fade to off has ended
        self.weights = self.old_weights = WHOLE  # a fade goes from the old ones
        self.effect_start = 0.0
        self.flash: Flash | None = None

    def check(self, command: Command) -> None:
        """Raise CommandError for what this light cannot do."""
        config = self.config
        if command.effect and command.effect not in self.effects:
            raise CommandError(f"{config.id} cannot do {command.effect}. Its effects are {', '.join(self.effects)}.")
        if command.color and len(command.color) > len(_WHITE.get(config.mix, ())):
            raise CommandError(f"{config.id} has no {'white channel' if config.mix is Mix.RGB else 'color'}.")
        if command.kelvin and config.mix is not Mix.COLOR_TEMP:
            raise CommandError(f"{config.id} has no color_temp, which needs warm and cold channels.")

    def target(self, command: Command) -> LightState:
        """The state after the command. What the light cannot do is left out."""
        on, brightness, color, kelvin, effect = self.state
        if not (not on if command.on is None else command.on):
            return LightState(False, brightness, color, kelvin)
        if command.brightness and self.dims:
            brightness = command.brightness
        if command.color and color:
            color = (*command.color, 0)[: len(color)]
            effect = Effect.NONE if effect is Effect.COLORLOOP else effect
        if command.kelvin and kelvin:
            kelvin = min(max(command.kelvin, self.config.warm_kelvin), self.config.cold_kelvin)
        if command.effect in self.effects:
            effect = command.effect
        return LightState(True, brightness, color, kelvin, effect)

    def weights_of(self, state: LightState, gamma: float) -> Weights:
        if state.color:
            return tuple([(part / FULL_BRIGHTNESS) ** gamma for part in state.color])
        if state.kelvin:
            # Even in mireds, as the eye sees it, and with no gamma, so that the total stays the same.
            warm, cold = 1 / self.config.warm_kelvin, 1 / self.config.cold_kelvin
            coldness = (warm - 1 / state.kelvin) / (warm - cold)
            return (1 - coldness, coldness)
        return WHOLE

    def draw(self, steps: list[int], curve: Curve, level: float, weights: Weights) -> None:
        """Write this light's channels. Unless the level is 0, the strongest of them is never dark."""
        level *= self.config.scale
        if weights is WHOLE:  # Nearly all lights, so it is worth a short way.
            step = min(curve.nearest_step(level) or 1, self.top_step) if level else 0
            for channel in self.config.outputs[0]:
                steps[channel] = step
            return
        strongest = max(weights)
        for output, weight in zip(self.config.outputs, weights, strict=True):
            step = min(curve.nearest_step(level * weight), self.top_step)
            if not step and level and weight == strongest > 0:
                step = 1
            for channel in output:
                steps[channel] = step
