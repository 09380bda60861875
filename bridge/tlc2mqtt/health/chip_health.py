"""What is known of one chip. A result changes only when two reads agree, and stands while it cannot be tested."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tlc2mqtt.chips.faults import CHANNEL_FAULTS, Bits, Fault, Reading
from tlc2mqtt.health.flapping import FlapGuard

_UNTESTED = Bits(0, 0)


class Report(NamedTuple):
    raised: Mapping[Fault, int]  # for each detectable fault, its bits as in a Reading
    untested: int  # the used channels that have never had the test for an open LED


class ChipHealth:
    def __init__(self, faults: Sequence[Fault], used: int) -> None:
        self.used = used
        self.confirmed = dict.fromkeys(faults, 0)
        self._tested = dict.fromkeys(faults, 0)
        self._guards = {fault: FlapGuard() for fault in faults}
        self._open = next(fault for fault in faults if fault in CHANNEL_FAULTS)

    def is_news(self, reading: Reading) -> bool:
        return any(
            tested & ~self._tested[fault] or (failed ^ self.confirmed[fault]) & tested
            for fault, (tested, failed) in self._interpret(reading).items()
        )

    def confirm(self, first: Reading, second: Reading) -> None:
        others = self._interpret(second)
        for fault, (tested, failed) in self._interpret(first).items():
            other = others.get(fault, _UNTESTED)
            agreed = tested & other.tested & ~(failed ^ other.failed)
            self.confirmed[fault] = self.confirmed[fault] & ~agreed | failed & agreed
            self._tested[fault] |= agreed

    def report(self, now: float) -> Report:
        raised = {
            fault: guard.update(self.confirmed[fault], now) & self._mask(fault) for fault, guard in self._guards.items()
        }
        return Report(raised, self.used & ~self._tested[self._open])

    def forgive(self) -> None:
        for guard in self._guards.values():
            guard.forgive()

    def _mask(self, fault: Fault) -> int:
        return self.used if fault in CHANNEL_FAULTS else 1

    def _interpret(self, reading: Reading) -> Reading:
        reading = {fault: Bits(tested & self._mask(fault), failed) for fault, (tested, failed) in reading.items()}
        if Fault.OVERHEATED_OR_UNPOWERED in self.confirmed:
            return self._with_common_cause(reading[self._open])
        return reading

    def _with_common_cause(self, bits: Bits) -> Reading:
        """On a chip with no flag of its own, two or more lit channels that all fail have one cause."""
        common = Fault.OVERHEATED_OR_UNPOWERED
        if bits.tested & ~bits.failed:
            return {self._open: bits, common: Bits.flag(False)}
        if self.confirmed[common]:
            return {}
        # Turning the last good LED off leaves only failing ones, but says nothing new.
        if bits.tested.bit_count() >= 2 and bits.tested & ~self.confirmed[self._open]:
            return {common: Bits.flag(True)}
        return {self._open: bits}
