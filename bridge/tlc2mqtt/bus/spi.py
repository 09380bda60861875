"""Hardware SPI through spidev."""

import ctypes
import fcntl
import struct
from collections.abc import Callable, Sequence

from tlc2mqtt.bus.ports import BusError, SpiSettings, Transfer

# struct spi_ioc_transfer: tx_buf, rx_buf, len, speed_hz, delay_usecs, bits_per_word, cs_change, padding
_TRANSFER = struct.Struct("=QQIIHBB4x")
_SPI_IOC_MESSAGE = 0x40006B00  # The size of the transfers goes in from bit 16.


class SpiDevice:
    def __init__(self, settings: SpiSettings) -> None:
        try:
            import spidev
        except ImportError:
            raise BusError('spidev is not installed. In the checkout, run: pip install ".[pi]"') from None
        self._speed_hz = settings.speed_hz
        self._device = spidev.SpiDev()
        path = settings.device
        try:
            self._device.open_path(path)
            self._device.max_speed_hz = settings.speed_hz  # It opens at 125 MHz on a Pi.
        except FileNotFoundError:
            raise BusError(
                f"{path} does not exist. Turn SPI on (sudo raspi-config nonint do_spi 0), or correct spi.device."
            ) from None
        except PermissionError:
            raise BusError(
                f"No permission to open {path}. Join the spi group (sudo usermod -aG spi $USER) and log in again."
            ) from None
        except OSError as error:
            self._device.close()
            raise BusError(f"{path} does not work as an SPI device ({error.strerror}). Correct spi.device.") from None

    def set_mode(self, mode: int) -> None:
        self._device.mode = mode

    def write(self, data: bytes) -> None:
        self._device.writebytes2(data)

    def exchange(self, data: bytes) -> bytes:
        # Not xfer2, which holds the GIL for as long as the wire takes.
        buffer = ctypes.create_string_buffer(data, len(data))
        address = ctypes.addressof(buffer)
        self._run(bytearray(_TRANSFER.pack(address, address, len(data), self._speed_hz, 0, 8, False)))
        return buffer.raw

    def prepare(self, transfers: Sequence[Transfer]) -> Callable[[], None]:
        buffer = ctypes.create_string_buffer(b"".join([transfer.data for transfer in transfers]))
        address = ctypes.addressof(buffer)
        message = bytearray()
        for number, (data, speed_hz) in enumerate(transfers, 1):
            # On the last transfer, cs_change would mean the opposite: leave CS low.
            message += _TRANSFER.pack(address, 0, len(data), speed_hz, 0, 8, number < len(transfers))
            address += len(data)

        def play(_keep_alive: object = buffer) -> None:
            self._run(message)

        return play

    def close(self) -> None:
        self._device.close()

    def _run(self, message: bytearray) -> None:
        fcntl.ioctl(self._device.fileno(), _SPI_IOC_MESSAGE | len(message) << 16, message)
