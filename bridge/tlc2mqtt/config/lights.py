"""A chain's `lights` and `unused`, and a light for each channel that they leave."""

from tlc2mqtt.chips.chip import CHANNELS, MOST_CHIPS, Hardware, Reach
from tlc2mqtt.config import schema, values
from tlc2mqtt.config.abilities import way_to_dim_alone
from tlc2mqtt.config.model import ROLES, LightConfig, Mix, Restore
from tlc2mqtt.config.section import Section, show
from tlc2mqtt.config.wording import listed, plural, readable

_KINDS = "Give channel; or red, green and blue, perhaps with white; or warm and cold."
_KELVIN_KEYS = ("warm_kelvin", "cold_kelvin")
_DEFAULTS = LightConfig("", "", ())


class LightReader:
    def __init__(self, chain: Section, hardware: Hardware | None) -> None:
        self._chain = chain
        self._hardware = hardware
        self._count: int = chain.values.get("count", 1 if chain.sound("count") else MOST_CHIPS)
        self._restore: Restore = chain.values.get("restore", Restore.LAST)
        self._owners: dict[int, str] = {}
        self._ids: dict[str, Section] = {}

    def read(self) -> tuple[LightConfig, ...]:
        chain = self._chain
        self._claim(chain, "unused")
        sections = (Section(node, path, schema.LIGHT, chain.errors) for node, path in chain.items("lights"))
        lights = [light for section in sections if (light := self._light(section))]
        for channel in range(self._count * CHANNELS if chain.sound("count") else 0):
            if channel not in self._owners:
                lights.append(LightConfig.automatic(channel, self._restore))
                if other := self._ids.get(lights[-1].id):
                    other.fail("id", f"This is already the id of channel {channel}'s own light. Choose another.")
        return tuple(sorted(lights, key=lambda light: light.outputs[0][0]))

    def _light(self, light: Section) -> LightConfig | None:
        outputs = {role: self._claim(light, role) for role in schema.ROLE_KEYS if role in light.nodes}
        mix = _mix(light)
        if mix:
            self._check_dimming(light, mix)
            _check_kelvin(light, mix)
        channels = [channel for output in outputs.values() for channel in output]
        whole = mix and light.sound(*schema.ROLE_KEYS)
        if len(channels) > 1 and mix:
            light.require("id", "A light of several channels needs one, such as `id: accent`.")
        light_id = light.values.get("id") or (f"ch{channels[0]}" if whole and light.sound("id") else None)
        if light_id and (first := self._ids.setdefault(light_id, light)) is not light:
            light.fail("id", f"{light.shown('id', light_id)} is already the id of {first.path}. Choose another.")
        if not (mix and whole and light_id):
            self._chain.bad.add("lights")
            return None
        return LightConfig(
            id=light_id,
            name=light.values.get("name") or (readable(light_id) if "id" in light else f"Channel {channels[0]}"),
            outputs=tuple(outputs[role] for role in ROLES[mix]),
            mix=mix,
            restore=light.values.get("restore", self._restore),
            **light.pick("scale", *_KELVIN_KEYS),
        )

    def _claim(self, section: Section, key: str) -> tuple[int, ...]:
        claimed: list[int] = []
        items = section.items(key)
        if not items and key != "unused" and section.sound(key):
            section.fail(key, "This has no channel. Write a number, or a list such as [1, 2].")
        for node, path in items:
            channels = section.convert(node, path, values.channels)
            if channels and (refusal := self._refusal(channels)):
                subject = f"Channel {channels[0]}" if len(channels) == 1 and not node.secret else show(node)
                section.errors.add(node.line, path, f"{subject} {refusal}")
            elif channels:
                self._owners.update(dict.fromkeys(channels, f"{path} (line {node.line})"))
                claimed += channels
                continue
            section.bad.add(key)
        return tuple(claimed)

    def _refusal(self, channels: range) -> str | None:
        if channels[-1] >= (total := self._count * CHANNELS):
            return f"is beyond this chain of {plural(self._count, 'chip')}. Use 0 to {total - 1}, or raise count."
        owner = next((self._owners[channel] for channel in channels if channel in self._owners), None)
        return owner and f"is already in {owner}. List each channel once."

    def _check_dimming(self, light: Section, mix: Mix) -> None:
        hardware = self._hardware
        if not hardware or hardware.reach is Reach.CHANNEL or not self._chain.sound("dimming"):
            return
        here = "has one level for each chip" if hardware.reach is Reach.CHIP else "is on/off only"
        cause = f"needs channels that dim alone, but this {hardware.chip} chain {here}. {way_to_dim_alone(hardware)}"
        if mix is not Mix.SINGLE:
            light.fail("", f"A colour light {cause}; or make each channel a light of its own.")
        elif light.values.get("scale", 1) < 1:
            light.fail("scale", f"scale {cause}; or use max_current_ma for the whole chain.")


def _mix(light: Section) -> Mix | None:
    given = [role for role in schema.ROLE_KEYS if role in light]
    mix = next((mix for mix, roles in ROLES.items() if set(given) <= set(roles)), None)
    if not given:
        light.fail("", f"This light has no channel. {_KINDS}")
    elif not mix:
        if light.sound(*given):
            light.fail("", f"{listed(given)} do not make one light. {_KINDS}")
    elif missing := [role for role in ROLES[mix] if role not in given]:
        light.fail("", f"This light has {listed(given)} but no {listed(missing, 'or')}. {_KINDS}")
    else:
        return mix
    return None


def _check_kelvin(light: Section, mix: Mix) -> None:
    if not (given := light.pick(*_KELVIN_KEYS)):
        return
    if mix is not Mix.COLOR_TEMP:
        for key in given:
            light.fail(key, "Only a light of warm and cold channels has this. Remove the key.")
    elif light.sound(*_KELVIN_KEYS):
        warm, cold = given.get("warm_kelvin", _DEFAULTS.warm_kelvin), given.get("cold_kelvin", _DEFAULTS.cold_kelvin)
        if warm >= cold:
            light.fail(next(iter(given)), "warm_kelvin is not below cold_kelvin. Give both, such as 2700 and 6500.")
