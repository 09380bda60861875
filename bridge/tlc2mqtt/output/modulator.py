"""A driver with PWM between its calls."""

from collections.abc import Callable
from typing import cast

from tlc2mqtt.bus.ports import Ports
from tlc2mqtt.bus.pwm import PwmTiming
from tlc2mqtt.bus.shift import SpiBus, bus_over
from tlc2mqtt.chips.chip import Hardware
from tlc2mqtt.chips.driver import Frame
from tlc2mqtt.chips.faults import Scan
from tlc2mqtt.output.planes import Plan, Planner


class Modulator:
    """Between messages the pulsed channels are dark, so a delay or a death never leaves a dim LED bright."""

    def __init__(self, hardware: Hardware, timing: PwmTiming, ports: Ports) -> None:
        self.play: Callable[[], None] | None = None  # one message; None while nothing is pulsed
        self._timing = timing
        self._bus = cast(SpiBus, bus_over(ports, hardware.wiring))
        self._driver = hardware.chip.driver(self._bus, hardware)

    async def start(self, plan: Plan) -> None:
        await self._driver.start(plan.currents, plan.pulsed)
        self._prepare(plan)

    async def write(self, plan: Plan) -> None:
        await self._driver.write(plan.currents, plan.pulsed)
        self._prepare(plan)

    async def scan(self) -> Scan:
        return await self._driver.scan()

    async def stop(self) -> None:
        self.play = None
        await self._driver.stop()

    def _prepare(self, plan: Plan) -> None:
        steady = plan.planes[0] & ~plan.pulsed
        self.play = self._bus.prepare(self._timing.message(plan.planes, steady)) if plan.pulsed else None


class SimulatedPwmOutput:
    """A simulator keeps its own time, so one message after each change shows it the mean levels."""

    def __init__(self, hardware: Hardware, timing: PwmTiming, ports: Ports) -> None:
        self._planner = Planner(hardware, timing)
        self._modulator = Modulator(hardware, timing, ports)
        self._ports = ports
        self.stop = self._modulator.stop

    async def start(self, frame: Frame) -> None:
        await self._modulator.start(self._planner.plan(frame))
        self._show()

    async def write(self, frame: Frame) -> None:
        await self._modulator.write(self._planner.plan(frame))
        self._show()

    async def scan(self) -> Scan:
        scan = await self._modulator.scan()
        self._show()
        return scan

    async def close(self) -> None:
        self._ports.close()

    def _show(self) -> None:
        if self._modulator.play:
            self._modulator.play()
