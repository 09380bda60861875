"""A private Mosquitto on loopback."""

import getpass
import os
import shutil
import socket
import subprocess
from pathlib import Path

from benchmarks.processes import wait_until

HOST = "127.0.0.1"


class Broker:
    """It retains nothing across a restart."""

    def __init__(self, folder: Path) -> None:
        program = shutil.which("mosquitto", path=os.environ.get("PATH", "") + ":/usr/sbin:/usr/local/sbin")
        if not program:
            raise SystemExit("Mosquitto is not installed. On Debian, run: sudo apt install mosquitto")
        with socket.socket() as free:
            free.bind((HOST, 0))
            self.port: int = free.getsockname()[1]
        config = folder / "mosquitto.conf"
        config.write_text(
            f"user {getpass.getuser()}\nlistener {self.port} {HOST}\nallow_anonymous true\nset_tcp_nodelay true\n"
            "log_dest none\nmax_queued_messages 100000\n"  # The default of 1,000 would drop part of a burst.
        )
        self._command = [program, "-c", str(config)]

    def start(self) -> None:
        self._process = subprocess.Popen(self._command, stderr=subprocess.DEVNULL)
        wait_until(self._listening, "Mosquitto to start")

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def restart(self) -> None:
        self.kill()
        self.start()

    def _listening(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex((HOST, self.port)) == 0
