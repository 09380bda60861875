import pytest
from fake_bridge import FakeBridge

import custom_components  # noqa: F401  Imported first, or the plugin's own package of this name wins.


@pytest.fixture(autouse=True)
def _custom_integrations(enable_custom_integrations):
    """Let Home Assistant find the companion."""


@pytest.fixture
def expected_lingering_timers():
    return True  # The mock MQTT client leaves one.


@pytest.fixture
async def bridge(hass, mqtt_mock):
    return await FakeBridge(hass, mqtt_mock).add()
