"""A real Mosquitto and real bridges, each a process on loopback."""

import json
import logging
import socket
import subprocess
import sysconfig
import time
from pathlib import Path

from paho.mqtt.publish import single

logging.getLogger("paho").setLevel(logging.CRITICAL)  # single() reports its own disconnection as an error.


def eventually(read, expected=True, timeout=30):
    """Wait until read() gives the expected value."""
    deadline = time.monotonic() + timeout
    while (value := read()) != expected and time.monotonic() < deadline:
        time.sleep(0.2)
    assert value == expected, f"{value!r} never became {expected!r}"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Process:
    def __init__(self, folder, *command):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self._command, self._process = folder, command, None

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        with (self.folder / "console.log").open("ab") as log:
            self._process = subprocess.Popen(self._command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def stop(self):
        if self._process:
            self._process.terminate()
            try:
                self._process.wait(60)
            finally:
                self._process.kill()

    def check(self):
        assert self._process.poll() is None, self.log()

    def log(self):
        """All that it has printed, across restarts."""
        return (self.folder / "console.log").read_text(errors="replace")


class Mosquitto(Process):
    def __init__(self, folder):
        super().__init__(folder, "mosquitto", "-c", folder / "mosquitto.conf")
        self.port = free_port()
        # In a user namespace there is no other user for it to become.
        (folder / "mosquitto.conf").write_text(f"listener {self.port} 127.0.0.1\nallow_anonymous true\nuser root\n")

    def start(self):
        super().start()
        eventually(lambda: " running" in self.log())


class Bridge(Process):
    def __init__(self, folder, broker, bridge_id, chains):
        self.id, self.chains, self._port = bridge_id, chains, broker.port
        self._program = Path(sysconfig.get_path("scripts")) / "tlc2mqtt"
        self._file = folder / "config.yaml"
        super().__init__(folder, self._program, "run", "-c", self._file)

    def start(self):
        config = {
            "id": self.id,
            "name": self.id.title(),
            "mqtt": {"host": "127.0.0.1", "port": self._port},
            "state_file": str(self.folder / "state.json"),
            "diagnostics": {"interval": 0.5},
            "chains": [{"simulate": True, **chain} for chain in self.chains],
        }
        self._file.write_text(json.dumps(config))
        super().start()

    def forget(self):
        self.stop()
        subprocess.run([self._program, "forget", "-c", self._file], check=True, capture_output=True)

    def simulate(self, chain, **faults):
        single(f"tlc2mqtt/{self.id}/{chain}/simulate", json.dumps(faults), 1, hostname="127.0.0.1", port=self._port)
