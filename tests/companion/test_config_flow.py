import json

import pytest
from fake_bridge import announcement, chain, fire
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo

from custom_components.tlc2mqtt import config_flow

TOPIC = "tlc2mqtt/discovery/main"


def discover(hass, payload):
    text = json.dumps(payload) if isinstance(payload, dict) else payload
    info = MqttServiceInfo(TOPIC, text, 0, True, "tlc2mqtt/discovery/+", 0)
    return hass.config_entries.flow.async_init("tlc2mqtt", context={"source": "mqtt"}, data=info)


@pytest.fixture
def add_by_hand(hass, monkeypatch):
    async def run(*announcements):
        async def replay(_):
            for each in announcements:
                fire(hass, f"tlc2mqtt/discovery/{each['id']}", each, retain=True)

        monkeypatch.setattr(config_flow, "sleep", replay)
        return await hass.config_entries.flow.async_init("tlc2mqtt", context={"source": "user"})

    return run


async def test_an_announced_bridge_is_offered_and_stored_by_its_id(hass, mqtt_mock):
    form = await discover(hass, announcement(name="*Shop*", later_key=1))
    assert form["description_placeholders"]["name_md"] == r"\*Shop\*"
    entry = (await hass.config_entries.flow.async_configure(form["flow_id"], {}))["result"]
    assert (entry.title, entry.unique_id, entry.data) == ("*Shop*", "main", {"bridge_id": "main"})
    assert (entry.version, entry.minor_version) == (1, 1)


async def test_a_bridge_gets_one_entry(hass, bridge):
    assert (await discover(hass, announcement(name="Renamed")))["reason"] == "already_configured"


@pytest.mark.parametrize(
    "payload",
    [
        "{",
        "[]",
        "null",
        {"version": 1},
        announcement(version="1"),
        announcement(id="other"),
        announcement(base="leds/#"),
        announcement(chains=[None]),
        announcement(chain(id="a/b")),
        announcement({**chain(), "count": 1}),
        announcement({**chain(), "count": 10**9}),
    ],
)
async def test_a_malformed_announcement_is_not_offered(hass, mqtt_mock, payload):
    assert (await discover(hass, payload))["reason"] == "invalid_announcement"


async def test_a_newer_announcement_is_not_offered(hass, mqtt_mock):
    assert (await discover(hass, {"version": 2}))["reason"] == "newer_version"


async def test_forgetting_a_bridge_withdraws_its_offer(hass, mqtt_mock):
    await discover(hass, announcement())
    await discover(hass, "")
    assert hass.config_entries.flow.async_progress() == []


async def test_by_hand_only_readable_bridges_without_an_entry_are_listed(hass, bridge, add_by_hand):
    form = await add_by_hand(announcement(), announcement(bridge="attic"), {"id": "junk"})
    assert list(form["data_schema"].schema["bridge_id"].container) == ["attic"]
    result = await hass.config_entries.flow.async_configure(form["flow_id"], {"bridge_id": "attic"})
    assert result["data"] == {"bridge_id": "attic"}


async def test_by_hand_an_empty_list_says_why(mqtt_mock, add_by_hand):
    assert (await add_by_hand())["reason"] == "no_bridges"
    assert (await add_by_hand(announcement(version=2)))["reason"] == "newer_version"


async def test_by_hand_mqtt_must_be_set_up_first(add_by_hand):
    assert (await add_by_hand())["reason"] == "no_mqtt"
