"""TLC5924: a 7-bit dot correction for each channel, open bits on SOUT, and heat on the XERR pin."""

from collections.abc import Sequence

from tlc2mqtt.bus.ports import Pin
from tlc2mqtt.chips.chip import CHANNELS, SEVEN_BITS, Chip, Need
from tlc2mqtt.chips.driver import SETTLE, Driver
from tlc2mqtt.chips.faults import Bits, Fault, Reading

_DC_BITS = 7
_DC_MASK = (1 << _DC_BITS) - 1
_DC_POSITIONS = range(0, CHANNELS * _DC_BITS, _DC_BITS)


class Tlc5924(Driver):
    current_bits = CHANNELS * _DC_BITS

    def _current_word(self, steps: Sequence[int], old: int) -> int:
        # An unlit channel keeps its code, so plain switching needs only the short on/off frame.
        return sum([(step or old >> at & _DC_MASK) << at for at, step in zip(_DC_POSITIONS, steps, strict=True)])

    async def _write_currents(self) -> None:
        self._bus.gpio.set(Pin.MODE, True)
        await self._bus.send(self._currents, self._count * self.current_bits)
        self._bus.gpio.set(Pin.MODE, False)

    async def _read_faults(self) -> list[Reading]:
        self._bus.gpio.pause(SETTLE)
        await self._send_outputs(self._outputs)  # With BLANK low, latching loads the open bits.
        opens = await self._read_back()
        # XERR is shared, so the chips cannot be told apart.
        heat = {Fault.THERMAL_WARNING: Bits.flag(self._hot())} if Fault.THERMAL_WARNING in self._hardware.faults else {}
        return [
            {Fault.OPEN: Bits(lit, word & lit), **heat} for lit, word in zip(self._words(self._lit), opens, strict=True)
        ]

    def _hot(self) -> bool:
        gpio = self._bus.gpio
        if gpio.get(Pin.XERR):
            return False
        gpio.set(Pin.BLANK, True)  # An open LED pulls XERR low too, but only while it is driven.
        gpio.pause(SETTLE)
        hot = not gpio.get(Pin.XERR)
        gpio.set(Pin.BLANK, False)
        return hot


TLC5924 = Chip(
    name="tlc5924",
    driver=Tlc5924,
    max_clock_hz=30_000_000,
    full_current_volts=40 * 1.24,
    least_ma=0,
    most_ma=40 * 1240 / 600,  # The datasheet's limit is 600 Ω, which it calls 80 mA.
    currents=SEVEN_BITS,
    current_per_channel=True,
    faults={Fault.OPEN: (), Fault.THERMAL_WARNING: (Need.BLANK, Need.XERR)},
    shuts_itself_down=False,
    required_pins=(Pin.MODE,),
    optional_pins=(Pin.BLANK, Pin.XERR),
    latch_may_be_cs=False,  # MODE may not move while XLAT is high, and CS idles high.
    random_at_power_on=True,
    pin_labels={Pin.LATCH: "XLAT"},
)
