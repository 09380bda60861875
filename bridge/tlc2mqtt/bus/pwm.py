"""Binary-coded modulation, timed by the SPI hardware.

With the latch on CS, each transfer of a message latches one bit plane. That plane shows until the next
transfer ends, so the next transfer's clock speed sets the plane's weight.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from tlc2mqtt.bus.ports import Transfer

LEAST_DEPTH = 7
LEAST_RATE_HZ = 100
_MOST_DEPTH = 10
_GOOD_RATE_HZ = 200
_CS_GAP = 10e-6  # The kernel's pause between two transfers of a message.
_MESSAGE_BYTES = 4096
_TRANSFER_ALIGNMENT = 128  # A 64-bit kernel counts each transfer as a multiple of this.
_LONGEST_MESSAGE = 1 / 68  # seconds; a fade shows at most one frame in each message


@dataclass(frozen=True)
class PwmTiming:
    frame_bytes: int
    speed_hz: int
    depth: int  # bits

    @classmethod
    def best(cls, frame_bits: int, speed_hz: int) -> "PwmTiming":
        """The greatest depth that keeps a good rate, or else the least depth at whatever rate it gives."""
        choices = [cls((frame_bits + 7) // 8, speed_hz, depth) for depth in range(LEAST_DEPTH, _MOST_DEPTH + 1)]
        return next((timing for timing in reversed(choices) if timing.rate_hz >= _GOOD_RATE_HZ), choices[0])

    @property
    def full_duty(self) -> int:
        return (1 << self.depth) - 1

    @property
    def rate_hz(self) -> float:
        return 1 / (self._shortest_plane * self.full_duty)

    @property
    def periods_per_message(self) -> int:
        transfers = _MESSAGE_BYTES // (-(-self.frame_bytes // _TRANSFER_ALIGNMENT) * _TRANSFER_ALIGNMENT)
        return max(1, min((transfers - 1) // self.depth, int(_LONGEST_MESSAGE * self.rate_hz)))

    @property
    def _shortest_plane(self) -> float:
        return self.frame_bytes * 8 / self.speed_hz + _CS_GAP

    def message(self, planes: Sequence[int], rest: int) -> list[Transfer]:
        """Whole periods of the planes, least significant first, and then `rest`, which stays latched."""
        periods = self.periods_per_message
        frames = [plane.to_bytes(self.frame_bytes) for plane in planes] * periods + [rest.to_bytes(self.frame_bytes)]
        seconds = [self._shortest_plane * (1 << bit) - _CS_GAP for bit in range(self.depth)]
        speeds = [self.speed_hz] + [round(self.frame_bytes * 8 / time) for time in seconds] * periods
        return list(map(Transfer, frames, speeds))
