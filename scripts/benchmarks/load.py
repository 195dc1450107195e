"""The web server on full-size data, alone and while a cycle is being stored."""

import random
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import numpy as np

from .cycle import RUN
from .harness import Bench

Request = Callable[[random.Random], str]


def conditions(dice: random.Random) -> str:
    place = f"{dice.uniform(30, 47):.3f},{dice.uniform(-120, -78):.3f}"
    return f"/v1/conditions?place={place}&time=2024-07-01T00"


def tile(dice: random.Random) -> str:
    z = dice.randint(4, 7)
    x, y = int(dice.uniform(0.16, 0.31) * 2**z), int(dice.uniform(0.35, 0.42) * 2**z)
    layer = dice.choice(["score"] * 4 + ["gradient", "duct_strength"])
    band, hour = dice.choice(["1296M", "10G", "24G", "47G"]), dice.randrange(19)
    return f"/v1/tiles/{layer}/{z}/{x}/{y}.png?band={band}&time=2024-07-01T{hour:02}"


def mixed(dice: random.Random) -> str:
    """As the page asks: mostly tiles, and a profile with each set of conditions."""
    draw = dice.random()
    if draw < 0.7:
        return tile(dice)
    if draw < 0.95:
        return conditions(dice).replace("conditions", "conditions" if draw < 0.85 else "profile")
    return "/v1/status"


def run(bench: Bench) -> None:
    with bench.mirror() as mirror:
        environment = bench.environment(hrrr_url=mirror)
        bench.command(environment, *RUN, "0-18")
        with bench.serving(environment) as url, ThreadPoolExecutor(1) as background:
            latencies_ms(url, mixed, 1)
            measure(bench, url, "", targets=True)
            beside_costly_requests(bench, url)
            newer = ("run", "--cycle", "2024-07-01T06", "--hours", "0-48")
            ingest = background.submit(bench.command, environment, *newer)
            time.sleep(5)
            measure(bench, url, ", during a cycle", targets=False)
            assert not ingest.done(), "the cycle ended before the measurement"
            ingest.result()


def beside_costly_requests(bench: Bench, url: str) -> None:
    def costly(dice: random.Random) -> str:
        return f"/v1/grid.nc?time=2024-07-01T{dice.randrange(19):02}"

    with ThreadPoolExecutor(8) as clients:
        flood = [clients.submit(latencies_ms, url, costly, 5, seed) for seed in range(8)]
        p95_ms = float(np.percentile(latencies_ms(url, tile, 4), 95))
        assert all(each.result() for each in flood)
    bench.report("Tile, p95, beside 8 clients that export grids", p95_ms, "ms")


def measure(bench: Bench, url: str, when: str, targets: bool) -> None:
    for request, most_ms in ((conditions, 25), (tile, 15)):
        p95_ms = float(np.percentile(latencies_ms(url, request, 4), 95))
        name = f"{request.__name__.capitalize()}, one client, p95{when}"
        bench.report(name, p95_ms, "ms", most_ms if targets else None)
    with ThreadPoolExecutor(8) as clients:
        counts = clients.map(lambda seed: len(latencies_ms(url, mixed, 8, seed)), range(8))
        rate = sum(counts) / 8
    bench.report(f"Mixed requests, 8 clients{when}", rate, "a s", least=200 if targets else 0)


def latencies_ms(url: str, request: Request, seconds: float, seed: int = 99) -> list[float]:
    dice, found, end = random.Random(seed), [], time.perf_counter() + seconds
    with closing(HTTPConnection(urlsplit(url).netloc)) as connection:
        while (start := time.perf_counter()) < end:
            connection.request("GET", request(dice), headers={"Accept-Encoding": "gzip"})
            reply = connection.getresponse()
            body = reply.read()
            assert reply.status == 200, body
            found.append(1000 * (time.perf_counter() - start))
    return found
