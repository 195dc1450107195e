"""What every release stores. Only the releases run this, so it imports their internals."""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from unittest.mock import patch

import numpy as np
import rasterio
from scene import CYCLE, NOW, OBSERVED, PLACE, check_origin, stop_clock

from microwaveprop import api, clock
from microwaveprop.demo import contacts as demo_contacts
from microwaveprop.demo.observations import ingest_made_up
from microwaveprop.forecast import parallel
from microwaveprop.observations.ingest import Request
from microwaveprop.paths.dem import import_file
from microwaveprop.research.enrich import Enrichment
from microwaveprop.store import contacts, jobs

LOG = f"""time,band,mode,my_call,my_grid,call,grid
{CYCLE:%Y-%m-%d %H:%M},10G,CW,DEMO1,{PLACE},DEMO2,EM12ud
"""
SOUNDING = """pressure_hpa,height_m,temperature_c,dewpoint_c
1000,100,20,18
980,275,19,17.5
970,365,25,2
850,1500,17,-2
700,3100,6,-10
500,5800,-10,-30
"""


@contextmanager
def in_threads(_):
    with ThreadPoolExecutor(2) as executor:
        yield parallel.Pool(executor, 2)


def store_terrain(settings):
    """Hills, imported over a source that is all at sea level."""
    tiles = Path(settings.terrain_url)
    tiles.mkdir(parents=True)
    for south in range(26, 39):
        for west in range(90, 105):
            with (tiles / f"N{south}W{west:03}.hgt").open("wb") as tile:
                tile.truncate(2 * 1201**2)
    rows, columns = np.mgrid[:60, :60]
    heights_m = 200 + 60 * np.sin(rows / 5) * np.cos(columns / 7) + rows
    placed = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.01, 0, -96.85, 0, -0.01, 32.8)}
    with rasterio.open("hills.tif", "w", "GTiff", 60, 60, 1, dtype="float32", **placed) as image:
        image.write(heights_m.astype(np.float32), 1)
    import_file(api.open_terrain(settings), Path("hills.tif"))


def store_observations(settings, database):
    for source in (*OBSERVED, "snmp"):
        ingest_made_up(source, Request(settings, database, place=api.parse_place(PLACE)))


def store_contacts(settings, database):
    """One that is imported and enriched, and enough made-up ones to calibrate on."""
    api.import_logs(database, [Path("log.csv")])
    ingest_made_up("nexrad", Request(settings, database, CYCLE))
    with patch.object(clock, "now", lambda: NOW + timedelta(days=1)):  # the archives have settled
        Enrichment(database, api.open_terrain(settings)).run()
    rows, points = demo_contacts._corpus(360)
    with database.writing() as tx:
        contacts.insert(tx, rows)
        contacts.save_points(tx, points)


def store_bookkeeping(database):
    with database.writing() as tx:
        jobs.finish(tx, "hrrr", jobs.start(tx, "hrrr"), "done", "Stored 2 hours.")
        jobs.finish(tx, "rtma", jobs.start(tx, "rtma"), "failed", "Nothing answered.")
        tx.exec_driver_sql(f"INSERT INTO download_days VALUES ('{NOW:%F}', 460.5)")


def fill(store_hours, *own_steps):
    """Each argument is a step of one release, which takes the settings and the database."""
    stop_clock()
    parallel._on_this_machine = in_threads
    Path("log.csv").write_text(LOG)
    Path("sounding.csv").write_text(SOUNDING)
    settings = api.load_settings()
    with api.Database(settings) as database:
        store_terrain(settings)
        store_observations(settings, database)
        store_hours(settings, database)
        assert api.make_nowcast(database)
        store_contacts(settings, database)
        for step in own_steps:
            step(settings, database)
        store_bookkeeping(database)
    check_origin(sys.argv[1])
