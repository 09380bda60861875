import shutil
import subprocess
from pathlib import Path

import pytest
from paho.mqtt.client import topic_matches_sub

from tests.config.files import CHAINS, MQTT, load
from tlc2mqtt.mqtt.topics import Topics

CONFIG = Path(__file__).parents[2] / "config"


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd-analyze is not installed")
def test_systemd_accepts_the_unit():
    result = subprocess.run(
        ["systemd-analyze", "verify", "--man=no", CONFIG / "tlc2mqtt.service"],
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stderr
    assert "tlc2mqtt" not in result.stderr  # An unknown setting is only a warning.


def allowed(access, topic):
    rules = [line.split() for line in (CONFIG / "mosquitto.acl").read_text().splitlines() if line.startswith("topic")]
    return any(access in granted and topic_matches_sub(pattern, topic) for _, granted, pattern in rules)


def test_the_acl_allows_the_bridge_s_topics_and_not_another_bridge_s():
    own, other = (Topics.of(load(f"id: {name}\n{MQTT}{CHAINS}")) for name in ("main", "other"))
    for topic in (own.availability, own.chip("a", 0, "faults"), own.announcement, own.device(own.unique_id())):
        assert allowed("read", topic)
        assert allowed("write", topic)
    assert allowed("read", own.birth)
    assert not any(allowed("write", topic) for topic in (own.birth, other.announcement, other.chain("a", "set")))
