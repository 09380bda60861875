import shutil
from pathlib import Path

from fake_bridge import fire
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_mock_service


async def test_only_a_raised_fault_notifies_and_the_phone_gets_it_as_plain_text(hass, mqtt_mock, tmp_path):
    shutil.copytree(Path(__file__).parents[2] / "config/blueprints", tmp_path / "blueprints")
    hass.config.config_dir = str(tmp_path)
    use = {"path": "tlc2mqtt/fault_notification.yaml", "input": {"notifiers": ["notify.phone"]}}
    assert await async_setup_component(hass, "automation", {"automation": {"use_blueprint": use}})
    shown = async_mock_service(hass, "persistent_notification", "create")
    sent = async_mock_service(hass, "notify", "send_message")

    event = {"fault": "open", "chain": "shelf", "chip": 0, "channels": [3], "message": "Open *Desk*"}
    for event_type in ("raised", "cleared"):
        fire(hass, "tlc2mqtt/main/event", {"event_type": event_type, **event})
    await hass.async_block_till_done()

    assert [call.data["message"] for call in shown] == [r"Open \*Desk\*"]
    assert [call.data for call in sent] == [{"entity_id": ["notify.phone"], "message": "Open *Desk*"}]
