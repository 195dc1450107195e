"""PSK Reporter's feed at 500 reports a second, through a real broker into the workers."""

import json
import random
import shutil
import socket
import subprocess
import time

import psutil
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from .harness import COMMAND, Bench

RATE, SECONDS, STATIONS = 500, 30, 60


def _message(number: int) -> str:
    tx, rx = random.sample(range(STATIONS), 2)
    report = {"t": int(time.time()) - number // 50, "b": "2m", "f": 144_174_500, "md": "FT8"}
    report |= {"sc": f"G{tx}A", "sl": f"IO{tx:02}", "rc": f"G{rx}A", "rl": f"IO{rx:02}"}
    return json.dumps(report | {"rp": number % 50 - 25})


def run(bench: Bench) -> None:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    url = f"mqtt://127.0.0.1:{port}"
    environment = bench.environment(sources="pskreporter", pskreporter_url=url)
    program = shutil.which("mosquitto") or "/usr/sbin/mosquitto"

    def reports_read() -> int:
        reply = subprocess.run([*COMMAND, "status", "--json"], env=environment, capture_output=True)
        sources = json.loads(reply.stdout)["sources"]
        (result,) = (each["last_result"] for each in sources if each["source"] == "pskreporter")
        return int(result.split()[1].replace(",", "")) if result else 0

    log = bench.folder / "broker.log"
    with (
        log.open("w") as output,
        subprocess.Popen([program, "-p", str(port)], stderr=output) as broker,
        subprocess.Popen([*COMMAND, "work"], env=environment, stderr=subprocess.DEVNULL) as workers,
    ):
        try:
            while "New client" not in log.read_text() and workers.poll() is None:
                time.sleep(0.2)
            time.sleep(1)
            sender = Client(CallbackAPIVersion.VERSION2)
            sender.connect("127.0.0.1", port)
            sender.loop_start()
            memory_mb, start = [], time.monotonic()
            for second in range(SECONDS):
                for number in range(second * RATE, (second + 1) * RATE):
                    sender.publish("pskr/filter/v2/2m/FT8/x", _message(number))
                time.sleep(max(start + second + 1 - time.monotonic(), 0))
                memory_mb.append(psutil.Process(workers.pid).memory_info().rss / 1e6)
            seconds = round(time.monotonic() - start)
            # The last batch is stored within half a minute.
            while (
                read := reports_read()
            ) < RATE * SECONDS and time.monotonic() < start + seconds + 40:
                time.sleep(1)
            sender.disconnect()
        finally:
            workers.terminate()
            broker.terminate()
    growth_mb = max(memory_mb) - max(memory_mb[: SECONDS // 2])
    bench.report("Reports taken in, a second", read / seconds, "", least=RATE)
    bench.report("The workers' memory", max(memory_mb), "MB")
    bench.report("Its growth in the second half", growth_mb, "MB", most=10)
