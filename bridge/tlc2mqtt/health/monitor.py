"""The health of one chain: its link, each chip's faults, and each chip's protection."""

from typing import NamedTuple

from tlc2mqtt.chips.chip import ON_OFF
from tlc2mqtt.chips.faults import Fault, Scan
from tlc2mqtt.config.model import ChainConfig
from tlc2mqtt.health.chip_health import ChipHealth, Report
from tlc2mqtt.health.flapping import FlapGuard
from tlc2mqtt.health.protection import Protection


class Link(NamedTuple):
    ok: bool
    chips_found: int | None


class Monitor:
    def __init__(self, chain: ChainConfig) -> None:
        hardware = chain.hardware
        self.link: Link | None = None  # None until the chain has been checked
        self.reports: list[Report] = []  # empty until faults have been read
        self.protecting = False
        self._count = hardware.count
        self._checks_link = hardware.checks_link
        self._confirmed_link: Link | None = None
        self._link_guard = FlapGuard()
        self._chips = [ChipHealth(hardware.faults, used) for used in chain.used() if hardware.faults]
        self._has_read = False
        can_dim, shuts_down = hardware.levels != ON_OFF, hardware.chip.shuts_itself_down
        self.protections = [
            Protection(chain.thermal_derate, can_dim=can_dim, shuts_itself_down=shuts_down)
            for _ in range(hardware.count if Fault.THERMAL_WARNING in hardware.faults else 0)
        ]

    def reconfigure(self, chain: ChainConfig) -> None:
        """Take new settings for the same hardware, and keep what is known of it."""
        for health, used in zip(self._chips, chain.used(), strict=False):
            health.used = used
        for protection in self.protections:
            protection.derate = chain.thermal_derate

    def is_news(self, scan: Scan) -> bool:
        """Whether the scan differs from what is known, and so needs a second one at once."""
        if self._checks_link and self._link(scan) != self._confirmed_link:
            return True
        if scan.readings and not self._has_read:
            return True
        return any(health.is_news(reading) for health, reading in zip(self._chips, scan.readings, strict=False))

    def confirm(self, first: Scan, second: Scan) -> None:
        """Take whatever two scans agree on."""
        link = self._link(second)
        if link.ok == self._link(first).ok:
            # On a noisy wire the count may differ each time; that is one broken link, not a stream of changes.
            self._confirmed_link = link if first.chips_found == second.chips_found else Link(False, None)
        for health, one, other in zip(self._chips, first.readings, second.readings, strict=False):
            health.confirm(one, other)
            self._has_read = True

    def conclude(self, now: float) -> None:
        """Bring the link, the reports and the protection up to date after a scan."""
        if link := self._confirmed_link:
            held_broken = self._link_guard.update(not link.ok, now) and link.ok
            self.link = self.link if held_broken else link
        if self._has_read:
            self.reports = [health.report(now) for health in self._chips]
        for protection, health in zip(self.protections, self._chips, strict=False):
            protection.update(bool(health.confirmed[Fault.THERMAL_WARNING]), now)
        self.protecting = not all(protection.idle for protection in self.protections)

    def forgive(self) -> None:
        """Stop holding faults that flapped. Someone who runs a self-test wants to know how things are now."""
        self._link_guard.forgive()
        for health in self._chips:
            health.forgive()

    def _link(self, scan: Scan) -> Link:
        return Link(scan.chips_found == self._count, scan.chips_found)
