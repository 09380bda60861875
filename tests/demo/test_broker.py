import socket
import subprocess
import sys

import pytest

from tests.support.broker import eventually
from tests.support.watcher import Watcher
from tlc2mqtt.demo.broker import embedded_broker

pytest.importorskip("iotcore")


def listening(port, host="127.0.0.1"):
    with socket.socket() as probe:
        probe.settimeout(1)
        return probe.connect_ex((host, port)) == 0


def test_it_listens_on_one_loopback_address_until_the_block_ends_and_is_silent(capfd):
    with embedded_broker() as port:
        assert listening(port)
        assert not listening(port, "127.0.0.2")
    assert not listening(port)
    assert capfd.readouterr() == ("", "")


def test_it_can_restart_on_the_same_port():
    with embedded_broker() as port:
        Watcher(port).close()
    with embedded_broker(port) as again:
        assert again == port
        assert listening(port)


def test_a_port_in_use_is_an_error():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(OSError, match="in use"):
        embedded_broker(taken.getsockname()[1]).__enter__()


def test_it_retains_a_megabyte_and_thousands_of_topics():
    with embedded_broker() as port:
        with Watcher(port, topic="none") as sender:
            sender.publish("big", "x" * 2**20, retain=True)
            for number in range(3000):
                sender.publish(f"small/{number}", "1", retain=True)
            sender.catch_up()
        with Watcher(port) as late:
            eventually(lambda: len(late.latest), 3001)
            assert len(late.latest["big"]) == 2**20


def test_it_ends_when_its_parent_is_killed(tmp_path):
    script = "from tlc2mqtt.demo.broker import *\nwith embedded_broker() as port: print(port, flush=True); input()"
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", script], stdin=pipe, stdout=pipe, env={"TMPDIR": tmp_path}) as parent:
        port = int(parent.stdout.readline())
        parent.kill()
    eventually(lambda: listening(port), False)
