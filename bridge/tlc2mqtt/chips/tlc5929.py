"""TLC5929: a 7-bit brightness for each chip, power save, and three detectors that each double as a chip's flag."""

from collections.abc import Sequence
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from tlc2mqtt.chips.chip import SEVEN_BITS, Chip, Need
from tlc2mqtt.chips.driver import ALL, Driver
from tlc2mqtt.chips.faults import Bits, Fault, Reading


class Field(NamedTuple):
    position: int
    width: int

    def __call__(self, value: int) -> int:
        return (value & (1 << self.width) - 1) << self.position


BC = Field(0, 7)
SIDLD = Field(7, 2)
LSDVLT = Field(9, 2)
IDMCUR = Field(11, 2)
IDMTIM = Field(13, 2)
PSMODE = Field(15, 1)
CONTROL_LATCH = Field(16, 1)

# The most current for the longest time, 20 µA for 129 clocks, so that a long wire's capacitance is drained.
_IDM = IDMCUR(0b11) | IDMTIM(0b11)
_IDM_SECONDS = 129 / 12e6 + 1e-6  # at the oscillator's slowest


class Detector(IntEnum):
    OPEN = 1  # All ones: thermal shutdown.
    SHORT = 2  # All ones: thermal warning.
    LEAKAGE = 3  # All ones: IREF shorted.


class Tlc5929(Driver):
    current_bits = 17
    _wake_seconds = 20e-6
    _clock_high_for_control = False

    def _fixed_control(self, threshold_code: int) -> int:
        return CONTROL_LATCH(1) | LSDVLT(threshold_code)

    def _current_word(self, steps: Sequence[int], old: int) -> int:
        threshold_code = self._hardware.chip.short_thresholds.index(self._hardware.short_threshold)
        return self._fixed_control(threshold_code) | BC(max(steps)) | PSMODE(not any(steps))

    async def _write_currents(self) -> None:
        await self._send_control(self._currents)
        if self._latched_currents & ~self._currents & self._each(PSMODE(1)) or not self._latched_outputs:
            self._bus.gpio.pause(self._wake_seconds)

    async def _send_control(self, control: int) -> None:
        await self._bus.send(control, self._bits, clock_high=self._clock_high_for_control)

    async def _read_faults(self) -> list[Reading]:
        try:
            return await self._read_detectors()
        finally:
            await self._send_control(self._currents)  # Chips that are all off go back to sleep.

    async def _read_detectors(self) -> list[Reading]:
        opens = await self._read(Detector.OPEN, self._outputs, idm=True)
        shorts = await self._read(Detector.SHORT, self._lit)  # Not by IDM: at microamperes a good LED looks shorted.
        leaks = await self._read(Detector.LEAKAGE, self._outputs)
        warnings = await self._flags(shorts, partial(self._read, Detector.SHORT))
        shutdowns = await self._shutdowns(opens, warnings)
        iref_shorts = await self._iref_shorts(leaks)
        lit, steady = self._words(self._lit), self._words(self._outputs)
        readings: list[Reading] = []
        for chip in range(self._count):
            reading = {
                Fault.THERMAL_WARNING: Bits.flag(warnings[chip]),
                Fault.THERMAL_SHUTDOWN: Bits.flag(shutdowns[chip]),
                Fault.IREF_SHORT: Bits.flag(iref_shorts[chip]),
            }
            if not iref_shorts[chip]:
                reading[Fault.LEAKAGE] = Bits(ALL & ~steady[chip], leaks[chip] & ~steady[chip])
            if not (iref_shorts[chip] or shutdowns[chip]):  # Both force the outputs off.
                reading[Fault.OPEN] = Bits(ALL, opens[chip])
                if not warnings[chip]:
                    reading[Fault.SHORT] = Bits(lit[chip], shorts[chip] & lit[chip])
            readings.append(reading)
        return readings

    async def _shutdowns(self, opens: list[int], warnings: list[bool]) -> list[bool]:
        """Shutdown implies the warning, and without IDM an unlit channel cannot read as open."""
        suspects = [word == ALL and hot for word, hot in zip(opens, warnings, strict=True)]
        if not any(suspects):
            return suspects
        read = partial(self._read, Detector.OPEN)
        flags = await self._flags(await read(self._lit), read)
        return [suspect and flag for suspect, flag in zip(suspects, flags, strict=True)]

    async def _iref_shorts(self, leaks: list[int]) -> list[bool]:
        """IDM disables the leakage test, and so leaves only the flag."""
        if ALL in leaks:
            leaks = await self._read(Detector.LEAKAGE, self._outputs, idm=True)
        return [word == ALL for word in leaks]

    async def _read(self, detector: Detector, lit: int, *, idm: bool = False) -> list[int]:
        """Return one status word for each chip. With IDM, the capture comes some time after BLANK falls."""
        awake = self._currents & ~self._each(PSMODE(1))
        await self._send_control(awake | self._each(SIDLD(detector) | (_IDM if idm else 0)))
        self._bus.gpio.pause(self._wake_seconds)
        return await self._capture(lit, _IDM_SECONDS if idm else 0)


TLC5929 = Chip(
    name="tlc5929",
    driver=Tlc5929,
    word_bits=17,
    max_clock_hz=33_000_000,
    full_current_volts=54.8 * 1.205,
    least_ma=1,
    most_ma=40,
    most_ma_above_3v6=50,
    currents=SEVEN_BITS,
    faults=dict.fromkeys(
        (Fault.OPEN, Fault.SHORT, Fault.LEAKAGE, Fault.THERMAL_WARNING, Fault.THERMAL_SHUTDOWN, Fault.IREF_SHORT),
        (Need.BLANK,),
    ),
    short_thresholds=(0.35, 0.45, 0.55, 0.65),
    shuts_itself_down=True,
)
