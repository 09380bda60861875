"""Sends one message to the embedded broker, where mosquitto_pub is not installed: PORT TOPIC PAYLOAD."""

import sys

from paho.mqtt.client import MQTTv5
from paho.mqtt.publish import single

from tlc2mqtt.demo.broker import HOST

if __name__ == "__main__":
    try:
        port, topic, payload = sys.argv[1:]
        single(topic, payload, qos=1, hostname=HOST, port=int(port), protocol=MQTTv5)
    except ValueError:
        sys.exit("Give the demo's port, a topic without wildcards, and a payload.")
    except OSError:
        sys.exit("No demo is listening on this port.")
