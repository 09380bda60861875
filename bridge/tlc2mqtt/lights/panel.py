"""All the lights of one chain. Commands go in, and frames for the chips come out."""

from collections.abc import Mapping, Sequence

from tlc2mqtt.chips.chip import CHANNELS, Reach
from tlc2mqtt.config.model import ChainConfig, LightConfig, Restore
from tlc2mqtt.lights.curve import Curve
from tlc2mqtt.lights.dimmer import Change, Dimmer
from tlc2mqtt.lights.light import Light
from tlc2mqtt.lights.limiter import Limiter
from tlc2mqtt.lights.state import Command, CommandError, LightState

_TOGETHER = 0.01  # Commands this many seconds apart move as one; Home Assistant sends a message for each light.


class Panel:
    def __init__(self, chain: ChainConfig, stored: Mapping[str, LightState], running: "Panel | None" = None) -> None:
        """Lights that `running` has go on as they are. The others start as their `restore` says."""
        self._curve = curve = Curve(chain)
        self._limiter = Limiter(chain, curve)
        self._wanted = [0] * chain.hardware.channels
        self.dimmers: dict[str, Dimmer] = {}
        self._stale_chips: set[int] = set()
        self._start = -_TOGETHER
        self._testing = False
        lights: dict[str, Light] = {}
        for group in _level_groups(chain):
            members = [Light(config, curve, chain.hardware.reach, alone=len(group) == 1) for config in group]
            dimmer = Dimmer(members, curve)
            dimmer.restore([_first_state(config, stored, running) for config in group])
            old = running.dimmers.get(group[0].id) if running else None
            if old and _layout(old) == _layout(dimmer):
                dimmer.take_over(old)
            for light in members:
                lights[light.config.id], self.dimmers[light.config.id] = light, dimmer
        self.lights = {config.id: lights[config.id] for config in chain.lights}
        self._active = set(self.dimmers.values())  # to be drawn in the next frame

    @property
    def moving(self) -> bool:
        """After a frame: whether another one has to follow."""
        return bool(self._active)

    def moving_chips(self) -> set[int]:
        return {chip for dimmer in self._active for chip in dimmer.chips}

    def apply(self, commands: Mapping[str, Command], now: float) -> list[Change]:
        """Apply all of the commands or, with a CommandError, none. Return the states to report."""
        by_dimmer: dict[Dimmer, list[tuple[Light, Command]]] = {}
        for light_id, command in commands.items():
            if not (light := self.lights.get(light_id)):
                raise CommandError(f"This chain has no light {light_id[:80]!r}.")
            light.check(command)
            by_dimmer.setdefault(self.dimmers[light_id], []).append((light, command))
        if now - self._start >= _TOGETHER:
            self._start = now
        self._active.update(by_dimmer)
        return [change for dimmer, own in by_dimmer.items() for change in dimmer.apply(own, now, self._start)]

    def derate(self, chip: int, factor: float) -> None:
        if factor != self._limiter.factors[chip]:
            self._limiter.factors[chip] = factor
            self._stale_chips.add(chip)

    def light_all(self, testing: bool) -> None:
        """For the self-test, light every used channel, within all limits."""
        self._testing = testing
        self._active.update(self.dimmers.values())

    def frame(self, now: float) -> dict[int, list[int]]:
        """The steps of each chip that has changed since the last frame."""
        active, self._active = self._active, set()
        chips, self._stale_chips = self._stale_chips, set()
        for dimmer in active:
            if dimmer.draw(self._wanted, now, self._testing):
                self._active.add(dimmer)
            chips.update(dimmer.chips)
        return self._limiter.frame(self._wanted, chips)

    def whole_frame(self, now: float) -> dict[int, list[int]]:
        self.frame(now)
        return dict(enumerate(self._limiter.steps))

    def levels(self, chip: int) -> list[float]:
        """The chip's levels in the last frame."""
        return [self._curve.levels[step] for step in self._limiter.steps[chip]]


def _level_groups(chain: ChainConfig) -> list[list[LightConfig]]:
    """The lights that have to share a level. A light on two chips ties both chips' levels together."""
    if chain.hardware.reach is not Reach.CHIP:
        return [[light] for light in chain.lights]
    group_of = list(range(chain.hardware.count))
    for light in chain.lights:
        if len(tied := {group_of[channel // CHANNELS] for channel in light.channels}) > 1:
            group_of = [min(tied) if group in tied else group for group in group_of]
    groups: dict[int, list[LightConfig]] = {}
    for light in chain.lights:
        groups.setdefault(group_of[light.chip], []).append(light)
    return list(groups.values())


def _first_state(config: LightConfig, stored: Mapping[str, LightState], running: Panel | None) -> LightState | None:
    if running and config.id in running.lights:
        return running.lights[config.id].state
    state = stored.get(config.id)
    if config.restore is Restore.ON:
        return state._replace(on=True) if state else LightState(on=True, brightness=0)  # 0 keeps the dimmer's.
    return state._replace(on=False) if state and config.restore is Restore.OFF else state


def _layout(dimmer: Dimmer) -> Sequence[object]:
    return [(light.config.id, light.config.outputs, light.dims) for light in dimmer.lights]
