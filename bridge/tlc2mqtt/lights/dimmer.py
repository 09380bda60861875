"""Lights that have one brightness between them, over time. A light that dims alone has a dimmer of its own."""

from collections.abc import Sequence
from typing import NamedTuple

from tlc2mqtt.chips.chip import CHANNELS
from tlc2mqtt.lights import effects
from tlc2mqtt.lights.curve import Curve
from tlc2mqtt.lights.light import WHOLE, Flash, Light, Weights
from tlc2mqtt.lights.state import FULL_BRIGHTNESS, Command, Effect, LightState

Change = tuple[Light, LightState]

_NO_EFFECT = Effect.NONE  # Looking up an enum member is slow for something done for each light in each frame.


class Fade(NamedTuple):
    """A straight line in brightness, which the curve makes even to the eye."""

    start: float
    end: float
    origin: float
    goal: float


class Dimmer:
    __slots__ = ("_brightness", "_curve", "chips", "fade", "lights")

    def __init__(self, lights: Sequence[Light], curve: Curve) -> None:
        self.lights = lights
        self.chips = tuple({channel // CHANNELS for light in lights for channel in light.config.channels})
        self._curve = curve
        self._brightness = FULL_BRIGHTNESS
        self.fade: Fade | None = None

    def restore(self, states: Sequence[LightState | None]) -> None:
        """Take up stored states, as far as the lights can still do them."""
        for light, state in zip(self.lights, states, strict=True):
            if state:
                light.state = light.target(Command(True, *state[1:]))
                light.state = light.target(Command(state.on))
                self._brightness = light.state.brightness if state.brightness else self._brightness
        for light in self.lights:
            light.state = light.state._replace(brightness=self._brightness)
            light.shown = light.state.on
            light.weights = light.old_weights = light.weights_of(light.state, self._curve.gamma)

    def take_over(self, old: "Dimmer") -> None:
        """Go on with the fade, effects and flashes of the dimmer that had these channels before a reload."""
        self.fade = old.fade
        for light, was in zip(self.lights, old.lights, strict=True):
            light.shown, light.old_weights = was.shown, was.old_weights
            light.effect_start, light.flash = was.effect_start, was.flash

    def apply(self, commands: Sequence[tuple[Light, Command]], now: float, start: float) -> list[Change]:
        """Set new targets, whose motions count from `start`. Return the states to report."""
        origin, brightness = self._reached(now), self._brightness
        reported: dict[Light, None] = {}
        switched: dict[Light, Command] = {}
        seconds = 0.0
        for light, command in commands:
            reported[light] = None
            if command.flash:
                self._start_flash(light, command, start)
            else:
                origin = self._retarget(light, command, origin, now, start)
                switched[light], seconds = command, max(seconds, command.transition)
        if (seconds or self.fade) and self._moves_level(switched):
            self._start_fade(origin, start, seconds)
        self._show()
        for light in self.lights if brightness != self._brightness or len(switched) > 1 else ():
            if light.state.brightness != self._brightness:
                light.state = light.state._replace(brightness=self._brightness)
                reported[light] = None
        return [(light, light.state) for light in reported]

    def draw(self, steps: list[int], now: float, testing: bool) -> bool:
        """Write the lights' channels as they are now, and say whether they will go on changing."""
        if self.fade and now >= self.fade.end:
            self.fade = None
            self._show()
        curve, moving = self._curve, self.fade is not None
        brightness = self._position(now)
        level = curve.level(brightness)
        for light in self.lights:
            if light.flash and now >= light.flash.end:
                light.flash = None
            animated = light.flash is not None or light.state.effect is not _NO_EFFECT
            moving |= animated
            if testing:
                light.draw(steps, curve, level, WHOLE * len(light.weights))
            elif animated or light.old_weights is not light.weights:
                momentary, weights = self._appearance(light, brightness, now)
                light.draw(steps, curve, momentary and curve.level(momentary), weights)
            else:
                light.draw(steps, curve, level if light.shown else 0, light.weights)
        return moving

    def _retarget(self, light: Light, command: Command, origin: float, now: float, start: float) -> float:
        """Return the brightness from which to fade."""
        state = light.target(command)
        if len(self.lights) == 1 and (light.flash or state.effect is not light.state.effect):
            origin, weights = self._appearance(light, self._position(now), now)
        else:
            weights = self._weights(light, now)
        if state.effect is not light.state.effect:
            light.effect_start = start
        if state.on and command.brightness:
            self._brightness = state.brightness
        light.state, light.flash = state, None
        light.weights = light.weights_of(state, self._curve.gamma)
        light.old_weights = weights if origin else light.weights
        return origin

    def _moves_level(self, switched: dict[Light, Command]) -> bool:
        """Only switching lights leaves the level of the others alone, even in mid-fade."""
        if any(command.brightness and light.state.on for light, command in switched.items()):
            return True
        others_on = any(light.state.on and light not in switched for light in self.lights)
        return not others_on and any(light.state.on or light.shown for light in switched)

    def _start_fade(self, origin: float, start: float, seconds: float) -> None:
        any_on = any(light.state.on for light in self.lights)
        fades = seconds and self.lights[0].dims and (any_on or origin)
        self.fade = Fade(start, start + seconds, origin or 1, self._brightness if any_on else 1) if fades else None

    def _start_flash(self, light: Light, command: Command, start: float) -> None:
        state = light.target(command._replace(on=True))
        brightness = state.brightness if len(self.lights) == 1 else None  # The others' level may not move.
        weights = light.weights_of(state, self._curve.gamma)
        light.flash = Flash(start, start + command.flash, brightness, weights, light.shown)

    def _show(self) -> None:
        """Lights that were turned off go dark, unless they are the last ones and fade out."""
        if not self.fade or any(light.state.on for light in self.lights):
            for light in self.lights:
                light.shown = light.state.on

    def _reached(self, now: float) -> float:
        """The brightness now, or 0 if all are dark."""
        fading = self.fade and now < self.fade.end
        for light in self.lights:
            if light.shown if fading else light.state.on:
                return self._position(now)
        return 0

    def _position(self, now: float) -> float:
        if not self.fade:
            return self._brightness
        start, end, origin, goal = self.fade
        return origin + (goal - origin) * (now - start) / (end - start) if now < end else goal

    def _weights(self, light: Light, now: float) -> Weights:
        if light.old_weights is light.weights or not self.fade or now >= self.fade.end:
            return light.weights
        progress = (now - self.fade.start) / (self.fade.end - self.fade.start)
        return tuple([old + (new - old) * progress for old, new in zip(light.old_weights, light.weights, strict=True)])

    def _appearance(self, light: Light, brightness: float, now: float) -> tuple[float, Weights]:
        """The light's momentary brightness and colour, with its flash or effect."""
        if flash := light.flash:
            lit = effects.flash_inverts(now - flash.start) != flash.from_lit
            return (flash.brightness or brightness) if lit else 0, flash.weights
        seconds, effect = now - light.effect_start, light.state.effect
        if effect is Effect.COLORLOOP:
            color = (*effects.loop_color(seconds), 0.0)[: len(light.weights)]
            return brightness, tuple([part**self._curve.gamma for part in color])
        shaped = effects.shape(effect, brightness, seconds, seed=light.config.outputs[0][0])
        return shaped if light.shown else 0, self._weights(light, now)
