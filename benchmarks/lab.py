"""What every run needs: a folder, the kernel stand-in and a broker."""

import compileall
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import tlc2mqtt
from benchmarks.board import build_kernel
from benchmarks.broker import Broker


@dataclass(frozen=True)
class Lab:
    folder: Path
    kernel: Path
    broker: Broker
    mqtt_io_python: str | None
    quick: bool

    def new_folder(self) -> Path:
        return Path(mkdtemp(prefix="b", dir=self.folder))

    def repeats(self, count: int) -> int:
        """Of rounds or of seconds."""
        return max(1, count // 5) if self.quick else count


@contextmanager
def open_lab(mqtt_io_python: str | None = None, *, quick: bool = False) -> Iterator[Lab]:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("Terminated."))  # Unwinding ends the processes.
    compileall.compile_dir(Path(tlc2mqtt.__file__).parent, quiet=1)  # As an installed package would be.
    with TemporaryDirectory(prefix="tlc2mqtt-") as name:
        folder = Path(name)
        lab = Lab(folder, build_kernel(folder), Broker(folder), mqtt_io_python, quick)
        lab.broker.start()
        try:
            yield lab
        finally:
            lab.broker.kill()
