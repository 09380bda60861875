"""`tlc2mqtt forget`: remove a bridge from the broker and from Home Assistant."""

import argparse
import asyncio
import sys

from tlc2mqtt.config.load import load_config
from tlc2mqtt.mqtt.cleanup import forget
from tlc2mqtt.mqtt.problems import BrokerError


def run(args: argparse.Namespace) -> int:
    config = load_config(args.config)
    try:
        cleared = asyncio.run(forget(config))
    except BrokerError as error:
        print(error, file=sys.stderr)
        return 1
    print(f"Removed the bridge {config.id}: {cleared} retained topics." if cleared else "There was nothing to remove.")
    return 0
