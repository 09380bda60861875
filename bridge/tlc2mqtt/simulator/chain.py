"""A simulated chain: ports for a driver, faults to inject, and meters on the LEDs."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from random import Random

from tlc2mqtt.bus.ports import INPUTS, Pin, Ports, Wiring
from tlc2mqtt.simulator.meter import OUTPUTS, Meters, flatten
from tlc2mqtt.simulator.ports import SimulatedGpio, SimulatedSpi, Wires


class SimulatedChain(Wires):
    """`model` names a module of this package, and `seed` fixes the random power-on states."""

    def __init__(self, model: str, count: int, wiring: Wiring, seed: int | None = None) -> None:
        # BLANK has a pull-up if it is wired, and is tied low if not. CS idles high.
        pins = dict.fromkeys(Pin, False) | {Pin.BLANK: Pin.BLANK in wiring.pins, Pin.LATCH: wiring.latch_on_cs}
        super().__init__(import_module(f"{__package__}.{model}").Chips(count, Random(seed), pins), wiring)
        self.violations = self.chips.violations

    def ports(self) -> Ports:
        """Claim the pins, which sets BLANK high and the other outputs low."""
        self.check()
        gpio = SimulatedGpio(self)
        gpio.pause(1e-3)  # Opening takes time, so what went before has settled.
        for pin in sorted(self.wiring.pins, key=lambda pin: (pin is not Pin.BLANK, pin is not Pin.LATCH)):
            if pin not in INPUTS:
                gpio.set(pin, pin is Pin.BLANK)
        return Ports(gpio, SimulatedSpi(self, self.wiring.spi.speed_hz) if self.wiring.spi else None)

    def break_leds(self, kind: str, channels: Iterable[int]) -> None:
        """Give exactly these channels the fault "open", "short" or "leakage"."""
        if kind not in self.chips.leds:
            raise ValueError(f"There is no fault called {kind}")
        words = [0] * self.chips.count
        for channel in _within(channels, self.chips.count * OUTPUTS, "channel"):
            words[channel // OUTPUTS] |= 1 << channel % OUTPUTS
        with self._changing():
            self.chips.leds[kind] = words

    def short_iref(self, chips: Iterable[int]) -> None:
        """Short the IREF pin of exactly these chips."""
        shorted = _within(chips, self.chips.count, "chip")
        with self._changing():
            self.chips.iref_short = [chip in shorted for chip in range(self.chips.count)]

    def set_celsius(self, celsius: float, chip: int | None = None) -> None:
        """Set the junction temperature of one chip, or of all."""
        chips = range(self.chips.count) if chip is None else _within([chip], self.chips.count, "chip")
        with self._changing():
            for index in chips:
                self.chips.celsius[index] = celsius

    def power_cycle(self) -> None:
        with self._changing():
            self.chips.power_on()
            self.means = None

    def levels(self) -> list[float]:
        """The share of full current at which each output is driven now, even if its LED is open."""
        with self.lock:
            return flatten(self.chips.levels())

    def shown(self) -> list[float]:
        """What an eye sees: the means over a PWM message, until LAT or BLANK next moves; otherwise the levels."""
        return list(self.means or self.levels())

    def asleep(self) -> list[bool]:
        return list(self.chips.asleep)

    def reset_meters(self) -> None:
        with self.lock:
            self.chips.reset_meter()

    def meters(self) -> Meters:
        with self.lock:
            return self.chips.meter.read(self.chips.now)

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self.lock:
            yield
            self.chips.surroundings_changed()
            self.chips.measure()


def _within(numbers: Iterable[int], count: int, name: str) -> set[int]:
    chosen = set(numbers)
    if outside := chosen.difference(range(count)):
        raise ValueError(f"There is no {name} {min(outside)}; the last is {count - 1}")
    return chosen
