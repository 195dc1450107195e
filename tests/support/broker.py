"""A real MQTT broker on loopback."""

import os
import shutil
import socket
import subprocess

import pytest
from paho.mqtt.publish import multiple

from tests.support.server import free_port, self_signed
from tests.support.service import eventually


class Broker:
    def __init__(self, folder, secure=False):
        self.program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
        if not self.program:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("mosquitto is not installed")
        self.port, self.folder = free_port(), folder
        self.url = f"mqtt://127.0.0.1:{self.port}"
        lines = ["allow_anonymous true", "log_type subscribe", "max_queued_messages 0"]
        lines += [f"listener {self.port} 127.0.0.1"]
        if secure:
            port, (key, self.certificate) = free_port(), self_signed(folder)
            self.url = f"mqtts://127.0.0.1:{port}"
            lines += [
                f"listener {port} 127.0.0.1",
                f"keyfile {key}",
                f"certfile {self.certificate}",
            ]
            lines += ["user root"]  # under root it would change to one who cannot read the key
        (folder / "broker.conf").write_text("\n".join([*lines, ""]))

    def __enter__(self):
        with (self.folder / "broker.log").open("w") as log:
            command = [self.program, "-c", self.folder / "broker.conf"]
            self.process = subprocess.Popen(command, stderr=log)
        eventually(self._answers, 20)
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def _answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def publish(self, payloads):
        """As soon as someone has subscribed."""
        eventually(lambda: "v2/2m/#" in (self.folder / "broker.log").read_text(), 30)
        multiple([("pskr/filter/v2/2m/FT8/x", each) for each in payloads], "127.0.0.1", self.port)
