"""Configurations for tests, through the real loader."""

import json
from pathlib import Path

from tlc2mqtt.config.load import parse_config


def bridge_config(*chains, **keys):
    chains = [{"id": "a", "simulate": True} | chain for chain in chains]
    document = {"mqtt": {"host": "127.0.0.1"}, "chains": chains} | keys
    return parse_config(json.dumps(document), Path("config.yaml"))


def chain_config(chip, **keys):
    return bridge_config({"chip": chip, **keys}).chains[0]
