"""From mean levels to a current for each chip and bit planes beneath it."""

import asyncio
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from tlc2mqtt.bus.pwm import PwmTiming
from tlc2mqtt.chips.chip import ROUNDING, Hardware
from tlc2mqtt.chips.driver import ALL, Frame
from tlc2mqtt.output.direct import Owner

_SETTLE_SECONDS = 0.1
_PATIENT_SECONDS = 1.0  # where a lower current would gain less than one bit
_HEADROOM = 4


class Plan(NamedTuple):
    currents: Frame  # for the driver: the chip's current step on each channel that is lit at all
    pulsed: int  # the channels that are neither fully on nor off, packed as a frame
    planes: list[int]  # least significant first


class Current(NamedTuple):
    step: int = 0
    channels: Sequence[int] = ()  # the steps that it was chosen for
    since: float = -_SETTLE_SECONDS  # when those last changed


class Planner:
    """At rest each chip's current just covers its brightest channel, which gives the dim ones finer steps."""

    def __init__(self, hardware: Hardware, timing: PwmTiming, owner: Owner) -> None:
        self._hardware = hardware
        self._owner = owner
        self._full_duty = timing.full_duty
        self._planes = [0] * timing.depth
        self._currents = [Current()] * hardware.count
        self._sent: dict[int, list[int]] = {}
        self._settling = False

    def plan(self, frame: Frame) -> Plan:
        levels, currents = self._hardware.levels, self._hardware.currents
        changed = {}
        for chip, steps in frame.items():
            current = self._choose_current(chip, steps)
            scale = current and self._full_duty / currents[current]
            duties = [(channel, round(levels[step] * scale)) for channel, step in enumerate(steps) if step]
            at = chip * self._hardware.chip.word_bits
            for bit, plane in enumerate(self._planes):
                word = sum([(duty >> bit & 1) << channel for channel, duty in duties])
                self._planes[bit] = plane & ~(ALL << at) | word << at
            current_steps = [step and current for step in steps]
            if current_steps != self._sent.get(chip):
                changed[chip] = self._sent[chip] = current_steps
        pulsed = 0
        for plane in self._planes:
            pulsed |= plane ^ self._planes[0]
        return Plan(changed, pulsed, list(self._planes))

    def _choose_current(self, chip: int, channels: Sequence[int]) -> int:
        """PWM has to pause for a new current. So while a chip's channels move, its current moves in leaps."""
        loop, was = asyncio.get_running_loop(), self._currents[chip]
        needed = bisect_left(self._hardware.currents, self._hardware.levels[max(channels)] - ROUNDING)
        now, step = loop.time(), needed
        patience = _PATIENT_SECONDS if needed < was.step < 2 * needed else _SETTLE_SECONDS
        if needed and was.step and now - was.since < patience:
            limit = self._owner.top_current
            if needed > was.step:
                step = min(needed * _HEADROOM, limit)
            elif was.step <= min(needed * _HEADROOM, limit):
                step = was.step
        if step != needed and not self._settling:
            self._settling = True
            loop.call_later(_SETTLE_SECONDS, self._settle)
        self._currents[chip] = Current(step, channels, was.since if channels == was.channels else now)
        return step

    def _settle(self) -> None:
        self._settling = False
        self._owner.rewrite()
