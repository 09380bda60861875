"""The diagnostics download. Nothing needs redacting: a bridge publishes no address and no credential."""

from dataclasses import asdict
from typing import Any

from homeassistant.core import HomeAssistant

from .bridge import BridgeEntry


async def async_get_config_entry_diagnostics(hass: HomeAssistant, entry: BridgeEntry) -> dict[str, Any]:
    bridge = entry.runtime_data
    return {
        "entry": dict(entry.data),
        "too_new": bridge.too_new,
        "layout": asdict(bridge.layout) if bridge.layout else None,
        "messages": bridge.messages,
    }
