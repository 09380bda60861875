"""Adds a bridge, when it announces itself or when the user asks."""

from asyncio import sleep
from typing import Any

import probatio
from homeassistant.components import mqtt
from homeassistant.components.mqtt.models import ReceiveMessage
from homeassistant.config_entries import ConfigFlow, ConfigFlowResult
from homeassistant.core import callback
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo

from .const import CONF_BRIDGE_ID, DISCOVERY, DOMAIN
from .layout import NewerVersionError, parse_layout
from .text import escape_markdown

LISTEN = 2.0  # seconds; MQTT does not say when the last retained message has come


class BridgeFlow(ConfigFlow, domain=DOMAIN):
    # An entry stores {"bridge_id": id} and nothing else: the rest is announced, so it cannot go out of date.
    VERSION = 1
    MINOR_VERSION = 1

    def __init__(self) -> None:
        self._names: dict[str, str] = {}  # of the bridges on offer, by id

    async def async_step_mqtt(self, discovery_info: MqttServiceInfo) -> ConfigFlowResult:
        if not discovery_info.payload:
            self._withdraw_offer(discovery_info.topic.rpartition("/")[2])
            return self.async_abort(reason="no_bridges")
        try:
            layout = parse_layout(discovery_info.topic, discovery_info.payload)
        except NewerVersionError:
            return self.async_abort(reason="newer_version")
        except ValueError:
            return self.async_abort(reason="invalid_announcement")
        await self.async_set_unique_id(layout.id)
        self._abort_if_unique_id_configured()
        self._names = {layout.id: layout.name}
        self.context["title_placeholders"] = {"name": layout.name}
        return await self.async_step_confirm()

    async def async_step_confirm(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        ((bridge_id, name),) = self._names.items()
        if user_input is not None:
            return await self._add(bridge_id)
        self._set_confirm_only()
        return self.async_show_form(step_id="confirm", description_placeholders={"name_md": escape_markdown(name)})

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        if user_input is not None:
            return await self._add(user_input[CONF_BRIDGE_ID])
        if not await mqtt.async_wait_for_mqtt_client(self.hass):
            return self.async_abort(reason="no_mqtt")
        too_new = await self._listen()
        if not self._names:
            return self.async_abort(reason="newer_version" if too_new else "no_bridges")
        choices = {bridge_id: f"{name} ({bridge_id})" for bridge_id, name in sorted(self._names.items())}
        field = probatio.Required(CONF_BRIDGE_ID, default=next(iter(choices)))
        return self.async_show_form(step_id="user", data_schema=probatio.Schema({field: probatio.In(choices)}))

    async def _add(self, bridge_id: str) -> ConfigFlowResult:
        await self.async_set_unique_id(bridge_id, raise_on_progress=False)
        self._abort_if_unique_id_configured()
        return self.async_create_entry(title=self._names[bridge_id], data={CONF_BRIDGE_ID: bridge_id})

    async def _listen(self) -> bool:
        """Collect the bridges that have no entry yet, and tell whether any was too new to read."""
        too_new = False
        added = self._async_current_ids(include_ignore=False)

        @callback
        def on_message(message: ReceiveMessage) -> None:
            nonlocal too_new
            try:
                layout = parse_layout(message.topic, message.payload)
            except ValueError as error:
                too_new |= isinstance(error, NewerVersionError)
                return
            if layout.id not in added:
                self._names[layout.id] = layout.name

        unsubscribe = await mqtt.async_subscribe(self.hass, f"{DISCOVERY}/+", on_message, encoding=None)
        try:
            await sleep(LISTEN)
        finally:
            unsubscribe()
        return too_new

    def _withdraw_offer(self, bridge_id: str) -> None:
        for flow in self._async_in_progress(match_context={"unique_id": bridge_id}):
            self.hass.config_entries.flow.async_abort(flow["flow_id"])
