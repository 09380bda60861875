"""Opening the real devices that a chain is wired to."""

from tlc2mqtt.bus.gpio import GpiodPins, NoPins, RpiGpioPins
from tlc2mqtt.bus.ports import Gpio, Ports, Wiring
from tlc2mqtt.bus.spi import SpiDevice


def open_ports(wiring: Wiring) -> Ports:
    """Raises BusError."""
    spi = SpiDevice(wiring.spi) if wiring.spi else None
    try:
        return Ports(_open_gpio(wiring), spi)
    except OSError:
        if spi:
            spi.close()
        raise


def _open_gpio(wiring: Wiring) -> Gpio:
    if not wiring.pins:
        return NoPins()
    if wiring.gpio_library == "rpi-gpio":
        return RpiGpioPins(wiring.pins)
    return GpiodPins(wiring.pins, wiring.gpio_device)
