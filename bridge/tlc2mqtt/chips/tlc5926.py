"""TLC5926 and TLC5927: a gain for each chip and one error bit for each channel, both in Special mode.

The LEDs are dark during a mode switch. Data shifts through one, so the long shifts are done in Normal mode.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from tlc2mqtt.bus.ports import Pin
from tlc2mqtt.bus.shift import BitBangBus
from tlc2mqtt.chips.chip import Chip, Need
from tlc2mqtt.chips.driver import SETTLE, Driver
from tlc2mqtt.chips.faults import Bits, Fault, Reading

# OE and LE at each clock.
_TO_SPECIAL = ((True, False), (False, False), (True, False), (True, True), (True, False))
_TO_NORMAL = ((True, False), (False, False), (True, False), (True, False), (True, False)) * 2  # Once has failed.
_SHORTEST_OE_PULSE = 1e-6
_DETECTION_CLOCKS = 3
_NEEDS = (Need.BLANK, Need.BIT_BANGING)  # SPI cannot make a one-clock pulse on OE.


def gain(code: int) -> float:
    """Bit 0 is CM, bit 1 is HC, and bits 2 to 7 are CC0 to CC5, of which CC0 is the most significant."""
    multiplier, high_band, mantissa = code & 1, code >> 1 & 1, int(f"{code >> 2:06b}"[::-1], 2)
    return (1 + high_band) * (1 + mantissa / 64) / 4 / (1 if multiplier else 3)


# The two CM bands overlap. Crossing over only once keeps real chips from stepping back and forth in a fade.
_CODES = sorted((code for code in range(256) if code & 1 or gain(code) < gain(0b01)), key=gain)


class Tlc5926(Driver):
    _fault = Fault.OPEN

    @property
    def _pins(self) -> BitBangBus:
        return cast(BitBangBus, self._bus)  # Whatever uses this needs bit-banging.

    def _current_word(self, steps: Sequence[int], old: int) -> int:
        return _CODES[max(steps) - 1] if any(steps) else old

    async def _clear(self) -> None:
        # The switch lights what is latched, so zeros go first. A killed process may have left Special mode on.
        await self._send_outputs(0)
        if self._sets_current:
            self._switch(_TO_NORMAL)
            await self._send_outputs(0)

    async def _write_currents(self) -> None:
        await self._pins.shift(self._currents >> len(_TO_SPECIAL), self._bits - len(_TO_SPECIAL))
        self._switch(_TO_SPECIAL, self._currents)
        self._bus.pulse(Pin.LATCH)
        self._switch(_TO_NORMAL)
        self._blank(self._blanked)
        self._bus.gpio.pause(_SHORTEST_OE_PULSE)

    async def _read_faults(self) -> list[Reading]:
        sent, bits = self._marked(self._outputs)
        rest = bits - len(_TO_NORMAL)
        self._switch(_TO_SPECIAL)
        self._blank(False)
        self._bus.gpio.pause(SETTLE)
        for _ in range(_DETECTION_CLOCKS):
            self._pins.clock(0)
        received = self._switch(_TO_NORMAL, sent >> rest, read=True)
        self._blank(False)
        received = received << rest | await self._pins.shift(sent, rest, read=True)
        good = self._words(self._unmarked(received, bits))
        return [{self._fault: Bits(lit, lit & ~word)} for lit, word in zip(self._words(self._lit), good, strict=True)]

    def _switch(self, levels: Sequence[tuple[bool, bool]], data: int = 0, *, read: bool = False) -> int:
        """Clock a mode switch while shifting the lowest bits of `data`. It leaves OE high."""
        gpio, clock = self._bus.gpio, self._pins.clock
        received, oe_was, le_was = 0, False, False
        for clocks_left, (oe, le) in zip(reversed(range(len(levels))), levels, strict=True):
            if oe != oe_was:
                gpio.set(Pin.BLANK, oe)
            if le != le_was:
                gpio.set(Pin.LATCH, le)
            if not oe:
                gpio.pause(_SHORTEST_OE_PULSE)
            received = received << 1 | clock(data >> clocks_left & 1, read=read)
            oe_was, le_was = oe, le
        return received


class Tlc5927(Tlc5926):
    _fault = Fault.OPEN_OR_SHORT


TLC5926 = Chip(
    name="tlc5926",
    driver=Tlc5926,
    max_clock_hz=30_000_000,
    full_current_volts=15 * 1.25,
    least_ma=5,
    most_ma=120,
    currents=(0.0, *(gain(code) / gain(0xFF) for code in _CODES)),
    current_needs=_NEEDS,
    faults={Fault.OPEN: _NEEDS, Fault.OVERHEATED_OR_UNPOWERED: _NEEDS},
    shuts_itself_down=True,
    pin_labels={Pin.SIN: "SDI", Pin.SCLK: "CLK", Pin.LATCH: "LE", Pin.BLANK: "OE", Pin.SOUT: "SDO"},
)
TLC5927 = replace(
    TLC5926, name="tlc5927", driver=Tlc5927, faults={Fault.OPEN_OR_SHORT: _NEEDS, Fault.OVERHEATED_OR_UNPOWERED: _NEEDS}
)
