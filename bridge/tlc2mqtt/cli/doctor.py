"""`tlc2mqtt doctor`: try the devices, the chips, every LED and the broker."""

import argparse
import asyncio
import logging

from tlc2mqtt.config.load import load_config
from tlc2mqtt.config.model import Config
from tlc2mqtt.doctor import Verdict, examine


def run(args: argparse.Namespace) -> int:
    config = load_config(args.config)
    logging.disable()  # The findings say it all.
    failures = asyncio.run(_print_findings(config))
    print(f"\n{failures} to mend." if failures else "\nNo problem found.")
    return 1 if failures else 0


async def _print_findings(config: Config) -> int:
    failures = 0
    async for verdict, text in examine(config):
        print(f"{verdict:<5} {text}", flush=True)
        failures += verdict is Verdict.FAILED
    return failures
