"""The entities that MQTT discovery made for a bridge's lights. Users may rename them, so nothing here is kept."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from .layout import Light


def entity_id_of(hass: HomeAssistant, light: Light) -> str | None:
    return er.async_get(hass).async_get_entity_id("light", "mqtt", light.unique_id)


def name_of(hass: HomeAssistant, light: Light) -> str:
    """A name given in Home Assistant wins over the bridge's."""
    entity_id = entity_id_of(hass, light)
    entry = er.async_get(hass).async_get(entity_id) if entity_id else None
    return entry.name if entry and entry.name else light.name
