"""The process that owns a PWM chain's hardware, away from the bridge's GIL and garbage collector.

It reads pickled (call, argument) pairs from standard input and answers on standard output. When the input
ends unannounced, the bridge has died, and the LEDs are turned off.
"""

import asyncio
import gc
import os
import pickle
import select
import signal
import sys
import time
from contextlib import suppress
from typing import Any

from tlc2mqtt.bus.devices import open_ports
from tlc2mqtt.bus.pwm import PwmTiming
from tlc2mqtt.output.modulator import Modulator

_PRIORITY = 10
_LATE_REPORT_SECONDS = 10.0


class Player:
    def __init__(self, modulator: Modulator, timing: PwmTiming) -> None:
        self._modulator = modulator
        self._timing = timing
        self._due: float | None = None  # when the message that plays next should end
        self._late = 0
        self._reported_at = 0.0

    def play_until_asked(self) -> None:
        rate, periods = self._timing.rate_hz, self._timing.periods_per_message
        while play := self._modulator.play:
            play()
            now = time.monotonic()
            if self._due:
                self._late += max(0, int((now - self._due) * rate))
            self._due = now + periods / rate
            if self._late and now - self._reported_at >= _LATE_REPORT_SECONDS:
                self._report(now)
            if select.select([sys.stdin], [], [], 0)[0]:
                return
        self._due = None
        if self._late:
            self._report(time.monotonic())

    def _report(self, now: float) -> None:
        answer("late", self._late)
        self._late, self._reported_at = 0, now


def answer(kind: str, value: object) -> None:
    data = pickle.dumps((kind, value))
    sys.stdout.buffer.write(len(data).to_bytes(4) + data)
    sys.stdout.buffer.flush()


def request() -> Any:
    """The bridge waits for each answer, so there is never a second request hidden in the buffer."""
    return pickle.load(sys.stdin.buffer)


async def serve() -> None:
    _, (hardware, timing) = request()
    modulator = Modulator(hardware, timing, open_ports(hardware.wiring))
    player = Player(modulator, timing)
    calls: dict[str, Any] = {name: getattr(modulator, name) for name in ("start", "write", "scan", "stop")}
    gc.freeze()
    with suppress(PermissionError):  # The service file grants it.
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(_PRIORITY))
    try:
        answer("done", None)
        while (call := request())[0] != "close":
            answer("done", await calls[call[0]](*call[1]))
            player.play_until_asked()
    except BaseException:
        with suppress(OSError):
            await modulator.stop()
        raise


def main() -> None:
    signal.signal(signal.SIGHUP, signal.SIG_IGN)  # A reload is the bridge's business.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        asyncio.run(serve())
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        os._exit(0)  # Nobody reads the output any more, so flushing it would fail.
    except OSError as error:
        answer("failed", error)


if __name__ == "__main__":
    main()
