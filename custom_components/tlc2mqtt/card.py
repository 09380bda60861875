"""Serves the dashboard card, and tells it what the light entities cannot: their wiring and its health."""

import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http import StaticPathConfig  # type: ignore[attr-defined]
from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import websocket_command
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from .bridge import Bridge
from .const import CHANGED, DOMAIN
from .entities import entity_id_of, name_of
from .layout import Chain
from .problems import find_problems

_FILE = Path(__file__).parent / "frontend" / "tlc2mqtt-card.js"
_URL = f"/{DOMAIN}/{_FILE.name}"


async def register_card(hass: HomeAssistant) -> None:
    await hass.http.async_register_static_paths([StaticPathConfig(_URL, str(_FILE))])
    # Browsers cache the file for a month, so its address changes with its content.
    checksum = zlib.crc32(await hass.async_add_executor_job(_FILE.read_bytes))
    add_extra_js_url(hass, f"{_URL}?v={checksum:x}")
    async_register_command(hass, _subscribe)


@websocket_command({"type": f"{DOMAIN}/subscribe"})
@callback
def _subscribe(hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]) -> None:
    sent = None

    @callback
    def send() -> None:
        nonlocal sent
        chains = [
            _describe(entry.entry_id, entry.runtime_data, chain)
            for entry in hass.config_entries.async_loaded_entries(DOMAIN)
            for chain in entry.runtime_data.chains
        ]
        if chains != sent:
            sent = chains
            connection.send_event(message["id"], {"chains": chains})

    connection.subscriptions[message["id"]] = async_dispatcher_connect(hass, CHANGED, send)
    connection.send_result(message["id"])
    send()


def _describe(entry_id: str, bridge: Bridge, chain: Chain) -> dict[str, Any]:
    health = bridge.health(chain)
    return {
        "layout": {
            "entry_id": entry_id,
            "bridge": bridge.id,
            "id": chain.id,
            "name": chain.name,
            "model": chain.chip.upper(),
            "count": chain.count,
            "testable": chain.link,
            "lights": [
                {
                    "entity_id": entity_id_of(bridge.hass, light),
                    "name": name_of(bridge.hass, light),
                    "channels": light.channels,
                    "roles": light.roles,
                }
                for light in chain.lights
            ],
        },
        "health": asdict(health),
        "problems": [
            {
                "fault": problem.fault,
                "scope": problem.scope,
                "chips": problem.chips,
                "lights": [{"name": name_of(bridge.hass, hit.light), "outputs": hit.outputs} for hit in problem.hits],
            }
            for problem in find_problems(chain, health)
        ],
    }
