"""A running chain: the one task that owns its hardware, writes its frames and scans it."""

import asyncio
import logging
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Protocol

from tlc2mqtt.bus.ports import BusError
from tlc2mqtt.config.model import ChainConfig
from tlc2mqtt.health.monitor import Monitor
from tlc2mqtt.health.protection import Stage
from tlc2mqtt.lights.dimmer import Change
from tlc2mqtt.lights.panel import Panel
from tlc2mqtt.lights.state import Command, CommandError
from tlc2mqtt.output.direct import Output
from tlc2mqtt.output.opening import open_output, simulator_for

_LOG = logging.getLogger(__name__)
_FRAME_SECONDS = 1 / 64
_HOT_SCAN_SECONDS = 2.0  # so that protection keeps its stated times
_RAMP_FRAME_SECONDS = 0.1
_FIRST_RETRY, _LAST_RETRY = 0.25, 5.0
_MOST_WAITING_TESTS = 16


class Listener(Protocol):
    def frame_written(self, states: Sequence[Change], chips: Iterable[int]) -> None:
        """The chips now have these states, and these chips' levels changed."""

    def health_changed(self) -> None:
        """The bus, the link, a fault, the protection or the count of late periods may have changed."""


class Chain:
    listener: Listener

    def __init__(self, config: ChainConfig, interval: float, panel: Panel, on_command: Callable[[], None]) -> None:
        self.config = config
        self.panel = panel
        self.monitor = Monitor(config)
        self.simulator = simulator_for(config.hardware)
        self.online = False
        self.problem: str | None = None  # why the bus fails
        self.late_periods = 0
        self.tried = asyncio.Event()  # set once the first start and scan have succeeded or failed
        self._interval = interval
        self._on_command = on_command
        self._loop = asyncio.get_running_loop()
        self._wake = asyncio.Event()
        self._timer: asyncio.TimerHandle | None = None
        self._frame_at = self._scan_at = math.inf
        self._unreported: list[Change] = []
        self._tests: list[Callable[[str | None], None]] = []
        self._write_all = self._asleep = False
        self._stopping = self._keep_lit = False

    @property
    def top_current(self) -> int:
        return self.config.top_current

    def command(self, commands: Mapping[str, Command]) -> None:
        """Raises CommandError. Commands that come during a write share the next one."""
        changes = self.panel.apply(commands, self._loop.time())
        self._on_command()
        if self.online:
            self._unreported += changes
            self._wake.set()

    def self_test(self, done: Callable[[str | None], None]) -> None:
        """`done` gets None once the monitor has the results, or else the reason why the test did not run."""
        if not self.config.hardware.checks_link:
            raise CommandError(f"Chain {self.config.id} has no diagnostics; `tlc2mqtt check` says what it lacks.")
        if not self.online:
            raise CommandError(f"Chain {self.config.id} is offline. {self.problem or ''}".strip())
        if len(self._tests) >= _MOST_WAITING_TESTS:
            raise CommandError(f"{_MOST_WAITING_TESTS} self-tests are waiting already.")
        self._tests.append(done)
        self._wake.set()

    def reconfigure(self, config: ChainConfig, interval: float, panel: Panel) -> None:
        """Take new lights and limits for the same hardware, without restarting it."""
        self.config, self._interval, self.panel = config, interval, panel
        self.monitor.reconfigure(config)
        self.monitor.conclude(self._loop.time())
        self._scan_at = 0 if interval else math.inf
        self.rewrite()

    def rewrite(self) -> None:
        self._write_all = True
        self._wake.set()

    def count_late(self, periods: int) -> None:
        self.late_periods += periods
        self.listener.health_changed()

    def stop(self, *, keep_lit: bool) -> None:
        self._stopping, self._keep_lit = True, keep_lit
        self._wake.set()

    async def run(self) -> None:
        """Until `stop`. A failing bus takes the chain offline and is tried again."""
        retry = _FIRST_RETRY
        while not self._stopping:
            try:
                await self._drive(open_output(self.config.hardware, self.simulator, self))
            except OSError as error:
                retry = _FIRST_RETRY if self.online else min(retry * 2, _LAST_RETRY)
                self._go_offline(error)
                await self._sleep_until(self._loop.time() + retry)
            finally:
                self.tried.set()
        self._answer_tests(len(self._tests), f"Chain {self.config.id} was stopped.")

    async def _drive(self, output: Output) -> None:
        try:
            await output.start(self._whole_frame())
            if self._interval:
                await self._scan(output)
            self._go_online()
            while not self._stopping:
                await self._write(output)
                if self._tests:
                    await self._run_self_test(output)
                elif self._loop.time() >= self._scan_at:
                    await self._scan(output)
                else:
                    await self._sleep_until(min(self._frame_at, self._scan_at))
        finally:
            with suppress(OSError):  # After a failure too, as nothing guards the chips' temperature now.
                if not self._keep_lit:
                    await output.stop()
            await output.close()

    async def _write(self, output: Output) -> None:
        self._wake.clear()
        now = self._loop.time()
        states, self._unreported = self._unreported, []
        ramping = self._protect(now) if self.monitor.protecting else False
        frame = self._whole_frame() if self._write_all else self.panel.frame(now)
        if self.panel.moving:
            self._frame_at = (now // _FRAME_SECONDS + 1) * _FRAME_SECONDS  # A fixed grid, so delays do not add up.
        else:
            self._frame_at = now + _RAMP_FRAME_SECONDS if ramping else math.inf
        if frame:
            await output.write(frame)
        self.listener.frame_written(states, frame)

    def _whole_frame(self) -> Mapping[int, Sequence[int]]:
        self._write_all = False
        self._protect(self._loop.time())
        return self.panel.whole_frame(self._loop.time())

    def _protect(self, now: float) -> bool:
        """Pass the protection's factors to the lights, and say whether they are on the move."""
        for chip, protection in enumerate(self.monitor.protections):
            self.panel.derate(chip, protection.factor(now))
        return any(protection.ramping(now) for protection in self.monitor.protections)

    async def _scan(self, output: Output) -> None:
        scan = await output.scan()
        if self.monitor.is_news(scan):
            self.monitor.confirm(scan, await output.scan())
        now = self._loop.time()
        self.monitor.conclude(now)
        self._protect(now)
        if any(protection.stage(now) is not Stage.NORMAL or protection.hot for protection in self.monitor.protections):
            self._scan_at = now + min(self._interval or math.inf, _HOT_SCAN_SECONDS)
        else:
            self._scan_at = now + (self._interval or math.inf)
        self.listener.health_changed()

    async def _run_self_test(self, output: Output) -> None:
        waiting = len(self._tests)
        self.monitor.forgive()
        await self._scan(output)  # Leakage shows only on unlit channels.
        panel = self.panel
        panel.light_all(True)
        try:
            await self._write(output)
            await self._scan(output)
        finally:
            panel.light_all(False)
        await self._write(output)
        self._answer_tests(waiting, None)

    def _answer_tests(self, count: int, problem: str | None) -> None:
        answered, self._tests = self._tests[:count], self._tests[count:]
        for done in answered:
            done(problem)

    async def _sleep_until(self, deadline: float) -> None:
        """Or until woken. The timer is kept while its time stays the same, which it does for most commands."""
        if self._timer and self._timer.when() != deadline:
            self._timer.cancel()
            self._timer = None
        if not self._timer and deadline != math.inf:
            self._timer = self._loop.call_at(deadline, self._ring)
        if self._wake.is_set():
            await asyncio.sleep(0)
        self._asleep = True
        await self._wake.wait()
        self._asleep = False

    def _ring(self) -> None:
        self._timer = None
        if self._asleep:  # During a write it would add a frame, which would run into the next ring, and so on.
            self._wake.set()

    def _go_online(self) -> None:
        if self.problem:
            _LOG.info("Chain %s works again.", self.config.id)
        self.online, self.problem = True, None
        self._unreported = [(light, light.state) for light in self.panel.lights.values()]
        self.listener.health_changed()
        self.tried.set()

    def _go_offline(self, error: OSError) -> None:
        problem = str(error)
        if not isinstance(error, BusError):
            problem = f"The bus failed ({error.strerror or error}). See dmesg, and check that nothing else uses it."
        if problem != self.problem:
            _LOG.error("Chain %s is offline, and will be tried again: %s", self.config.id, problem)
        self.online, self.problem = False, problem
        self._unreported.clear()
        self._answer_tests(len(self._tests), problem)
        self.listener.health_changed()
        self.tried.set()
        if not self._stopping:
            self._wake.clear()
