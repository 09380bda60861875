"""The ioctls of linux/gpio.h (v2) and linux/spi/spidev.h, with a Pi's limits. Each returns its result and data."""

import errno
import struct

from tlc2mqtt.bus.ports import INPUTS, Transfer
from tlc2mqtt.simulator.ports import SimulatedSpi

_GPIOS = 54
_SPI_GPIOS = range(7, 12)

_CHIP_INFO, _LINE_INFO, _SET_CONFIG, _GET_VALUES, _SET_VALUES = 0xB401, 0xB405, 0xB40D, 0xB40E, 0xB40F
_USED, _INPUT, _OUTPUT = 1, 4, 8
_FLAGS_ATTRIBUTE, _VALUES_ATTRIBUTE = 1, 2
_INFO = struct.Struct("=32s32sIIQ176x")  # name, consumer, offset, number of attributes, flags
_REQUEST = struct.Struct("=256s32s272sI28x")  # offsets, consumer, configuration, number of lines
_CONFIG = struct.Struct("=QI20x240s")  # flags, number of attributes, attributes
_ATTRIBUTE = struct.Struct("=I4xQQ")  # id, value, mask
_VALUES = struct.Struct("=QQ")  # bits, mask

_MESSAGE = 0x6B00
_SETTINGS = {0x6B01: "mode", 0x6B03: "word_bits", 0x6B04: "speed_hz", 0x6B05: "mode"}
_TRANSFER = struct.Struct("=QQIIHBB4x")  # tx, rx, length, speed, delay, word bits, cs_change
_READS = 1 << 31


def _refuse(code):
    raise OSError(code, errno.errorcode[code])


class Header:
    def __init__(self, sim):
        self.sim = sim
        self.gpio = sim.ports().gpio
        self.pins = {gpio: pin for pin, gpio in sim.wiring.pins.items()}
        self.users = dict.fromkeys(_SPI_GPIOS, "spi0") if sim.wiring.spi else {}
        self.outputs = set()
        self.spi = {"mode": 0, "word_bits": 8, "speed_hz": 125_000_000}

    def request_lines(self, data):
        offsets, consumer, config, count = _REQUEST.unpack(data)
        gpios = struct.unpack_from(f"={count}I", offsets)
        if max(gpios) >= _GPIOS:
            _refuse(errno.EINVAL)
        if self.users.keys() & gpios:
            _refuse(errno.EBUSY)
        lines = Lines(self, gpios)
        lines.ioctl(_SET_CONFIG, config)
        self.users.update(dict.fromkeys(gpios, consumer.rstrip(b"\0").decode()))
        return lines


class _File:
    def __init__(self, header):
        self._header = header

    def close(self):
        pass


class GpioChip(_File):
    def ioctl(self, request, data):
        if request & 0xFFFF == _CHIP_INFO:
            return 0, struct.pack("=32s32sI", b"gpiochip0", b"pinctrl-bcm2711", _GPIOS)
        if request & 0xFFFF != _LINE_INFO:
            _refuse(errno.ENOTTY)
        if (gpio := _INFO.unpack(data)[2]) >= _GPIOS:
            _refuse(errno.EINVAL)
        user = self._header.users.get(gpio)
        flags = (_OUTPUT if gpio in self._header.outputs else _INPUT) | (0 if user is None else _USED)
        return 0, _INFO.pack(b"GPIO%d" % gpio, (user or "").encode(), gpio, 0, flags)


class Lines(_File):
    """Outputs stay driven after release, as on a Pi."""

    def __init__(self, header, gpios):
        super().__init__(header)
        self._gpios = gpios

    def close(self):
        for gpio in self._gpios:
            del self._header.users[gpio]

    def ioctl(self, request, data):
        self._header.sim.check()
        calls = {_SET_CONFIG: self._configure, _GET_VALUES: self._get, _SET_VALUES: self._set}
        if request & 0xFFFF not in calls:
            _refuse(errno.ENOTTY)
        return 0, calls[request & 0xFFFF](data) or data

    def _configure(self, data):
        default, count, packed = _CONFIG.unpack(data)
        attributes = list(_ATTRIBUTE.iter_unpack(packed))[:count]
        for index, gpio in enumerate(self._gpios):
            own = {kind: value for kind, value, mask in reversed(attributes) if mask >> index & 1}
            self._header.outputs.discard(gpio)
            if own.get(_FLAGS_ATTRIBUTE, default) & _OUTPUT:
                self._header.outputs.add(gpio)
                self._drive(gpio, own.get(_VALUES_ATTRIBUTE, 0) >> index & 1)

    def _set(self, data):
        bits, mask = _VALUES.unpack(data)
        for index, gpio in enumerate(self._gpios):
            if mask >> index & 1:
                self._drive(gpio, bits >> index & 1)

    def _get(self, data):
        header = self._header
        levels = [self._sense(header.pins[gpio]) if gpio in header.pins else True for gpio in self._gpios]
        return _VALUES.pack(sum(level << index for index, level in enumerate(levels)), _VALUES.unpack(data)[1])

    def _sense(self, pin):
        return self._header.gpio.get(pin) if pin in INPUTS else self._header.sim.chips.pins[pin]

    def _drive(self, gpio, level):
        pin = self._header.pins.get(gpio)
        if gpio not in self._header.outputs or pin in INPUTS:
            _refuse(errno.EPERM)
        if pin:
            self._header.gpio.set(pin, bool(level))


class SpiFile(_File):
    def ioctl(self, request, data):
        if request & 0xFFFF == _MESSAGE:
            size = request >> 16 & 0x3FFF
            return len(data) - size, self._message(list(_TRANSFER.iter_unpack(data[:size])), data[size:])
        setting = _SETTINGS.get(request & 0xFFFF) or _refuse(errno.ENOTTY)
        if not request & _READS:
            self._header.spi[setting] = int.from_bytes(data, "little")
        return 0, self._header.spi[setting].to_bytes(len(data), "little")

    def _message(self, descriptions, data):
        settings, transfers = self._header.spi, []
        for number, (_, reads, length, speed_hz, delay, word_bits, cs_change) in enumerate(descriptions, 1):
            if (word_bits or settings["word_bits"]) != 8:
                _refuse(errno.EINVAL)
            if delay or cs_change != (number < len(descriptions)) or (reads and len(descriptions) > 1):
                _refuse(errno.ENOTSUP)  # A Pi could do these, but the simulator's SPI cannot.
            transfers.append(Transfer(data[:length], speed_hz or settings["speed_hz"]))
            data = data[length:]
        spi = SimulatedSpi(self._header.sim, transfers[0].speed_hz)
        spi.set_mode(settings["mode"])
        if len(transfers) == 1:
            return spi.exchange(transfers[0].data)
        spi.prepare(transfers)()
        return b""
