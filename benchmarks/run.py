"""A contestant from its start to its end, and the commands that are timed."""

import json
import time
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from typing import Generic, Self, TypeVar

from benchmarks.contestants import Bridge, Contestant
from benchmarks.probe import Probe, encode
from benchmarks.processes import stop

C = TypeVar("C", bound=Contestant, covariant=True)
Command = tuple[int, bytes]  # light and payload
_START_SECONDS = 60


def light_command(brightness: int, transition: float = 0) -> bytes:
    command = {"state": "ON", "brightness": brightness} if brightness else {"state": "OFF"}
    return json.dumps(command | ({"transition": transition} if transition else {})).encode()


class Run(Generic[C]):
    def __init__(self, contestant: C) -> None:
        self.contestant = contestant
        self.lights = range(len(contestant.set_topics))
        self._lit = [False for _ in self.lights]

    def __enter__(self) -> Self:
        contestant = self.contestant
        with ExitStack() as stack:
            self.probe = stack.enter_context(Probe(contestant.port, contestant.availability, contestant.state_filter))
            began = time.perf_counter()
            contestant.start()
            stack.callback(stop, contestant.process)
            self.pid = contestant.process.pid
            self._wait_for_answer(began + _START_SECONDS)
            self.start_seconds = time.perf_counter() - began
            self.probe.drain(0.1)
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def send(self, commands: Sequence[Command], seconds: float = 30) -> float:
        """In one write. Returns the seconds until all have been answered."""
        contestant = self.contestant
        packets = encode((contestant.set_topics[light], payload) for light, payload in commands)
        return self.probe.exchange(packets, [contestant.state_topics[light] for light, _ in commands], seconds)

    def toggle(self, lights: Iterable[int]) -> float:
        """As `send`. Each command changes its light, so none is free."""
        commands = []
        for light in lights:
            self._lit[light] = not self._lit[light]
            commands.append((light, self.contestant.payloads[self._lit[light]]))
        return self.send(commands)

    def _wait_for_answer(self, deadline: float) -> None:
        contestant, online = self.contestant, False
        while contestant.process.poll() is None and time.perf_counter() < deadline:
            online = online or any(topic == contestant.availability for topic, _ in self.probe.messages(1))
            if online:
                with suppress(TimeoutError):  # mqtt-io says that it runs before it has subscribed.
                    self.send([(self.lights[-1], contestant.payloads[0])], seconds=0.02)
                    return
        raise TimeoutError(f"{type(contestant).__name__} never answered. Its log:\n{contestant.log()}")


def require_health(run: Run[Bridge]) -> None:
    """A scan that finds a broken link or a fault takes other paths than those that are meant to be timed."""
    bridge = run.contestant
    with Probe(bridge.port, f"{bridge.base}/+/status", f"{bridge.base}/+/+/faults") as probe:
        reports = [json.loads(payload) for _, payload in probe.messages(0.1)]
    for report in reports:
        faults = [value for key, value in report.items() if key not in ("link", "chips_found", "untested")]
        if report.get("link") == "broken" or any(faults):
            raise RuntimeError(f"The bridge finds fault with the stand-in: {report}")
