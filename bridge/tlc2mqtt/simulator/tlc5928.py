"""TLC5928: every latch swaps the shift register for the status that BLANK's last rise captured."""

from tlc2mqtt.bus.ports import Pin
from tlc2mqtt.simulator.model import ALL, Model

_WARNING_CELSIUS = 138


class Chips(Model):
    max_clock_hz = 35_000_000
    settle_ns = 1000

    def power_on(self) -> None:
        super().power_on()
        self.register = self.random.getrandbits(self.length)
        self.on = [self.random.getrandbits(self.word_bits) for _ in range(self.count)]
        self._status = [self.random.getrandbits(self.word_bits) for _ in range(self.count)]

    def blank_changed(self) -> None:
        # The datasheet can also be read as if the status were live while BLANK is low. This reading is stricter.
        if not self.pins[Pin.BLANK]:
            self._status = [
                ALL if celsius > _WARNING_CELSIUS else self.detect("open", chip)
                for chip, celsius in enumerate(self.celsius)
            ]

    def latch_rose(self) -> None:
        if not self.clocked:
            self.object_to("a second LAT without new data put the status on the LEDs")
        self.switch(self.words())
        self.load(self._status)
