"""A driver and the ports under it, in this process."""

from typing import Protocol

from tlc2mqtt.bus.ports import Ports
from tlc2mqtt.bus.shift import bus_over
from tlc2mqtt.chips.chip import Hardware
from tlc2mqtt.chips.driver import Frame
from tlc2mqtt.chips.faults import Scan


class Output(Protocol):
    """One chain's hardware, for one caller at a time. Any call but `close` may raise OSError."""

    async def start(self, frame: Frame) -> None: ...

    async def write(self, frame: Frame) -> None: ...

    async def scan(self) -> Scan: ...

    async def stop(self) -> None:
        """Turn the LEDs off."""

    async def close(self) -> None:
        """Release the hardware, and leave on the LEDs that can stay on."""


class Owner(Protocol):
    """What PWM, which runs between calls, needs of the chain."""

    @property
    def top_current(self) -> int:
        """The highest current step that the chain's limit allows."""

    def rewrite(self) -> None:
        """Call `write` soon, with every chip. It is also how a failure gets to be raised."""

    def count_late(self, periods: int) -> None: ...


class DirectOutput:
    def __init__(self, hardware: Hardware, ports: Ports) -> None:
        driver = hardware.chip.driver(bus_over(ports, hardware.wiring), hardware)
        self.start, self.write, self.scan, self.stop = driver.start, driver.write, driver.scan, driver.stop
        self._ports = ports

    async def close(self) -> None:
        self._ports.close()
