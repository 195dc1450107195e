"""A whole nowcast in one new process, from downloaded files of full size."""

import gzip
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from microwaveprop.base import clock
from microwaveprop.base.startup import tune_process
from microwaveprop.base.times import floor_time, iso, parse_time

from .harness import Bench

STATIONS = 2500


def run(bench: Bench) -> None:
    import numpy as np

    from microwaveprop.demo.cycles import surface_fields
    from microwaveprop.demo.grib import LambertGrid, write_grib
    from microwaveprop.demo.observations import metar_cache
    from microwaveprop.demo.weather import MadeUpWeather
    from microwaveprop.inputs.sources.rtma import STEP, file_keys

    now, reports = floor_time(clock.now(), STEP), bench.folder / "metars.gz"
    analysis = bench.folder / file_keys(now)[0]  # with its index, as the worker reads it
    rtma = LambertGrid(2345, 1597, 2539.703, 19.229, -126.2766, 25, -95)
    every_tenth = surface_fields(MadeUpWeather(rtma.points[0][::10], rtma.points[1][::10], now))
    fields = {key: np.repeat(v, 10)[: rtma.nx * rtma.ny] for key, v in every_tenth.items()}
    write_grib(analysis, rtma, fields, now, 0)
    reports.write_bytes(gzip.compress(metar_cache(now, STATIONS).encode()))
    frame = next(bench.data.glob("data/radar/*.png"))

    bench.command(bench.environment("."), "run", "--demo", "--hours", "0-1")
    environment = bench.environment("demo")
    with bench.serving(environment):  # keeps the database up, as the service would
        program = (sys.executable, "-m", __name__)
        seconds, peak_mb = bench.command(
            environment, *map(str, (iso(now), reports, frame)), program=program, watch_memory=True
        )
    bench.report(f"RTMA, {STATIONS} stations and radar to a stored nowcast", seconds, "s", most=5)
    bench.report("  peak memory, the database's included", peak_mb, "MB", most=1000)


if __name__ == "__main__":
    tune_process()
    from microwaveprop.ingest.observations.ingest import Request, ingest
    from microwaveprop.inputs.settings import Settings
    from microwaveprop.store.database import Database

    with Database(Settings()) as database:
        requests = [
            Request(Settings(), database, parse_time(sys.argv[1])),
            *(Request(Settings(), database, clock.now(), Path(file)) for file in sys.argv[2:]),
        ]
        with ThreadPoolExecutor() as threads:  # one for each source, as in the workers
            ingests = threads.map(ingest, ("rtma", "asos", "nexrad"), requests)
            from microwaveprop.ingest.nowcast import make_nowcast

            list(ingests)
        used = make_nowcast(database)
    assert len(used) == 3, used
    assert used[1].count + used[1].rejected > 0.95 * STATIONS, used
