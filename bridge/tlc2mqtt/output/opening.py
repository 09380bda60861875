"""Choosing the output for a chain."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from tlc2mqtt.bus.devices import open_ports
from tlc2mqtt.chips.chip import Hardware
from tlc2mqtt.output.direct import DirectOutput, Output
from tlc2mqtt.output.modulator import SimulatedPwmOutput
from tlc2mqtt.output.pwm_process import PwmProcessOutput

if TYPE_CHECKING:
    from tlc2mqtt.simulator.chain import SimulatedChain


def simulator_for(hardware: Hardware) -> "SimulatedChain | None":
    if not hardware.simulate:
        return None
    from tlc2mqtt.simulator.chain import SimulatedChain

    return SimulatedChain(hardware.chip.name, hardware.count, hardware.wiring)


def open_output(
    hardware: Hardware,
    simulator: "SimulatedChain | None",
    on_late: Callable[[int], None],
    on_failure: Callable[[], None],
) -> Output:
    """PWM runs between calls. So it tells of late periods, and of a failure that the next call will raise."""
    if hardware.pwm and simulator:
        return SimulatedPwmOutput(hardware, hardware.pwm, simulator.ports())
    if hardware.pwm:
        return PwmProcessOutput(hardware, hardware.pwm, on_late, on_failure)
    return DirectOutput(hardware, simulator.ports() if simulator else open_ports(hardware.wiring))
