"""A stand-in for a Pi's kernel, so that the real spidev, gpiod and RPi.GPIO drive the simulator.

    with Kernel(SimulatedChain("tlc5929", 2, wiring)) as kernel:
        subprocess.run(command, env=kernel.env, cwd=tmp_path)
        assert kernel.sim.levels()[0] == 1

Any number of processes may attach. The simulator's clock follows the real one, and an SPI call lasts as long as
the wire would. The calling test is skipped where the stand-in cannot run.
"""

import errno
import os
import selectors
import shutil
import socket
import struct
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.support.kernel_devices import GpioChip, Header, SpiFile

_PACKET = struct.Struct("=qq")
_MOST_BYTES = 65536
_OPEN = 0


def require(*libraries):
    for library in libraries:
        if not find_spec(library):
            pytest.skip(f"{library} is not installed")


@cache
def _library():
    with TemporaryDirectory() as folder:
        built, source = Path(folder, "kernel.so"), Path(__file__).with_suffix(".c")
        subprocess.run(["cc", "-shared", "-fPIC", "-O1", "-Wall", "-o", built, source, "-ldl"], check=True)
        return built.read_bytes()


class Kernel:
    """Set `errors[path]` to the errno with which a device fails to open, and `busy[gpio]` to a pin's other user."""

    def __init__(self, sim, gpiochip="/dev/gpiochip0"):
        if sys.platform != "linux" or not shutil.which("cc"):
            pytest.skip("the kernel stand-in needs Linux and a C compiler")
        require("spidev", "gpiod")
        self.sim = sim
        self.errors = {}
        self._header = Header(sim)
        self.busy = self._header.users
        self._devices = {gpiochip: GpioChip} | ({sim.wiring.spi.device: SpiFile} if sim.wiring.spi else {})
        self._epoch = time.monotonic_ns() - sim.chips.now
        self._files = {}

    def __enter__(self):
        self._cleanup = cleanup = ExitStack()
        folder = Path(cleanup.enter_context(TemporaryDirectory()))
        (folder / "kernel.so").write_bytes(_library())
        self.env = os.environ | {
            "LD_PRELOAD": str(folder / "kernel.so"),
            "KERNEL_SOCKET": str(folder / "socket"),
            "RPI_LGPIO_REVISION": "c03111",  # a Pi 4
            "LG_WD": str(folder),  # where lgpio leaves its files
        }
        listener = cleanup.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET))
        listener.bind(self.env["KERNEL_SOCKET"])
        listener.listen()
        stop, stopped = socket.socketpair()
        thread = threading.Thread(target=self._serve, args=(listener, stopped))
        thread.start()
        cleanup.callback(thread.join)
        cleanup.callback(stop.close)
        return self

    def __exit__(self, *_):
        self._cleanup.close()

    def _serve(self, listener, stopped):
        with selectors.DefaultSelector() as selector, ExitStack() as connections:
            selector.register(listener, selectors.EVENT_READ)
            selector.register(connections.enter_context(stopped), selectors.EVENT_READ)
            while stopped not in (ready := [key.fileobj for key, _ in selector.select()]):
                for connection in ready:
                    if connection is listener:
                        selector.register(connections.enter_context(listener.accept()[0]), selectors.EVENT_READ)
                    elif not self._answer(connection):
                        selector.unregister(connection)
                        connection.close()
                        if file := self._files.pop(connection, None):
                            file.close()

    def _answer(self, connection):
        """Return False when the file has been closed."""
        with suppress(ConnectionError):
            if packet := connection.recv(_MOST_BYTES):
                chips = self.sim.chips
                with self.sim.lock:
                    chips.now = max(chips.now, time.monotonic_ns() - self._epoch)
                try:
                    result, data = self._call(connection, _PACKET.unpack_from(packet)[0], packet[_PACKET.size :])
                except OSError as error:
                    result, data = -error.errno, b""
                done_at = round(self._epoch + chips.now)
                connection.send(_PACKET.pack(result, done_at if done_at > time.monotonic_ns() else 0) + data)
                return True
        return False

    def _call(self, connection, request, data):
        if connection in self._files:
            return self._files[connection].ioctl(request, data)
        if request != _OPEN:
            self._files[connection] = self._header.request_lines(data)
        elif code := self.errors.get(path := data.decode(), 0 if path in self._devices else errno.ENOENT):
            raise OSError(code, path)
        else:
            self._files[connection] = self._devices[path](self._header)
        return 0, b""
