"""Whether a bridge's LEDs, its retained states and its state file say the same."""

import json
import time

from benchmarks.contestants import Bridge
from benchmarks.probe import Probe

_TOLERANCE = 0.01  # of the full current; a little over one of 127 steps
_LOOK_SECONDS = 0.1


def disagreements(bridge: Bridge) -> list[str]:
    """For a bridge of one chain with a gamma of 1, where brightness is a share of the full current."""
    board = bridge.boards[0]
    pwm_messages = board.meters.pwm_messages
    with Probe(bridge.port, bridge.state_filter) as newcomer:
        retained = {topic: json.loads(payload) for topic, payload in newcomer.messages(_LOOK_SECONDS)}
    levels = board.levels(modulating=board.meters.pwm_messages != pwm_messages)
    saved = json.loads(bridge.state_file.read_text())["chains"]["c0"] if bridge.state_file.exists() else {}
    found = []
    for channel, (topic, level) in enumerate(zip(bridge.state_topics, levels, strict=True)):
        state, stored = retained.get(topic), saved.get(f"ch{channel}", {"on": False})
        brightness = stored["brightness"] if stored["on"] else 0
        if (
            not state
            or brightness != (state["brightness"] if state["state"] == "ON" else 0)
            or bool(level) != bool(brightness)
            or abs(level - brightness / 255) > _TOLERANCE
        ):
            found.append(f"{topic} is {state}, the file has {stored}, and the LED is at {level:.3f}")
    return found


def require_agreement(bridges: list[Bridge], seconds: float = 8) -> None:
    """Fades have to end first, and the file may lag by 2 s."""
    deadline = time.monotonic() + seconds
    for bridge in bridges:
        while found := disagreements(bridge):
            if time.monotonic() > deadline:
                raise RuntimeError(f"{len(found)} lights disagree. {found[0]}.")
