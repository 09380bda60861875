"""The floor: a bare paho client that parses each command and publishes it as the state. Usage: floor.py PORT BASE"""

import json
import socket
import sys
from typing import cast

import paho.mqtt.client as paho
from paho.mqtt.enums import CallbackAPIVersion


def echo(client: paho.Client, _data: object, message: paho.MQTTMessage) -> None:
    client.publish(message.topic.removesuffix("set") + "state", json.dumps(json.loads(message.payload)), retain=True)


def main(port: str, base: str) -> None:
    client = paho.Client(CallbackAPIVersion.VERSION2)
    client.on_message = echo
    client.connect("127.0.0.1", int(port))
    cast(socket.socket, client.socket()).setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    client.subscribe(f"{base}/+/set")
    client.publish(f"{base}/availability", "online", retain=True)
    client.loop_forever()


if __name__ == "__main__":
    main(*sys.argv[1:])
