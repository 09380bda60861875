"""What the chips have in common: pins, a shift register, on/off latches and the LEDs on the outputs.

One model is a whole chain. Its shift registers are a single integer with chip 0 lowest, so that a clock
edge costs about the same at any length. Times are virtual nanoseconds.
"""

import logging
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache
from math import inf
from random import Random

from tlc2mqtt.bus.ports import Pin
from tlc2mqtt.simulator.meter import DARK, OUTPUTS, Levels, Meter

ALL = (1 << OUTPUTS) - 1
_ROOM_CELSIUS = 25.0
_MOST_VIOLATIONS = 100
_LOGGER = logging.getLogger(__name__)


class Model(ABC):
    """A chip's module names its subclass `Chips`."""

    word_bits = OUTPUTS
    max_clock_hz: int
    settle_ns = 0  # how long an output must be lit before its status holds

    def __init__(self, count: int, random: Random, pins: dict[Pin, bool]) -> None:
        self.count = count
        self.random = random
        self.pins = pins
        self.now = 0.0
        self.leds = {kind: [0] * count for kind in ("open", "short", "leakage")}
        self.iref_short = [False] * count
        self.celsius = [_ROOM_CELSIUS] * count
        self.violations: list[str] = []
        self._logged: set[str] = set()
        self._blank_changed_at = self._latched_at = -inf
        self._newly_on = [0] * count
        self.power_on()
        self.reset_meter()

    # What a chip's own file fills in.

    def power_on(self) -> None:
        self.register = 0
        self.on = [0] * self.count
        self.asleep = [False] * self.count
        self.clocked = True  # since the last latch

    @abstractmethod
    def latch_rose(self) -> None: ...

    def levels_of(self, chip: int) -> Levels:
        return spread(self.lit(chip), 1.0)

    def lit(self, chip: int) -> int:
        """A bit for each output that is driven."""
        return 0 if self.pins[Pin.BLANK] else self.on[chip]

    def clock_rose(self) -> None:
        self.shift(self.pins[Pin.SIN], 1)

    def only_shifts(self) -> bool:
        """Whether further clocks would do nothing else, while the other pins stay as they are."""
        return True

    def blank_changed(self) -> None:  # noqa: B027
        """`pins` still has the old level, and the outputs are as they were."""

    def surroundings_changed(self) -> None:  # noqa: B027
        """A fault or a temperature was set."""

    def sense(self, pin: Pin) -> bool:
        return bool(self.register >> self.length - 1)

    # The pins.

    def drive(self, pin: Pin, level: bool) -> None:
        if level == self.pins[pin]:
            return
        if pin is Pin.BLANK:
            self.blank_changed()
            self._blank_changed_at = self.now
        self.pins[pin] = level
        if pin is Pin.SCLK and level:
            self.meter.clocks += 1
            self.clock_rose()
        elif pin is Pin.LATCH and level:
            self.latch_rose()
            self.clocked = False
            self.measure()
        elif pin is Pin.BLANK:
            self.measure()

    @property
    def length(self) -> int:
        return self.count * self.word_bits

    def shift(self, data: int, bits: int) -> int:
        """Return the bits that were pushed out."""
        joined, length = self.register << bits | data, self.length
        self.register = joined & (1 << length) - 1
        self.clocked = True
        return joined >> length

    def words(self) -> list[int]:
        bits = self.length // self.count
        return [self.register >> at & (1 << bits) - 1 for at in range(0, self.length, bits)]

    def load(self, words: Sequence[int]) -> None:
        self.register = sum([word << chip * self.word_bits for chip, word in enumerate(words)])

    # The outputs.

    def switch(self, on: list[int]) -> None:
        """Write the on/off latches."""
        recent = self._newly_on if self.now - self._latched_at < self.settle_ns else [0] * self.count
        self._newly_on = [new & (~old | fresh) for old, new, fresh in zip(self.on, on, recent, strict=True)]
        self._latched_at = self.now
        self.on = on

    def since_blank_changed(self) -> float:
        return self.now - self._blank_changed_at

    def detect(self, kind: str, chip: int) -> int:
        """The lit outputs that have this fault. One that has not settled gives the wrong answer."""
        lit, found = self.lit(chip), self.leds[kind][chip]
        if self.since_blank_changed() < self.settle_ns:
            return lit & ~found
        if self.now - self._latched_at < self.settle_ns:
            return lit & (found ^ self._newly_on[chip])
        return lit & found

    def levels(self) -> list[Levels]:
        return [self.levels_of(chip) for chip in range(self.count)]

    def measure(self) -> None:
        self.meter.record(self.now, self.levels(), blanked=self.pins[Pin.BLANK])

    def reset_meter(self) -> None:
        self.meter = Meter(self.now, self.levels(), blanked=self.pins[Pin.BLANK])

    def object_to(self, violation: str) -> None:
        if len(self.violations) < _MOST_VIOLATIONS:
            self.violations.append(violation)
        if violation not in self._logged:
            self._logged.add(violation)
            _LOGGER.warning("Protocol violation on a simulated chain: %s", violation)


@lru_cache(maxsize=1024)
def spread(word: int, level: float) -> Levels:
    """The level on each output whose bit is set."""
    return tuple([level if word >> output & 1 else 0.0 for output in range(OUTPUTS)]) if word else DARK
