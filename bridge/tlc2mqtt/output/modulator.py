"""A driver with PWM between its calls."""

from collections.abc import Callable, Coroutine
from typing import Any, TypeVar, cast

from tlc2mqtt.bus.ports import Ports, Spi
from tlc2mqtt.bus.pwm import PwmTiming
from tlc2mqtt.bus.shift import SpiBus
from tlc2mqtt.chips.chip import Hardware
from tlc2mqtt.chips.driver import Frame
from tlc2mqtt.chips.faults import Scan
from tlc2mqtt.output.direct import Owner
from tlc2mqtt.output.planes import Plan, Planner

T = TypeVar("T")


class Modulator:
    """Between messages the pulsed channels are dark, so a delay or a death never leaves a dim LED bright."""

    def __init__(self, hardware: Hardware, timing: PwmTiming, ports: Ports) -> None:
        self.play: Callable[[], None] | None = None  # one message; None while nothing is pulsed
        self.with_the_bus: Callable[[Callable[[], Any]], Any] = lambda job: job()  # A player has to make way.
        self._timing = timing
        self._bus = SpiBus(ports.gpio, cast(Spi, ports.spi), latch_on_cs=True)
        self._driver = hardware.chip.driver(self._bus, hardware)
        self._steady = 0

    def start(self, plan: Plan) -> None:
        self._drive(self._driver.start(plan.currents, plan.pulsed), self._prepare(plan))

    def write(self, plan: Plan) -> None:
        was_steady, play = self._steady, self._prepare(plan)
        if self._driver.stage(plan.currents, plan.pulsed) or not (self.play and play):
            self._drive(self._driver.write_staged(was_steady), play)
        else:
            self.play = play  # The messages carry the whole change, so they need not pause.

    def scan(self) -> Scan:
        return self._drive(self._driver.scan(), self.play)

    def stop(self) -> None:
        self._drive(self._driver.stop(), None)

    def _prepare(self, plan: Plan) -> Callable[[], None] | None:
        self._steady = steady = plan.planes[0] & ~plan.pulsed
        return self._bus.prepare(self._timing.message(plan.planes, steady)) if plan.pulsed else None

    def _drive(self, call: Coroutine[Any, Any, T], then_play: Callable[[], None] | None) -> T:
        def job() -> Any:
            self.play = None
            try:
                while True:  # This bus blocks, so the driver only ever pauses to offer a turn, and needs no loop.
                    call.send(None)
            except StopIteration as end:
                self.play = then_play
                return end.value

        return cast(T, self.with_the_bus(job))


class SimulatedPwmOutput:
    """A simulator keeps its own time, so one message after each change shows it the mean levels."""

    def __init__(self, hardware: Hardware, timing: PwmTiming, owner: Owner, ports: Ports) -> None:
        self._planner = Planner(hardware, timing, owner)
        self._modulator = Modulator(hardware, timing, ports)
        self._ports = ports

    async def start(self, frame: Frame) -> None:
        self._modulator.start(self._planner.plan(frame))
        self._show()

    async def write(self, frame: Frame) -> None:
        self._modulator.write(self._planner.plan(frame))
        self._show()

    async def scan(self) -> Scan:
        scan = self._modulator.scan()
        self._show()
        return scan

    async def stop(self) -> None:
        self._modulator.stop()

    async def close(self) -> None:
        self._ports.close()

    def _show(self) -> None:
        if self._modulator.play:
            self._modulator.play()
