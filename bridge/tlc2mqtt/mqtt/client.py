"""paho's client, with a short way for the messages that commands are."""

from collections.abc import Callable
from typing import Literal

import paho.mqtt.client as paho
from paho.mqtt.enums import CallbackAPIVersion, MQTTErrorCode

Handler = Callable[[str, bytes, bool], None]  # topic, payload, and whether it was retained

_QOS_BITS = 0b0110
_RETAIN_BIT = 0b0001


class Client(paho.Client):
    def __init__(self, client_id: str, protocol: Literal["5", "3.1.1"], handler: Handler) -> None:
        version = paho.MQTTv5 if protocol == "5" else paho.MQTTv311
        super().__init__(CallbackAPIVersion.VERSION2, client_id, protocol=version, reconnect_on_failure=False)
        self.messages_read = 0
        self._handler = handler
        self._no_properties = b"\0" if protocol == "5" else b""
        self.on_message = lambda _client, _data, message: handler(message.topic, bytes(message.payload), message.retain)

    def _handle_publish(self) -> MQTTErrorCode:
        """For each message paho builds MQTT 5 property tables and a lock, which cost more than a whole command.

        So a plain one, at QoS 0 with no properties, is cut apart here. Any other goes paho's way.
        """
        self.messages_read += 1
        flags, packet = self._in_packet["command"], bytes(self._in_packet["packet"])
        end = 2 + int.from_bytes(packet[:2])
        if flags & _QOS_BITS or not packet.startswith(self._no_properties, end):
            return super()._handle_publish()
        topic = packet[2:end].decode(errors="replace")
        self._handler(topic, packet[end + len(self._no_properties) :], bool(flags & _RETAIN_BIT))
        return MQTTErrorCode.MQTT_ERR_SUCCESS
