"""Reach maps on the terrain stand-in: their speed, their download, and their agreement with `path`."""

from dataclasses import replace
from functools import partial

import numpy as np

from microwaveprop.answers.openings.hours import figures_of
from microwaveprop.answers.paths.budget import study_path
from microwaveprop.answers.paths.request import OpeningsRequest, ReachRequest
from microwaveprop.answers.radials.survey import survey
from microwaveprop.answers.reach.study import compute_reach
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.places import parse_place
from microwaveprop.base.memory import keep_freed_memory
from microwaveprop.inputs.settings import Settings
from microwaveprop.store.database import Database

from .harness import Bench, median_seconds

SITES = {"coast": (29.3, -94.8), "plain": (38.5, -98.2), "mountain": (37.8816, -121.9142)}
BANDS = ("144M", "432M", "1296M", "10G")
_REAL_TILE_MB, _REAL_RELIEF_MB = 8, 0.15  # at most; the stand-in's tiles are smaller
_POINTS = 12  # for each site and band


def run(bench: Bench) -> None:
    """In the demo's air: 19 hours of HRRR, and GFS for the rest of the week."""
    environment = bench.environment(".", demo="true")
    bench.command(environment, "run")
    bench.command(environment, "run", "--model", "gfs")
    settings = Settings(home=bench.folder).for_demo()
    keep_freed_memory()  # as the command and the server do
    with bench.mirror(model="terrain") as url, Database(settings) as database:
        for name, site in SITES.items():
            own = {"terrain_url": f"{url}/skadi", "relief_url": "", "home": bench.folder / name}
            terrain = Terrain(settings.model_copy(update=own))
            request = ReachRequest("{},{}".format(*site), radius="1500")
            compute_reach(database, terrain, request, ahead=False)
            cached = [path.name for path in (bench.folder / name).rglob("*.zst")]
            megabytes = sum(
                _REAL_RELIEF_MB if "relief" in each else _REAL_TILE_MB for each in cached
            )
            bench.report(f"From a {name}: terrain for the first map", megabytes, "MB", most=60)
            _speed(bench, database, terrain, request)
            _agreement(bench, database, terrain, request)


def _speed(bench: Bench, database: Database, terrain: Terrain, request: ReachRequest) -> None:
    one_map = (
        partial(compute_reach, database, terrain, replace(request, band=band), False)
        for band in BANDS
    )
    slowest_s = max(median_seconds(work, 3) for work in one_map)
    bench.report("  a map to 1,500 km, on the slowest band", slowest_s, "s", most=0.3)

    def week() -> int:
        stations = OpeningsRequest(request.place, BANDS).stations
        found = survey(database, terrain, stations, None)
        reduce = partial(figures_of, found.fan.distances_km)
        return len(found.each_hour(found.timeline.outlook, reduce))

    bench.report(f"  {week()} hours of four bands", median_seconds(week, 3), "s", most=2)


def _agreement(bench: Bench, database: Database, terrain: Terrain, request: ReachRequest) -> None:
    dice, off_db = np.random.default_rng(1), []
    for band in BANDS:
        asked = replace(request, band=band)
        reach = compute_reach(database, terrain, asked, ahead=False)
        site = parse_place(request.place)
        for _ in range(_POINTS):
            radial, end = reach.radials[dice.integers(72)], dice.integers(2, 80)
            far = sphere.destination(
                site.lat, site.lon, radial.bearing_deg, reach.distances_km[end]
            )
            study = study_path(
                database, terrain, asked.as_path("{:.5f},{:.5f}".format(*far)), ahead=False
            )
            clear_db = study.evaluate(study.weather.present).signal.clear_horizon_margin_db
            off_db.append(np.ptp(np.array([radial.margin_db[end], clear_db], float)))
    median_db, ninth_db = np.percentile(off_db, (50, 90))
    bench.report("  from `path`, at the median point", median_db, "dB", most=3)
    bench.report("  and at nine points in ten", ninth_db, "dB", most=8)
