"""TLC5928: on/off only. Its status is the open bits, or all ones for the thermal warning."""

from tlc2mqtt.chips.chip import Chip, Need
from tlc2mqtt.chips.driver import Driver
from tlc2mqtt.chips.faults import Bits, Fault, Reading


class Tlc5928(Driver):
    async def _read_faults(self) -> list[Reading]:
        opens = await self._capture(self._lit)
        warnings = await self._flags(opens, self._capture)
        return [
            {Fault.THERMAL_WARNING: Bits.flag(hot)} | ({} if hot else {Fault.OPEN: Bits(lit, word & lit)})
            for lit, word, hot in zip(self._words(self._lit), opens, warnings, strict=True)
        ]


TLC5928 = Chip(
    name="tlc5928",
    driver=Tlc5928,
    max_clock_hz=35_000_000,
    full_current_volts=42 * 1.20,
    least_ma=2,
    most_ma=35,
    faults={Fault.OPEN: (Need.BLANK,), Fault.THERMAL_WARNING: (Need.BLANK,)},
    shuts_itself_down=False,
    random_at_power_on=True,
)
