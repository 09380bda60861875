"""From mean levels to a current for each chip and bit planes beneath it."""

from bisect import bisect_left
from typing import NamedTuple

from tlc2mqtt.bus.pwm import PwmTiming
from tlc2mqtt.chips.chip import Hardware
from tlc2mqtt.chips.driver import ALL, Frame

_ROUNDING = 1e-9


class Plan(NamedTuple):
    currents: Frame  # for the driver: the chip's current step on each channel that is lit at all
    pulsed: int  # the channels that are neither fully on nor off, packed as a frame
    planes: list[int]  # least significant first


class Planner:
    def __init__(self, hardware: Hardware, timing: PwmTiming) -> None:
        self._hardware = hardware
        self._full_duty = timing.full_duty
        self._planes = [0] * timing.depth
        self._currents: dict[int, list[int]] = {}

    def plan(self, frame: Frame) -> Plan:
        """Each chip's current just covers its brightest channel, which gives the dim ones finer steps."""
        levels, currents = self._hardware.levels, self._hardware.currents
        changed = {}
        for chip, steps in frame.items():
            current = bisect_left(currents, levels[max(steps)] - _ROUNDING)
            duties = [step and round(levels[step] / currents[current] * self._full_duty) for step in steps]
            at = chip * self._hardware.chip.word_bits
            for bit, plane in enumerate(self._planes):
                word = sum([(duty >> bit & 1) << channel for channel, duty in enumerate(duties)])
                self._planes[bit] = plane & ~(ALL << at) | word << at
            current_steps = [step and current for step in steps]
            if current_steps != self._currents.get(chip):
                changed[chip] = self._currents[chip] = current_steps
        pulsed = 0
        for plane in self._planes:
            pulsed |= plane ^ self._planes[0]
        return Plan(changed, pulsed, list(self._planes))
