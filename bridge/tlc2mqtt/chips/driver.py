"""What all the protocols share: on/off words, the order of writes, and the chain check."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Mapping, Sequence
from itertools import compress

from tlc2mqtt.bus.ports import Pin
from tlc2mqtt.bus.shift import Bus
from tlc2mqtt.chips.chip import CHANNELS, MOST_CHIPS, ON_OFF, Hardware
from tlc2mqtt.chips.faults import Reading, Scan

# The sixteen steps of each chip that changes. Step 0 is off.
Frame = Mapping[int, Sequence[int]]

ALL = 0xFFFF
SETTLE = 2e-6  # seconds for which any of the chips needs an output lit before its status holds
_OFF = (0,) * CHANNELS
_BITS = tuple(1 << channel for channel in range(CHANNELS))
_MARKER_BITS = 32
_CHECK_MARKER = 0xB2D1_E58D
_COUNT_MARKER = 0xCA67_1B93  # A failed check may have left the other marker in a longer chain.


class LinkLostError(Exception):
    """The marker did not come back after the chain's length."""


class Driver(ABC):
    """Drives one chain. Words are kept packed as the bus sends them, with chip 0 lowest."""

    current_bits = 16  # of one chip's word in `_currents`

    def __init__(self, bus: Bus, hardware: Hardware) -> None:
        self._bus = bus
        self._hardware = hardware
        self._word_bits = hardware.chip.word_bits
        self._count = hardware.count  # More than configured if more were found, so that those stay dark.
        self._has_blank = Pin.BLANK in hardware.wiring.pins
        self._sets_current = hardware.currents != ON_OFF
        self._blanked = self._has_blank
        self._lit = 0
        self._outputs = self._latched_outputs = 0  # `_lit` without the channels that PWM pulses
        self._currents = self._latched_currents = 0
        self._scans = 0

    async def start(self, frame: Frame, pulsed: int = 0) -> None:
        """Set the chips up whatever they hold, and only then release BLANK."""
        self.stage(dict.fromkeys(range(self._count), _OFF))
        await self._clear()
        if self._hardware.checks_link:
            await self._measure_chain()  # Unlike the short check, it latches zeros in any chips beyond `count`.
        self.stage(frame, pulsed)
        await self._refresh()
        self._blank(False)

    async def write(self, frame: Frame) -> None:
        """Outputs go off before the current changes and on after it, so that no limit is passed on the way."""
        if self.stage(frame):
            await self._change_outputs(self._outputs & self._latched_outputs)
            await self._send_currents()
        await self._change_outputs(self._outputs)

    async def write_staged(self, was_steady: int) -> None:
        """As `write`, but for PWM, whose messages have latched outputs of their own since the last call."""
        await self._send_outputs(self._outputs & was_steady)
        if self._currents != self._latched_currents:
            await self._send_currents()
        await self._change_outputs(self._outputs)

    def stage(self, frame: Frame, pulsed: int = 0) -> bool:
        """Take a frame without sending it, and say whether a current has to change."""
        for chip, steps in frame.items():
            at = chip * self._word_bits
            self._lit ^= (self._lit >> at & ALL ^ sum(compress(_BITS, steps))) << at
            if self._sets_current:
                at = chip * self.current_bits
                old = self._currents >> at & (1 << self.current_bits) - 1
                self._currents ^= (old ^ self._current_word(steps, old)) << at
        self._outputs = self._lit & ~pulsed
        return self._currents != self._latched_currents

    async def scan(self) -> Scan:
        """Write everything again, as the chips may have lost power; then check the chain and read its status."""
        self._scans += 1
        await self._refresh()
        if not self._hardware.checks_link:
            return Scan(None)
        try:
            if self._hardware.faults and self._count == self._hardware.count:
                return Scan(self._count, await self._read_faults())  # Each read carries the marker.
            await self._exchange_checked(self._outputs)
        except LinkLostError:
            expected, found = self._count, await self._measure_chain()
            return Scan(None if found == expected else found)  # The same length again: a wire that comes and goes.
        return Scan(self._count)

    async def stop(self) -> None:
        """Turn everything off."""
        self._blank(True)  # First, as it may still work when SPI does not.
        self.stage(dict.fromkeys(range(self._count), _OFF))
        await self.write_staged(0)

    # What a chip's own file fills in.

    @abstractmethod
    async def _read_faults(self) -> list[Reading]: ...

    def _current_word(self, steps: Sequence[int], old: int) -> int:
        return 0

    async def _write_currents(self) -> None:
        raise NotImplementedError

    async def _clear(self) -> None:
        await self._send_outputs(0)

    async def _refresh(self) -> None:
        await self._send_currents()
        await self._send_outputs(self._outputs)

    # Writing.

    async def _send_currents(self) -> None:
        if self._sets_current:
            await self._write_currents()
            self._latched_currents = self._currents

    async def _send_outputs(self, outputs: int) -> None:
        await self._bus.send(outputs, self._bits)
        self._latched_outputs = outputs

    async def _change_outputs(self, outputs: int) -> None:
        if outputs != self._latched_outputs:
            await self._send_outputs(outputs)

    def _blank(self, blanked: bool) -> None:
        if self._has_blank:
            self._bus.gpio.set(Pin.BLANK, blanked)
            self._blanked = blanked

    # Reading.

    async def _capture(self, lit: int, wait: float = 0) -> list[int]:
        """Pulse BLANK with these outputs lit, which captures the status, and return one word for each chip."""
        await self._change_outputs(lit)
        self._bus.gpio.pause(SETTLE)
        self._bus.pulse(Pin.BLANK)
        self._bus.gpio.pause(wait)
        await self._send_outputs(self._outputs)  # Latching loads the status into the shift register.
        return await self._read_back()

    async def _read_back(self) -> list[int]:
        """Shift the registers out. The marker follows them, so a wire that has just broken reads as no fault."""
        words = self._words(await self._exchange_checked(self._outputs))
        await asyncio.sleep(0)  # Here the LEDs are as they should be, so the loop may have a turn.
        return words

    async def _flags(self, words: list[int], read: Callable[[int], Awaitable[list[int]]]) -> list[bool]:
        """Tell a chip's all-ones flag from sixteen faults of lit channels: an unlit one reads 1 only for the flag.

        Where all sixteen are lit, one goes dark for a second `read`, a different one each scan.
        """
        unsure = [word == lit == ALL for word, lit in zip(words, self._words(self._lit), strict=True)]
        if any(unsure):
            again = await read(self._lit & ~self._pack([chip << self._scans % CHANNELS for chip in unsure]))
            words = [new if doubt else old for old, new, doubt in zip(words, again, unsure, strict=True)]
        return [word == ALL for word in words]

    async def _exchange_checked(self, frame: int, *, clock_high: bool = False) -> int:
        """Send the marker and a frame, and return the frame that they pushed out."""
        sent, bits = self._marked(frame)
        return self._unmarked(await self._bus.exchange(sent, bits, clock_high=clock_high), bits)

    def _marked(self, frame: int) -> tuple[int, int]:
        """The marker and the frame, and their length in bits, padded in front to whole bytes."""
        return _CHECK_MARKER << self._bits | frame, _whole_bytes(_MARKER_BITS + self._bits)

    def _unmarked(self, received: int, bits: int) -> int:
        frame, marker = divmod(received, 1 << bits - self._bits)
        if marker != _CHECK_MARKER:
            raise LinkLostError
        return frame

    async def _measure_chain(self) -> int | None:
        """Send a marker far ahead of the frame; its delay gives the chain's length."""
        lead = MOST_CHIPS * self._word_bits + self._bits
        bits = _whole_bytes(_MARKER_BITS + lead)
        received = await self._bus.exchange(_COUNT_MARKER << lead | self._outputs, bits)
        delay = f"{received:0{bits}b}".find(f"{_COUNT_MARKER:b}", bits - lead - _MARKER_BITS)
        chips, odd_bits = divmod(delay - (bits - lead - _MARKER_BITS), self._word_bits)
        if delay < 0 or odd_bits:
            return None
        await self._resize(max(chips, self._hardware.count))
        return chips

    async def _resize(self, count: int) -> None:
        if count != self._count:
            self.stage(dict.fromkeys(range(self._count, count), _OFF), self._lit & ~self._outputs)
            self._currents &= (1 << count * self.current_bits) - 1
            self._count = count
            await self._refresh()

    # Packing.

    @property
    def _bits(self) -> int:
        return self._count * self._word_bits

    def _pack(self, words: Sequence[int]) -> int:
        return sum(word << chip * self._word_bits for chip, word in enumerate(words))

    def _each(self, word: int) -> int:
        """The same word for every chip."""
        return word * (((1 << self._bits) - 1) // ((1 << self._word_bits) - 1))

    def _words(self, frame: int) -> list[int]:
        return [frame >> at & ALL for at in range(0, self._bits, self._word_bits)]


def _whole_bytes(bits: int) -> int:
    return bits + -bits % 8
