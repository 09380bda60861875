"""Examining a freshly wired board: each finding with its likely cause and cure."""

import asyncio
import os
from collections.abc import AsyncIterator, Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from tlc2mqtt.chain import Chain
from tlc2mqtt.chips.chip import CHANNELS, Hardware
from tlc2mqtt.chips.faults import Fault
from tlc2mqtt.config.model import ChainConfig, Config
from tlc2mqtt.health.chip_health import Report
from tlc2mqtt.health.monitor import Link
from tlc2mqtt.lights.panel import Panel
from tlc2mqtt.mqtt.connection import Connection
from tlc2mqtt.mqtt.events import fault_event
from tlc2mqtt.mqtt.problems import BrokerError, address

_CURES = {
    Fault.OPEN: "Check that the LED is not reversed or broken, its solder joints, and for a short to ground.",
    Fault.SHORT: "Look for a solder bridge across the LED. If there is none, lower the LED supply's voltage.",
    Fault.LEAKAGE: "Clean off flux, and look for a bridge from the output to ground or to the next pin.",
    Fault.OPEN_OR_SHORT: "Check the LED's direction and joints, and that the output stays below 2.3 V when lit.",
    Fault.THERMAL_WARNING: "Lower the LED supply's voltage or the current, and check the thermal pad.",
    Fault.THERMAL_SHUTDOWN: "Switch off, and look for a short from an output to the LED supply.",
    Fault.IREF_SHORT: "Look for a solder bridge from IREF to ground.",
    Fault.OVERHEATED_OR_UNPOWERED: "Check the LED supply, the LEDs' direction, and whether the chip is hot.",
}
_CURES_IF_ALL_FAIL = {
    Fault.OPEN: "As all fail, check that the LED supply is on and shares its ground, and the LEDs' direction.",
    Fault.SHORT: "As all fail, the LED supply's voltage is probably too high: lower it, or raise short_threshold.",
}


class Verdict(StrEnum):
    OK = "ok"
    SKIPPED = "skip"
    FAILED = "FAIL"


class Finding(NamedTuple):
    verdict: Verdict
    text: str


class _Unheard:
    def frame_written(self, states: Sequence[object], chips: Iterable[int]) -> None:
        pass

    def health_changed(self) -> None:
        pass


async def examine(config: Config) -> AsyncIterator[Finding]:
    for chain in config.chains:
        for verdict, text in await _examine_chain(chain):
            yield Finding(verdict, f"Chain {chain.id}: {text}")
    yield _examine_state_file(config)
    yield await _examine_broker(config)


async def _examine_chain(config: ChainConfig) -> list[Finding]:
    chain = Chain(config, 0, Panel(config, {}), on_command=lambda: None)
    chain.listener = _Unheard()
    running = asyncio.create_task(chain.run())
    try:
        await chain.tried.wait()
        problem = chain.problem
        if chain.online and config.hardware.checks_link:
            tested: asyncio.Future[str | None] = asyncio.get_running_loop().create_future()
            chain.self_test(lambda problem: None if tested.done() else tested.set_result(problem))
            problem = await tested
    finally:
        chain.stop(keep_lit=False)
        await running
    if problem:
        return [Finding(Verdict.FAILED, problem)]
    opened = "it is simulated." if chain.simulator else "its devices and pins are free, and may be used."
    return [Finding(Verdict.OK, opened), *_results(config, chain.monitor.link, chain.monitor.reports)]


def _results(config: ChainConfig, link: Link | None, reports: list[Report]) -> Iterator[Finding]:
    hardware = config.hardware
    if not hardware.checks_link:
        yield Finding(Verdict.SKIPPED, "chips and LEDs cannot be tested as it is wired; see `tlc2mqtt check`.")
    elif not link or not link.ok:
        yield Finding(Verdict.FAILED, _link_problem(hardware, link.chips_found if link else None))
    else:
        yield Finding(Verdict.OK, f"found {hardware.count} × {hardware.chip}.")
        if not hardware.faults:
            yield Finding(Verdict.SKIPPED, "LEDs cannot be tested as it is wired; see `tlc2mqtt check`.")
        else:
            yield from _led_results(config, reports)


def _link_problem(hardware: Hardware, found: int | None) -> str:
    if found is None:
        return (
            "nothing came back, so no chips were counted. Check the chips' power and ground, the wires of SIN and "
            "SCLK, each SOUT to the next SIN and the last back to the Pi, and that chip names the right type."
        )
    if found == 0:
        return "found 0 chips: the data comes straight back. The return wire is on the Pi's output, not on SOUT."
    cure = f"Set count: {found}, or check that the return wire is on the last chip's SOUT."
    if hardware.chip.chaining_needs and found < hardware.count:
        cure += f" A {hardware.chip} whose BLANK is not wired counts as half a chip."
    return f"found {found} chips, but count is {hardware.count}. {cure}"


def _led_results(config: ChainConfig, reports: list[Report]) -> Iterator[Finding]:
    used = config.used()
    for chip, report in enumerate(reports):
        for fault, bits in report.raised.items():
            if bits:
                every_one = bits == used[chip] and bits.bit_count() > 1
                cure = _CURES_IF_ALL_FAIL.get(fault, _CURES[fault]) if every_one else _CURES[fault]
                event = fault_event(config, chip, fault, bits, raised=True)
                channels = f" (channel {', '.join(map(str, event['channels']))})" if event["channels"] else ""
                yield Finding(Verdict.FAILED, f"{event['message']}{channels}. {cure}")
    untested = sum(report.untested.bit_count() for report in reports) if reports else len(used) * CHANNELS
    if untested:
        yield Finding(Verdict.FAILED, f"{untested} LEDs gave no steady result. Mend the rest, then try again.")
    elif not any(any(report.raised.values()) for report in reports):
        yield Finding(Verdict.OK, f"all {sum(mask.bit_count() for mask in used)} LEDs passed.")


def _examine_state_file(config: Config) -> Finding:
    path = config.state_file.absolute()
    folder = next(parent for parent in path.parents if os.path.lexists(parent))
    if os.path.isdir(folder) and os.access(folder, os.W_OK) and not os.path.isdir(path):  # noqa: PTH112 - never raises
        return Finding(Verdict.OK, f"The state file {path} can be written.")
    return Finding(Verdict.FAILED, f"The state file {path} cannot be written. Set state_file to a place that can.")


async def _examine_broker(config: Config) -> Finding:
    connection = Connection(config.mqtt, f"tlc2mqtt-doctor-{os.urandom(4).hex()}", lambda *_: None)
    try:
        await connection.open()
        await connection.disconnect()
    except BrokerError as error:
        return Finding(Verdict.FAILED, str(error))
    finally:
        connection.abort()
    return Finding(Verdict.OK, f"The broker at {address(config.mqtt)} accepts the login.")
