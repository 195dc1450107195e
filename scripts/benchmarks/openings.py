"""A club's evening: many visitors' weeks, their calendars after a new cycle, and all the watches."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import numpy as np
import psutil

from microwaveprop.alerts.adding import add_watch
from microwaveprop.alerts.checking import check_watches
from microwaveprop.alerts.watching import list_watches
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.assembly import open_runtime
from microwaveprop.base import clock
from microwaveprop.base.memory import keep_freed_memory
from microwaveprop.base.times import HOUR, floor_time, iso
from microwaveprop.inputs.settings import Settings
from microwaveprop.store.database import Database

from .harness import Bench

_BANDS = ("144M", "432M", "1296M", "10G")
_CLUB = (31, 34, -98, -94)  # south, north, west and east


def run(bench: Bench) -> None:
    """In the demo, with every station on four bands and its terrain on the disk."""
    environment = bench.environment(".", demo="true")
    bench.command(environment, "run", "--cycle", iso(floor_time(clock.now()) - HOUR))
    bench.command(environment, "run", "--model", "gfs")
    dice = np.random.default_rng(2)
    places = [f"{dice.uniform(*_CLUB[:2]):.4f},{dice.uniform(*_CLUB[2:]):.4f}" for _ in range(300)]
    stations = [f"place={place}&height={dice.integers(6, 30)}" for place in places]
    settings = Settings(home=bench.folder).for_demo()
    lat, lon = np.mgrid[_CLUB[0] - 0.5 : _CLUB[1] + 1, _CLUB[2] - 0.5 : _CLUB[3] + 1]
    terrain = open_runtime(settings).open_terrain()
    terrain.heights_m(lat, lon)
    terrain.coarse_heights_m(*np.mgrid[16:50, -118:-74].astype(float))
    with bench.serving(environment) as url:
        (server,) = (each for each in psutil.Process().children() if "serve" in each.cmdline())
        waits_s = _ask(url, [f"v1/openings?{each}" for each in stations[:100]], apart_s=0.6)
        bench.report(
            "100 visitors in a minute: those who got their week", len(waits_s), "", least=100
        )
        bench.report("  the median wait", float(np.median(waits_s)), "s", most=5)
        bench.report("  the longest", max(waits_s), "s")
        calendars = [f"v1/openings.ics?{each}" for each in stations]
        start = time.perf_counter()
        _ask(url, calendars[100:], apart_s=0.3)
        bench.report("200 calendars that are new to the server", time.perf_counter() - start, "s")
        bench.command(environment, "run", "--cycle", iso(floor_time(clock.now())))
        start = time.perf_counter()
        waits_s = _ask(url, calendars, apart_s=0.1)
        bench.report(
            "300 calendars after a new HRRR cycle: those served", len(waits_s), "", least=300
        )
        bench.report("  in", time.perf_counter() - start, "s", most=120)
        bench.report("The server's peak memory", _peak_mb(server), "MB", most=500)
    _watches(bench, settings, places[:200])


def _ask(url: str, addresses: Sequence[str], apart_s: float) -> list[float]:
    """How long each that succeeded took. Nobody asks twice."""
    start = time.perf_counter()

    def ask(number: int) -> float | None:
        due = start + number * apart_s
        time.sleep(max(due - time.perf_counter(), 0))
        reply = client.get(url + addresses[number])
        return time.perf_counter() - due if reply.is_success else None

    with (
        httpx.Client(timeout=300, limits=httpx.Limits()) as client,
        ThreadPoolExecutor(len(addresses)) as pool,
    ):
        return [wait_s for wait_s in pool.map(ask, range(len(addresses))) if wait_s is not None]


def _peak_mb(process: psutil.Process) -> float:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1000


def _watches(bench: Bench, settings: Settings, places: Sequence[str]) -> None:
    """Two fifths for openings, and a fifth each for a reach, a path and a place."""
    runtime = open_runtime(settings)
    keep_freed_memory()  # as the workers do
    with Database(settings) as database:
        for n, place in enumerate(places):
            kind, band = n % 5, _BANDS[n % 4]
            request = PathRequest(place, places[n - 1] if kind == 3 else "", band)
            reach, layer = "800" if kind == 2 else "", "duct_chance" if kind == 4 else ""
            add_watch(runtime, database, request, layer=layer, reach=reach)
        start = time.perf_counter()
        check_watches(runtime, database)
        bench.report("200 watches", time.perf_counter() - start, "s", most=120)
        assert not any(watch.error for watch in list_watches(settings, database))
