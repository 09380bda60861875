"""An MQTT 5 broker on loopback. iotcore cannot be stopped, so it runs in a child process."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

HOST = "127.0.0.1"
_START_SECONDS = 20.0
_SETTINGS = """
id = 0

[router]
max_connections = 1000
max_outgoing_packet_count = 100000
max_segment_size = 104857600
max_segment_count = 2

[v5.1]
name = "v5"
listen = "{host}:{port}"
next_connection_delay_ms = 1

[v5.1.connections]
connection_timeout_ms = 60000
max_payload_size = 33554432
max_inflight_count = 1000
dynamic_filters = true
"""


@contextmanager
def embedded_broker(port: int | None = None) -> Iterator[int]:
    """Yield the port, a free one unless it is given. Raises OSError."""
    with socket.create_server((HOST, port or 0)) as probe:
        port = probe.getsockname()[1]
    with TemporaryDirectory() as folder:
        settings = Path(folder, "broker.toml")
        settings.write_text(_SETTINGS.format(host=HOST, port=port))
        # In its own session it outlives Ctrl-C for long enough to let its clients leave.
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, settings],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        with child:
            try:
                _wait_until_listening(child, port)
                yield port
            finally:
                child.kill()


def _wait_until_listening(child: "subprocess.Popen[bytes]", port: int) -> None:
    deadline = time.monotonic() + _START_SECONDS
    while child.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex((HOST, port)) == 0:
                return
        time.sleep(0.01)
    raise OSError(f"The embedded broker did not start on port {port}.")


def _serve(settings: str) -> None:
    from iotcore import IotCoreBroker

    IotCoreBroker(config_path=settings).start()
    sys.stdin.read()  # It ends when the parent does, however that happens.
    os._exit(0)


if __name__ == "__main__":
    _serve(sys.argv[1])
