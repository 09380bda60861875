"""TLC59291: a TLC5929 with a 16-bit word, where SCLK's level at the latch picks the register.

It powers up with BLKMS clear. While BLANK is then low, it is 8 bits long and ignores control writes.
"""

from contextlib import suppress
from dataclasses import replace

from tlc2mqtt.chips.chip import Need
from tlc2mqtt.chips.driver import LinkLostError
from tlc2mqtt.chips.tlc5929 import TLC5929, Field, Tlc5929

BLKMS = Field(9, 1)
LSDVLT = Field(10, 1)


class Tlc59291(Tlc5929):
    current_bits = 16
    _wake_seconds = 100e-6
    _clock_high_for_control = True

    def _fixed_control(self, threshold_code: int) -> int:
        return BLKMS(1) | LSDVLT(threshold_code)

    async def _refresh(self) -> None:
        if self._sets_current and not self._blanked and not await self._has_full_length():
            self._blank(True)
            await self._send_control(self._currents)
            self._blank(False)
            self._bus.gpio.pause(self._wake_seconds)  # Chips that were reset are asleep.
        await super()._refresh()

    async def _has_full_length(self) -> bool:
        """False after a loss of power, and also where there is no way to know."""
        if self._hardware.checks_link:
            with suppress(LinkLostError):
                await self._exchange_checked(self._currents, clock_high=True)
                return True
        return False


TLC59291 = replace(
    TLC5929,
    name="tlc59291",
    driver=Tlc59291,
    word_bits=16,
    current_needs=(Need.BLANK,),
    chaining_needs=(Need.BLANK,),
    short_thresholds=(0.35, 0.65),
)
