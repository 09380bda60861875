"""Keeps Repairs in step with a bridge's problems."""

from collections.abc import Collection

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .bridge import Bridge
from .const import DOMAIN
from .entities import name_of
from .health import ChainHealth
from .layout import Chain
from .problems import Hit, Problem, find_problems
from .text import escape_markdown

LISTED = 16  # lights or chips that one issue names
_WARNINGS = ("leakage", "thermal_warning")  # The LEDs still work.


@callback
def update_issues(bridge: Bridge) -> None:
    wanted = []
    unknown = [] if bridge.heard else [f"{bridge.id}."]
    if bridge.too_new:
        wanted.append(f"{bridge.id}.newer_version")
        _create(bridge.hass, wanted[-1], "newer_version", ir.IssueSeverity.ERROR, {"bridge": bridge.id})
    for chain in bridge.chains:
        health, prefix = bridge.health(chain), f"{bridge.id}.{chain.id}."
        if chain.faults and len(health.chips) < chain.count:
            unknown.append(prefix)
        for problem in find_problems(chain, health):
            wanted.append(prefix + problem.key)
            key = f"{problem.fault}_many" if problem.scope == "many" else problem.fault
            severity = ir.IssueSeverity.WARNING if problem.fault in _WARNINGS else ir.IssueSeverity.ERROR
            _create(bridge.hass, wanted[-1], key, severity, _placeholders(bridge.hass, chain, health, problem))
    delete_issues(bridge.hass, bridge.id, wanted, tuple(unknown))


@callback
def delete_issues(
    hass: HomeAssistant, bridge_id: str, keep: Collection[str] = (), unknown: tuple[str, ...] = ()
) -> None:
    """Ignored issues stay while their chain's health is unknown, or each restart would bring them back to view."""
    for (domain, issue_id), issue in list(ir.async_get(hass).issues.items()):
        stale = domain == DOMAIN and issue_id.startswith(f"{bridge_id}.") and issue_id not in keep
        if stale and not (issue.dismissed_version and issue_id.startswith(unknown)):
            ir.async_delete_issue(hass, DOMAIN, issue_id)


def _create(hass: HomeAssistant, issue_id: str, key: str, severity: ir.IssueSeverity, words: dict[str, str]) -> None:
    ir.async_create_issue(
        hass, DOMAIN, issue_id, is_fixable=False, severity=severity, translation_key=key, translation_placeholders=words
    )


def _placeholders(hass: HomeAssistant, chain: Chain, health: ChainHealth, problem: Problem) -> dict[str, str]:
    """Titles are shown as text and descriptions as Markdown, so each name comes in both forms."""
    chips = ", ".join(map(str, problem.chips[:LISTED])) + (", …" if problem.chips[LISTED:] else "")
    place = f"{chain.name} chip{'s' if len(problem.chips) > 1 else ''} {chips}" if chips else chain.name
    words = {"place": place, "place_md": escape_markdown(place), "model": escape_markdown(chain.chip.upper())}
    if problem.scope == "chain":
        found = "none" if health.chips_found is None else str(health.chips_found)
        words |= {"expected": str(chain.count), "found": found}
    elif problem.scope == "light":
        name = name_of(hass, problem.hits[0].light)
        words |= {"light": name, "light_md": escape_markdown(name), "pins": _pins(problem.hits[0])}
    elif problem.scope == "many":
        lines = [
            f"- {escape_markdown(name_of(hass, hit.light))}: chip {hit.chip}, {_pins(hit)}"
            for hit in problem.hits[:LISTED]
        ]
        words["count"] = str(sum(len(hit.outputs) for hit in problem.hits))
        words["lights_md"] = "\n".join(lines) + ("\n- …" if problem.hits[LISTED:] else "")
    return words


def _pins(hit: Hit) -> str:
    return ", ".join(f"OUT{output}" for output in hit.outputs)
