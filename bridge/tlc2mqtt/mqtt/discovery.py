"""Home Assistant's device-based discovery: one message for the bridge, and one for each chip.

Users' text goes only into names. Templates hold nothing but fault keys and numbers.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from tlc2mqtt import __version__
from tlc2mqtt.chain import Chain
from tlc2mqtt.chips.chip import CHANNELS
from tlc2mqtt.chips.faults import CHANNEL_FAULTS, Fault
from tlc2mqtt.config.model import ChainConfig, Config, Mix
from tlc2mqtt.health.protection import Stage
from tlc2mqtt.lights.light import Light
from tlc2mqtt.mqtt.payloads import FAULT_NAMES, chip_name, color_mode, encode
from tlc2mqtt.mqtt.topics import Topics, chip_id

Component = dict[str, Any]


def devices(config: Config, chains: Iterable[Chain]) -> Iterator[tuple[str, bytes]]:
    """Topics and payloads. The bridge comes first, or `via_device` would leave a stub of it."""
    topics = Topics.of(config)
    bridge = {"name": config.name, "model": "tlc2mqtt bridge", "sw_version": __version__}
    yield _device(topics, topics.unique_id(), bridge, _bridge_components(config, topics), [topics.availability])
    for chain in chains:
        hardware = chain.config.hardware
        lights: list[list[Component]] = [[] for _ in range(hardware.count)]
        for light in chain.panel.lights.values():
            lights[light.config.chip].append(_light(chain.config, light, topics))
        used: list[dict[int, str]] = [{} for _ in range(hardware.count)]
        for channel, name in sorted((n, light.name) for light in chain.config.lights for n in light.channels):
            used[channel // CHANNELS][channel] = name
        for chip in range(hardware.count):
            device = {
                "name": chip_name(chain.config, chip),
                "manufacturer": "Texas Instruments",
                "model": f"{hardware.chip} (simulated)" if hardware.simulate else str(hardware.chip),
                "via_device": topics.unique_id(),
            }
            sensors = _ChipSensors(chain.config, chip, used[chip], topics)
            if components := [*lights[chip], *sensors.all(per_channel=config.diagnostics.per_channel)]:
                yield _device(topics, sensors.node, device, components, _chain_availability(chain.config, topics))


def _device(
    topics: Topics, node: str, device: dict[str, str], components: Iterable[Component], availability: list[str]
) -> tuple[str, bytes]:
    prefix = len(topics.unique_id(""))
    return topics.device(node), encode(
        {
            "device": {"identifiers": [node], **device},
            "origin": {"name": "tlc2mqtt", "sw_version": __version__},
            "availability": [{"topic": topic} for topic in availability],
            "availability_mode": "all",
            "components": {component["unique_id"][prefix:]: component for component in components},
        }
    )


def _chain_availability(chain: ChainConfig, topics: Topics) -> list[str]:
    return [topics.availability, topics.chain(chain.id, "availability")]


def _template(expression: str, unknown: str = "None") -> str:
    """A topic is empty while nothing is known, and "None" makes a sensor unknown."""
    return f"{{{{ ({expression}) if value_json is defined else '{unknown}' }}}}"


def _diagnostic(platform: str, unique_id: str, name: str, **options: Any) -> Component:
    return {"platform": platform, "unique_id": unique_id, "name": name, "entity_category": "diagnostic", **options}


def _bridge_components(config: Config, topics: Topics) -> Iterator[Component]:
    yield {
        "platform": "event",
        "unique_id": topics.unique_id("event"),
        "name": "Fault",
        "icon": "mdi:alert-circle-outline",
        "state_topic": topics.event,
        "event_types": ["raised", "cleared"],
    }
    for chain in config.chains:
        availability = [{"topic": topic} for topic in _chain_availability(chain, topics)]
        if chain.hardware.checks_link:
            yield _diagnostic(
                "binary_sensor",
                topics.unique_id(chain.id, "chain", "link"),
                f"{chain.name} link",
                device_class="problem",
                state_topic=topics.chain(chain.id, "status"),
                value_template=_template("'OFF' if value_json.link == 'ok' else 'ON'"),
                json_attributes_topic=topics.chain(chain.id, "status"),
                json_attributes_template=_template("{'chips_found': value_json.chips_found} | tojson", "{}"),
                availability=availability,
            )
            yield _diagnostic(
                "button",
                topics.unique_id(chain.id, "chain", "self_test"),
                f"{chain.name} self-test",
                icon="mdi:stethoscope",
                command_topic=topics.chain(chain.id, "self_test"),
                availability=availability,
            )
        if chain.hardware.pwm:
            yield _diagnostic(
                "sensor",
                topics.unique_id(chain.id, "chain", "late_periods"),
                f"{chain.name} late PWM periods",
                icon="mdi:timer-alert-outline",
                state_class="total_increasing",
                state_topic=topics.chain(chain.id, "pwm"),
                value_template=_template("value_json.late_periods"),
                availability=availability,
            )


def _light(chain: ChainConfig, light: Light, topics: Topics) -> Component:
    config = light.config
    component = {
        "platform": "light",
        "unique_id": topics.unique_id(chain.id, config.id),
        "name": config.name,
        "schema": "json",
        "command_topic": topics.chain(chain.id, config.id, "set"),
        "state_topic": topics.chain(chain.id, config.id, "state"),
        "supported_color_modes": [color_mode(chain, config)],
        "brightness": light.dims,
        "transition": light.dims,
        "flash": True,
        "effect": True,
        "effect_list": light.effects,
    }
    if config.mix is Mix.COLOR_TEMP:
        component |= {"color_temp_kelvin": True, "min_kelvin": config.warm_kelvin, "max_kelvin": config.cold_kelvin}
    return component


class _ChipSensors:
    def __init__(self, chain: ChainConfig, chip: int, used: dict[int, str], topics: Topics) -> None:
        """`used` has the light's name for each used channel."""
        self.node = topics.unique_id(chain.id, chip_id(chip))
        self._chain, self._chip, self._used, self._topics = chain, chip, used, topics
        self._faults_topic = topics.chip(chain.id, chip, "faults")
        link = _template("'online' if value_json.link == 'ok' else 'offline'", "offline")
        self._while_linked = [
            *({"topic": topic} for topic in _chain_availability(chain, topics)),
            {"topic": topics.chain(chain.id, "status"), "value_template": link},
        ]

    def all(self, *, per_channel: bool) -> Iterator[Component]:
        faults = self._chain.hardware.faults
        yield from (self._problem(fault) for fault in faults if self._used or fault not in CHANNEL_FAULTS)
        if faults and per_channel:
            kinds = [fault.value for fault in faults if fault in CHANNEL_FAULTS]
            yield from (self._health(channel, kinds) for channel in self._used)
        if Fault.THERMAL_WARNING in faults:
            topic = self._topics.chip(self._chain.id, self._chip, "protection")
            yield self._sensor(
                "protection",
                "Thermal protection",
                icon="mdi:thermometer-alert",
                device_class="enum",
                options=list(Stage),
                state_topic=topic,
                value_template=_template("value_json.state"),
                json_attributes_topic=topic,
                json_attributes_template=_template("{'reason': value_json.reason} | tojson", "{}"),
            )
        if self._chain.r_iref:
            yield self._sensor(
                "current",
                "Estimated current",
                device_class="current",
                unit_of_measurement="mA",
                state_class="measurement",
                suggested_display_precision=1,
                state_topic=self._topics.chip(self._chain.id, self._chip, "current"),
            )

    def _sensor(self, key: str, name: str, platform: str = "sensor", **options: Any) -> Component:
        unique_id = self._topics.unique_id(self._chain.id, chip_id(self._chip), key)
        return _diagnostic(platform, unique_id, name, **options)

    def _problem(self, fault: Fault) -> Component:
        state = f"'ON' if value_json.{fault} else 'OFF'"
        if fault in CHANNEL_FAULTS or fault is Fault.OVERHEATED_OR_UNPOWERED:
            # With nothing tested, "OK" would be a false all-clear.
            state += f" if value_json.untested | length < {len(self._used)} else 'None'"
        sensor = self._sensor(
            fault,
            FAULT_NAMES[fault],
            "binary_sensor",
            device_class="problem",
            state_topic=self._faults_topic,
            value_template=_template(state),
            availability=self._while_linked,
        )
        if fault in CHANNEL_FAULTS:
            attributes = _template(f"{{'channels': value_json.{fault}}} | tojson", "{}")
            sensor |= {"json_attributes_topic": self._faults_topic, "json_attributes_template": attributes}
        return sensor

    def _health(self, channel: int, kinds: list[str]) -> Component:
        states = "".join(f"'{kind}' if {channel} in value_json.{kind} else " for kind in kinds)
        return self._sensor(
            f"out{channel % CHANNELS}",
            f"Wiring of OUT{channel % CHANNELS} ({self._used[channel]})",  # It sorts below the chip's other sensors.
            icon="mdi:led-outline",
            device_class="enum",
            options=["ok", *kinds],
            state_topic=self._faults_topic,
            value_template=_template(f"{states}'None' if {channel} in value_json.untested else 'ok'"),
            availability=self._while_linked,
        )
