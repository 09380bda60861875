"""What went wrong with the broker, as one line with its cure. None of them holds a username or a password."""

import logging
import socket
import ssl
from functools import cache

from paho.mqtt.reasoncodes import ReasonCode

from tlc2mqtt.config.model import MqttConfig

_LOG = logging.getLogger(__name__)
_LOGIN_REFUSALS = ("Bad user name or password", "Not authorized")
_UNEXPLAINED = ("Success", "Normal disconnection", "Unspecified error")


class BrokerError(Exception):
    pass


def address(config: MqttConfig) -> str:
    return f"{config.host}:{config.port}"


def unreachable(config: MqttConfig, error: Exception) -> BrokerError:
    if isinstance(error, ssl.SSLCertVerificationError):
        return BrokerError(
            f"TLS failed: the certificate of {address(config)} is not trusted ({error.verify_message.rstrip('.')}). "
            "Check mqtt.tls.ca_file, that mqtt.host is a name in the certificate, and the clock."
        )
    if isinstance(error, ssl.SSLError) or (config.tls and isinstance(error, ConnectionResetError | BrokenPipeError)):
        return unanswered(config)
    if isinstance(error, socket.gaierror | ValueError):
        return BrokerError(f"Cannot resolve the broker's name {config.host}. Check mqtt.host and the network.")
    reason = getattr(error, "strerror", None) or "no answer"
    return BrokerError(
        f"Cannot reach the broker at {address(config)} ({reason}). Check that it runs, and mqtt.host and mqtt.port."
    )


def bad_tls_files(error: OSError) -> BrokerError:
    reason = getattr(error, "reason", None) or error.strerror
    return BrokerError(f"TLS failed: cannot use the files in mqtt.tls ({reason}). Give PEM files, the key unencrypted.")


def unanswered(config: MqttConfig) -> BrokerError:
    if config.tls:
        return BrokerError(
            f"TLS failed: {address(config)} closed the connection. Check that this port speaks TLS, and whether "
            "it wants a client certificate (mqtt.tls.cert_file and key_file)."
        )
    return BrokerError(
        f"{address(config)} closed the connection without an answer. It may need mqtt.tls, or another mqtt.protocol."
    )


def silent(config: MqttConfig) -> BrokerError:
    return BrokerError(f"The broker at {address(config)} does not answer. Check that it has not hung.")


def refused(config: MqttConfig, reason: ReasonCode) -> BrokerError:
    if str(reason) in _LOGIN_REFUSALS:
        return BrokerError(
            f"The broker at {address(config)} refused the login ({reason}). Check mqtt.username and mqtt.password."
        )
    cure = "Try the other mqtt.protocol, 5 or 3.1.1." if "protocol" in str(reason) else "See the broker's log."
    return BrokerError(f"The broker at {address(config)} refused the connection ({reason}). {cure}")


def dropped(config: MqttConfig, reason: ReasonCode | None) -> BrokerError:
    if str(reason) == "Keep alive timeout":
        return silent(config)
    why = "" if reason is None or str(reason) in _UNEXPLAINED else f" ({reason})"
    return BrokerError(f"Lost the connection to the broker at {address(config)}{why}.")


@cache
def warn_of_refused_subscription() -> None:
    _LOG.warning("The broker refused a subscription. Compare its ACL with config/mosquitto.acl.")
