import os
import subprocess
import sys

import pytest

from tlc2mqtt import __version__
from tlc2mqtt.cli import init, main

COMMAND = [sys.executable, "-m", "tlc2mqtt"]


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "c.yaml"
    chains = "chains: [{id: a, name: 台所, chip: tlc5929, spi: {}, pins: {latch: 25}}]"
    path.write_text(f"mqtt: {{host: 127.0.0.1}}\n{chains}", encoding="utf-8")
    return path


def test_the_version_is_printed():
    assert subprocess.check_output([*COMMAND, "--version"], text=True) == f"tlc2mqtt {__version__}\n"


@pytest.mark.parametrize("argv", [[], ["run"], ["init"], ["demo", "--seconds", "nan"], ["demo", "--seconds", "x"]])
def test_bad_arguments_get_the_usage(argv, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(argv)
    assert "usage: tlc2mqtt" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["run", "check", "forget"])
def test_a_bad_file_exits_with_2_and_only_its_errors(command, file):
    file.write_text("mqtt: {}\n")
    result = subprocess.run([*COMMAND, command, "-c", file], capture_output=True, text=True, check=False)
    assert (result.returncode, result.stdout) == (2, "")
    assert [line.split(": ")[0] for line in result.stderr.splitlines()] == [f"{file}:1"] * 2


def test_names_print_in_an_ascii_locale(file):
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert "台所".encode() in subprocess.check_output([*COMMAND, "check", "-c", file], env=ascii_only)


def test_a_closed_pipe_gives_no_traceback(file):
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run([*COMMAND, "check", "-c", file], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")


def test_ctrl_c_gives_no_traceback(monkeypatch):
    def interrupted(_args):
        raise KeyboardInterrupt

    monkeypatch.setattr(init, "run", interrupted)
    assert main(["init", "--chip", "tlc5929"]) == 130


def test_check_imports_no_hardware_or_network_library(file):
    script = "import sys; from tlc2mqtt.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    words = subprocess.check_output([sys.executable, "-c", script, "check", "-c", file], encoding="utf-8").split()
    assert "voluptuous" in words
    assert {"spidev", "gpiod", "RPi", "paho", "rich"}.isdisjoint(words)
