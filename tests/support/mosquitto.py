"""Debian's mosquitto on loopback, and a client that watches all of it."""

import getpass
import json
import shutil
import socket
import subprocess
import threading

import paho.mqtt.client as paho
import pytest

from tests.support.process import Process
from tests.support.waiting import TIMEOUT

PROGRAM = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")
needs_mosquitto = pytest.mark.skipif(PROGRAM is None, reason="needs mosquitto")


def reserved_port() -> socket.socket:
    """While it is open, the port refuses connections, and only our broker can listen on it."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder


class Mosquitto(Process):
    """`account` is a name and a password, and `certificate` one of trustme's."""

    def __init__(self, port, account=None, certificate=None):
        super().__init__([PROGRAM, "-c", "mosquitto.conf"])
        lines = [f"listener {port} 127.0.0.1", f"user {getpass.getuser()}"]
        lines.append("password_file accounts" if account else "allow_anonymous true")
        if account:
            subprocess.run(
                ["mosquitto_passwd", "-c", "-b", self.folder / "accounts", *account], check=True
            )
        if certificate:
            certificate.private_key_and_cert_chain_pem.write_to_path(self.folder / "broker.pem")
            lines += ["certfile broker.pem", "keyfile broker.pem"]
        (self.folder / "mosquitto.conf").write_text("\n".join(lines) + "\n", encoding="utf-8")

    def __enter__(self):
        super().__enter__().wait_for_log(r"mosquitto version \S+ running")
        return self


class Watcher:
    def __init__(self, port):
        self.heard: list[tuple[str, bytes]] = []
        self._port, self._client = port, paho.Client(paho.CallbackAPIVersion.VERSION2)

    def __enter__(self):
        client, subscribed = self._client, threading.Event()
        client.on_message = lambda _, __, got: self.heard.append((got.topic, got.payload))
        client.on_subscribe = lambda *_: subscribed.set()
        client.connect("127.0.0.1", self._port)
        client.subscribe("#")
        client.loop_start()
        assert subscribed.wait(TIMEOUT)
        return self

    def __exit__(self, *_):
        self._client.disconnect()
        self._client.loop_stop()

    def send(self, topic, payload, retain=False):
        payload = json.dumps(payload) if isinstance(payload, dict) else payload
        self._client.publish(topic, payload, qos=1, retain=retain).wait_for_publish(TIMEOUT)

    def last(self, topic) -> bytes | None:
        return dict(self.heard.copy()).get(topic)

    def json(self, topic) -> dict:
        return json.loads(self.last(topic) or "{}")

    def count(self, topic) -> int:
        return sum(each == topic for each, _ in self.heard.copy())
