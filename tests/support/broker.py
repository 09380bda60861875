"""A private broker on loopback."""

import getpass
import os
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack

MOSQUITTO = shutil.which("mosquitto", path=os.environ.get("PATH", "") + ":/usr/sbin:/usr/local/sbin")


def eventually(probe, expected=True, timeout=15):
    deadline = time.monotonic() + timeout
    while (got := probe()) != expected:
        assert time.monotonic() < deadline, f"expected {expected!r}, got {got!r}"
        time.sleep(0.005)


def free_port():
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        return free.getsockname()[1]


class Broker:
    """`settings` are further lines of mosquitto.conf. It retains nothing across a restart."""

    def __init__(self, folder, settings=""):
        self.port = free_port()
        self.settings = settings
        self.process = None
        self._folder = folder
        self._running = ExitStack()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        if MOSQUITTO:
            path = self._folder / f"mosquitto-{self.port}.conf"
            path.write_text(
                f"user {getpass.getuser()}\nallow_anonymous true\nset_tcp_nodelay true\nmax_queued_messages 100000\n"
                f"listener {self.port} 127.0.0.1\n{self.settings}"
            )
            self.process = subprocess.Popen([MOSQUITTO, "-c", path], stderr=subprocess.DEVNULL)
            self._running.callback(self.process.wait)
            self._running.callback(self.process.kill)
        else:
            from tlc2mqtt.demo.broker import embedded_broker

            self._running.enter_context(embedded_broker(self.port))
        eventually(self._listening)

    def stop(self):
        self._running.close()

    def _listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0
