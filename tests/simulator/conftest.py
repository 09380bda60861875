import pytest

from tests.support.kernel_wirings import wiring
from tlc2mqtt.bus.ports import Pin
from tlc2mqtt.simulator.chain import SimulatedChain


class Bench(SimulatedChain):
    """A chain whose pins are worked directly, with no driver."""

    def __init__(self, chip, count=1, seed=0, without=()):
        super().__init__(chip, count, wiring(chip, "pins", without), seed)
        gpio = self.ports().gpio
        self.set, self.get, self.pause = gpio.set, gpio.get, gpio.pause

    def clock(self, data, bits=16):
        """Shift, MSB first, and return what SOUT showed before each clock."""
        received = 0
        for position in reversed(range(bits)):
            self.set(Pin.SIN, bool(data >> position & 1))
            received = received << 1 | self.get(Pin.SOUT)
            self.pulse(Pin.SCLK)
        return received

    def pulse(self, pin):
        self.set(pin, True)
        self.set(pin, False)

    def write(self, data, bits=16):
        self.clock(data, bits)
        self.pulse(Pin.LATCH)

    def unblank(self, seconds=200e-6):
        self.set(Pin.BLANK, False)
        self.pause(seconds)

    def lit(self):
        return sum(1 << channel for channel, level in enumerate(self.levels()) if level)

    def objected(self, words):
        return len(set(self.violations)) == 1 and words in self.violations[0]


@pytest.fixture
def bench():
    return Bench
