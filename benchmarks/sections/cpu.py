"""What a fade costs, and what doing nothing costs."""

import time
from collections.abc import Iterator
from contextlib import ExitStack

from benchmarks.board import Chain
from benchmarks.contestants import Bridge
from benchmarks.figures import Figure
from benchmarks.lab import Lab
from benchmarks.processes import CpuMeter
from benchmarks.run import Run, light_command, require_health

_FADE_SECONDS = 4
_SCAN_SECONDS = 10  # the default interval
_IDLE_CHAINS = {
    "TLC5924": Chain(5924, 64),
    "TLC5929": Chain(5929, 64),
    "bit-banged TLC5926": Chain(5926, 64, speed_hz=None),
}


def fade(lab: Lab) -> Iterator[Figure]:
    """All 1,024 lights of 64 TLC5924s fading at once."""
    for megahertz in (16, 1):
        with Run(Bridge(lab, Chain(5924, 64, megahertz * 1_000_000))) as run:
            meters = run.contestant.meters
            # Each light has a path of its own, so that every frame differs from the last.
            run.send([(light, light_command(1 + light % 61)) for light in run.lights])
            run.send([(light, light_command(255 - light % 59, _FADE_SECONDS)) for light in run.lights])
            frames, began, cpu = meters.current_frames, time.monotonic(), CpuMeter(run.pid)
            time.sleep(_FADE_SECONDS - 0.5)
            rate, percent = (meters.current_frames - frames) / (time.monotonic() - began), cpu.percent()
        name = f"Fade of 1,024 lights, SPI at {megahertz} MHz"
        yield Figure(name, rate, "frames/s", least=60)
        yield Figure(f"{name}, CPU", percent, "% of a core", most=50)


def idle(lab: Lab) -> Iterator[Figure]:
    """1,024 lights, half of them lit, with scans at the default interval."""
    seconds = lab.repeats(3) * _SCAN_SECONDS  # Whole intervals hold the same number of scans wherever they begin.
    with ExitStack() as stack:
        runs = [stack.enter_context(Run(Bridge(lab, chain))) for chain in _IDLE_CHAINS.values()]
        for run in runs:
            run.toggle(run.lights[::2])
        time.sleep(2.5)  # for the state files
        meters = [CpuMeter(run.pid) for run in runs]
        time.sleep(seconds)
        for name, percent in zip(_IDLE_CHAINS, [meter.percent() for meter in meters], strict=True):
            yield Figure(f"Idle with scans, 64 × {name}", percent, "% of a core", f"over {seconds} s", most=0.5)
        for run in runs:
            require_health(run)
