"""A whole GFS run for the world, and the web server on that week beside two days of HRRR."""

import random
from pathlib import Path

import numpy as np
import sqlalchemy as sa

from microwaveprop.base.times import HOUR
from microwaveprop.inputs.models.gfs import GFS
from microwaveprop.inputs.models.hrrr import HRRR
from microwaveprop.inputs.settings import Settings
from microwaveprop.store.database import Database
from workers.models import BATCH

from .cycle import CYCLE, RUN
from .harness import Bench
from .load import conditions, latencies_ms, tile

GFS_LEADS, HRRR_LEADS = GFS.plans["normal"].leads, HRRR.plans["normal"].leads
_LAYERS = ["score", "score", "duct_chance", "duct_chance", "gradient", "duct_strength"]
# Six hours of radar and RTMA as they are before compression: frames, layers and bytes a layer.
_OBSERVED_MB = (72 * 9 + 12 * 8) * 4 * HRRR.grid.cells / 1e6


def conditions_abroad(dice: random.Random) -> str:
    place = f"{dice.uniform(-60, 70):.3f},{dice.uniform(-50, 180):.3f}"
    return f"/v1/conditions?place={place}&time={CYCLE:%Y-%m-%dT%H}"


def tile_anywhere(dice: random.Random) -> str:
    return _tile(dice, dice.randint(3, 7), dice.choice(_LAYERS))


def tile_at_world_zoom(dice: random.Random) -> str:
    return _tile(dice, dice.randint(0, 2), dice.choice(_LAYERS))


def duct_chance_tile(dice: random.Random) -> str:
    return _tile(dice, dice.randint(0, 7), "duct_chance")


def _tile(dice: random.Random, z: int, layer: str) -> str:
    x, y = dice.randrange(2**z), int(dice.uniform(0.2, 0.8) * 2**z)
    band = dice.choice(["1296M", "10G", "24G", "47G"])
    time = CYCLE + dice.choice(GFS_LEADS) * HOUR
    return f"/v1/tiles/{layer}/{z}/{x}/{y}.png?band={band}&time={time:%Y-%m-%dT%H}"


def run(bench: Bench) -> None:
    with bench.mirror() as hrrr_url, bench.mirror(model="gfs") as gfs_url:
        environment = bench.environment(hrrr_url=hrrr_url, gfs_url=gfs_url)
        bench.command(environment, *RUN, ",".join(map(str, HRRR_LEADS)))
        week = (*RUN, ",".join(map(str, GFS_LEADS)), "--model", "gfs")
        # Watching the memory slows the run, so the time is an upper bound.
        seconds, peak_mb = bench.command(environment, *week, exact_memory=True)
    bench.report(f"`run --model gfs`, {len(GFS_LEADS)} leads", seconds, "s", most=300)
    bench.report("Peak memory of all processes", peak_mb, "MB", most=1500)
    report_sizes(bench, bench.folder / "home")
    targets_ms = {conditions: 25, conditions_abroad: 25}
    targets_ms |= dict.fromkeys((tile, tile_anywhere, tile_at_world_zoom, duct_chance_tile), 15)
    with bench.serving(environment) as url:
        for request, most_ms in targets_ms.items():
            latencies_ms(url, request, 1, seed=1)
            p95_ms = float(np.percentile(latencies_ms(url, request, 4), 95))
            name = request.__name__.replace("_", " ").capitalize()
            bench.report(f"{name}, p95", p95_ms, "ms", most_ms)


def report_sizes(bench: Bench, home: Path) -> None:
    query = """SELECT pg_total_relation_size('grid_blocks') / 1e6,
        pg_total_relation_size('grid_layers') / 1e6, pg_database_size(current_database()) / 1e6"""
    settings = Settings(_env_file=None, home=home, database_url=None)
    with Database(settings) as database, database.reading() as tx:
        blocks_mb, layers_mb, all_mb = map(float, tx.execute(sa.text(query)).one())
    lead_mb, hour_mb = blocks_mb / len(GFS_LEADS), layers_mb / len(HRRR_LEADS)
    bench.report("Stored, a world lead", lead_mb, "MB", most=100)
    bench.report("Stored, an HRRR hour", hour_mb, "MB")
    # Count the hours ahead, the past hours that are kept, and one batch that has not been vacuumed
    # yet.
    leads = (
        len(GFS.plans["normal"].leads) + settings.retention_of(GFS) / HOUR / GFS.step_h(0) + BATCH
    )
    hours = len(HRRR.plans["normal"].leads) + settings.retention_hours + BATCH
    rest_mb = all_mb - blocks_mb - layers_mb + _OBSERVED_MB
    level_gb = (leads * lead_mb + hours * hour_mb + rest_mb) / 1000
    bench.report("The default database at its level, from these", level_gb, "GB", most=7)
