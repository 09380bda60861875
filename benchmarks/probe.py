"""The measuring client: MQTT 3.1.1 at QoS 0 on a bare socket, so that it takes little CPU from what it measures."""

import os
import socket
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Self

from benchmarks.broker import HOST

Message = tuple[str, bytes]  # topic and payload
_CONNECT, _PUBLISH, _SUBSCRIBE, _SUBACK = 0x10, 0x30, 0x82, 0x90
_PATIENCE = 30.0


def encode(messages: Iterable[Message]) -> bytes:
    return b"".join(_packet(_PUBLISH, _string(topic) + payload) for topic, payload in messages)


class Probe:
    def __init__(self, port: int, *filters: str) -> None:
        self._socket = socket.create_connection((HOST, port))
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._buffer = bytearray()
        self.send(_packet(_CONNECT, _string("MQTT") + b"\4\2\0\0" + _string(os.urandom(8).hex())))
        self.send(_packet(_SUBSCRIBE, b"\0\1" + b"".join(_string(name) + b"\0" for name in filters)))
        if not any(kind == _SUBACK for kind, _ in self._packets(_PATIENCE)):
            raise TimeoutError("The broker does not answer.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._socket.close()

    def send(self, packets: bytes) -> None:
        self._socket.settimeout(_PATIENCE)
        self._socket.sendall(packets)

    def messages(self, seconds: float = _PATIENCE) -> Iterator[Message]:
        for _, body in self._packets(seconds):
            end = 2 + int.from_bytes(body[:2])
            yield body[2:end].decode(), body[end:]

    def drain(self, seconds: float) -> None:
        for _ in self._packets(seconds):
            pass

    def exchange(self, packets: bytes, answers: Iterable[str], seconds: float = _PATIENCE) -> float:
        """Send in one write, and return the seconds until each listed topic has had a message for each mention."""
        missing = dict(Counter(answers))
        began = time.perf_counter()
        self.send(packets)
        for topic, _ in self.messages(seconds):
            if (count := missing.pop(topic, 0)) > 1:
                missing[topic] = count - 1
            if not missing:
                return time.perf_counter() - began
        raise TimeoutError(f"{sum(missing.values())} answers did not come, such as on {next(iter(missing))}.")

    def _packets(self, seconds: float) -> Iterator[tuple[int, bytes]]:
        deadline = time.perf_counter() + seconds
        while True:
            while packet := self._take_packet():
                yield packet
            if (left := deadline - time.perf_counter()) <= 0:
                return
            self._socket.settimeout(left)
            try:
                data = self._socket.recv(1 << 16)
            except TimeoutError:
                return
            if not data:
                raise ConnectionError("The broker closed the connection.")
            self._buffer += data

    def _take_packet(self) -> tuple[int, bytes] | None:
        buffer, size = self._buffer, 0
        for at in range(1, min(len(buffer), 5)):
            size |= (buffer[at] & 127) << 7 * (at - 1)
            if buffer[at] < 128:
                if len(buffer) <= at + size:
                    break
                packet = buffer[0], bytes(buffer[at + 1 : at + 1 + size])
                del buffer[: at + 1 + size]
                return packet
        return None


def _string(text: str) -> bytes:
    data = text.encode()
    return len(data).to_bytes(2) + data


def _packet(kind: int, body: bytes) -> bytes:
    head, size = [kind], len(body)
    while size > 127:
        head.append(size & 127 | 128)
        size >>= 7
    return bytes([*head, size]) + body
