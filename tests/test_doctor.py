import pytest

from tests.support.configs import bridge_config
from tlc2mqtt.doctor import Verdict, examine
from tlc2mqtt.simulator.chain import SimulatedChain


@pytest.fixture
def failures(broker, tmp_path, monkeypatch):
    """Examine a chain of two chips that has `wired` of them, after `damage` has been done to it."""

    async def run(chip, damage=lambda _: None, wired=2):
        mqtt = {"host": "127.0.0.1", "port": broker.port}
        config = bridge_config({"chip": chip, "count": 2}, mqtt=mqtt, state_file=str(tmp_path / "state.json"))
        sim = SimulatedChain(chip, wired, config.chains[0].hardware.wiring)
        damage(sim)
        monkeypatch.setattr("tlc2mqtt.chain.simulator_for", lambda _: sim)
        found = [text async for verdict, text in examine(config) if verdict is Verdict.FAILED]
        assert not any(sim.levels())
        return found

    return run


def test_a_good_board_passes(rig):
    doctor = rig.command("doctor")
    assert doctor.returncode == 0
    assert all(text in doctor.stdout for text in ("found 2 × TLC5929", "all 32 LEDs passed", "accepts the login"))


def test_each_failure_is_listed_and_the_exit_code_is_1(rig, tmp_path):
    rig.config["chains"] = [
        {"id": "a", "chip": "tlc5928", "spi": {"device": str(tmp_path / "spidev0.0")}, "pins": {"latch": "cs"}}
    ]
    rig.config["state_file"] = str(rig.path / "state.json")
    rig.broker.stop()
    doctor = rig.command("doctor")
    assert (doctor.returncode, doctor.stdout.count("FAIL"), doctor.stderr) == (1, 3, "")


@pytest.mark.parametrize("chip", ["tlc5924", "tlc5926", "tlc5928", "tlc59291"])
async def test_a_broken_led_is_named(failures, chip):
    (text,) = await failures(chip, lambda sim: sim.break_leds("open", [19]))
    assert text.startswith("Chain a: Open LED on A chip 1: Channel 19 (OUT3) (channel 19). Check that the LED")


async def test_a_dead_supply_is_suspected_when_all_leds_fail(failures):
    (text,) = await failures("tlc5929", lambda sim: sim.break_leds("open", range(16)))
    assert "LED supply is on" in text


@pytest.mark.parametrize("wired", [1, 5])
async def test_a_wrong_count_is_corrected(failures, wired):
    (text,) = await failures("tlc5929", wired=wired)
    assert f"Set count: {wired}" in text


async def test_a_broken_return_wire_is_named(failures):
    (text,) = await failures("tlc5924", lambda sim: setattr(sim, "sout_stuck", True))
    assert "nothing came back" in text
