"""Two `up` on one folder, on a fast clock, through every fault. SOAK_HOURS=72 is the long form."""

import os
import signal
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

import httpx
import numpy as np
import psutil
import psycopg
import pytest

from microwaveprop.base.times import HOUR
from tests.support.guard.sitecustomize import fast_time
from tests.support.service import LAYERS, REGION, eventually, started
from tests.support.world import World

HOURS = int(os.environ.get("SOAK_HOURS", 0))
START, SPEED, KEPT_H = datetime(2024, 7, 1, tzinfo=UTC), 720, 6


@contextmanager
def small_disk():
    """A folder, and whether it is on a disk of its own that may be filled."""
    with tempfile.TemporaryDirectory() as folder:
        mount = ["mount", "-t", "tmpfs", "-o", "size=2g", "tmpfs", folder]
        own = os.getuid() == 0 and subprocess.run(mount, check=False).returncode == 0
        try:
            yield Path(folder), own
        finally:
            if own:
                subprocess.run(["umount", "--lazy", folder], check=True)


class Soak:
    def __init__(self, home, ups, world):
        self.home, self.ups, self.world, self.now = home, ups, world, world.now
        self.published, self.samples = set(), []

    def family(self, word=""):
        found = []
        for up in self.ups:
            for process in [psutil.Process(up.pid), *psutil.Process(up.pid).children(True)]:
                with suppress(psutil.Error):
                    found += [process] * (word in " ".join(process.cmdline()))
        return found

    def server(self):
        return (self.home / "postgres/postmaster.pid").read_text().splitlines()

    def look(self):
        """Checks what is stored, and gives HRRR's newest cycle; START while the database is away."""
        query = """SELECT valid_time, cycle, model, count(name) FROM grid_hours
            LEFT JOIN grid_layers ON hour_id = id WHERE kind = 'model' GROUP BY id"""
        try:
            with psycopg.connect(host=self.server()[4], user="postgres") as connection:
                rows = connection.execute(query).fetchall()
                (size,) = connection.execute("SELECT pg_database_size('postgres')").fetchone()
        except (OSError, IndexError, psycopg.OperationalError):
            return START
        assert all(layers == LAYERS for *_, layers in rows), "a partial hour"
        stored = {(hour, model) for hour, _, model, _ in rows}
        lost = self.published - stored
        assert all(hour < self.now() - KEPT_H * HOUR for hour, _ in lost), "a lost hour"
        self.published |= stored
        with suppress(psutil.Error):
            lasting = self.family("-m microwaveprop")
            used = np.sum([(p.memory_info().rss / 1e6, p.num_fds()) for p in lasting], axis=0)
            self.samples.append(((self.now() - START) / HOUR, *used, size / 1e6))
        time.sleep(0.3)
        return max((cycle for _, cycle, model, _ in rows if model == "HRRR"), default=START)

    def wait(self, hours):
        until = self.now() + hours * HOUR
        eventually(lambda: self.look() and self.now() > until)

    def recovers(self):
        since = self.now()
        eventually(lambda: self.look() > since)
        for up in self.ups:
            assert httpx.get(f"{up.url}/v1/conditions?place=EM12", timeout=30).status_code == 200

    def sources(self):
        status = httpx.get(f"{self.ups[0].url}/v1/status", timeout=30).json()
        return {source["source"]: source for source in status.get("sources", ())}

    def flaky_and_missing_files(self):
        self.world.flaky = 0.1
        self.wait(2)
        self.world.flaky = 0

    def a_source_that_hangs(self):
        self.world.hanging = "rtma|gfs"
        self.recovers()
        self.world.released.set()

    def a_killed_database(self):
        os.kill(int(self.server()[0]), signal.SIGKILL)

    def a_restarted_database(self):
        os.kill(int(self.server()[0]), signal.SIGINT)  # as `pg_ctl stop` does

    def a_killed_pool_process(self):
        with suppress(psutil.NoSuchProcess):
            eventually(lambda: self.family("spawn_main"))[0].kill()

    def killed_workers(self):
        for process in self.family("--supervised"):
            process.kill()

    def a_full_disk(self):
        with suppress(OSError), (self.home / "ballast").open("wb", 0) as ballast:
            while True:
                ballast.write(bytes(1 << 20))
        self.wait(2)
        (self.home / "ballast").unlink()


@pytest.mark.slow
def test_the_service_outlasts_every_fault(data, mirror, radios, stand_in, tmp_path, monkeypatch):
    mirror(), mirror(model="gfs")  # before the clock starts
    clock = f"{time.time()},{START.timestamp()},{SPEED}"
    monkeypatch.setenv("FAST_CLOCK", clock)
    world = World(stand_in, data, mirror, tmp_path, lambda: fast_time(clock))
    links = tmp_path / "links.csv"
    links.write_text(f"name,host,port,community,lat,lon\nA,127.0.0.1,{radios},secret-air,33,-96")
    options = {"hours": "0-1", "retention_hours": KEPT_H, "poll_seconds": 2, "links_file": links}
    options["region"] = REGION
    polled = ["gfs", "rtma", "asos", "snmp", "iemre", "solar"]
    if HOURS:
        polled += ["nexrad", "raob"]  # on this clock they keep a core busy
    else:
        options |= {"sources": ",".join(["hrrr", *polled]), "processes": 1, "poll_seconds": 3}
    with ExitStack() as stack:
        home, may_fill = stack.enter_context(small_disk())
        stack.callback(world.released.set)
        both = [started("up", "--port", "0", home=home, **options, **world.settings) for _ in "ab"]
        soak = Soak(home, list(map(stack.enter_context, both)), world)
        soak.recovers()
        faults = [soak.flaky_and_missing_files, soak.a_killed_database, soak.a_killed_pool_process]
        faults += [soak.a_full_disk] * may_fill + [soak.killed_workers, soak.a_source_that_hangs]
        faults += [soak.a_restarted_database] * bool(HOURS)
        for n, fault in enumerate(faults):
            fault()
            if HOURS or n % 2 or fault == faults[-1]:  # the short form takes them in pairs
                soak.recovers()
            print(f"Hour {(soak.now() - START) / HOUR:.0f}: past {fault.__name__}")
        eventually(
            lambda: (
                not any(s["state"] in ("failed", "unreachable") for s in soak.sources().values())
            )
        )
        assert [name for name in polled if not soak.sources()[name]["last_success"]] == []

        assert max(hour for hour, model in soak.published if model == "GFS") > START + 24 * HOUR

        calm_h = (soak.now() - START) / HOUR + 6
        while HOURS and soak.now() < START + max(HOURS, calm_h + 24) * HOUR:
            soak.look()
        nowcast = soak.sources()["nowcast"]
    if HOURS:
        calm = [sample[1:] for sample in soak.samples if sample[0] > calm_h]
        quarters = np.array([np.median(part, axis=0) for part in np.array_split(calm, 4)])
        print(
            f"Megabytes, open files and the database's megabytes, by quarters:\n{quarters.round()}"
        )
        assert (quarters[2:].mean(axis=0) < 1.15 * quarters[:2].mean(axis=0)).all()
        # On this clock a nowcast has seconds to be made, which a busy machine may never give it.
        assert nowcast["last_success"]
