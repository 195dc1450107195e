"""Scored hours with chosen weather, made without any GRIB."""

from datetime import UTC, datetime

import numpy as np

from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import HOUR
from microwaveprop.ingest.hour import score_grid
from microwaveprop.science.scoring.weights import PUBLISHED
from microwaveprop.science.weather.fields import FIELDS
from microwaveprop.science.weather.hours import Provenance, ScoredHour, pack_profiles
from microwaveprop.store import grids

CYCLE = datetime(2024, 7, 1, 12, tzinfo=UTC)
MILD = {
    "elevation_m": 200,
    "temperature_c": 20,
    "dewpoint_c": 12,
    "surface_pressure_hpa": 990,
    "sea_level_pressure_hpa": 1014,
    "wind_kt": 7,
    "cloud_pct": 20,
    "rain_mm_h": 0,
    "pwat_mm": 25,
    "boundary_layer_m": 800,
    "surface_refractivity": 323,
    "min_gradient_n_km": -60,
    "lapse_1km_n_km": -40,
    "duct_count": 0,
}
STANDARD_PROFILE = ([10, 100, 1000, 3000], [323, 319.4, 283.4, 215])
NIGHT_PROFILE = ([8, 33, 80, 160, 1000, 3000], [345, 338, 327, 318, 284, 215])


def make_hour(
    lead_h=0,
    cycle=CYCLE,
    levels="native",
    notes=(),
    profile=STANDARD_PROFILE,
    grid=CONUS,
    **changes,
):
    weather = {
        name: np.full(grid.cells, (MILD | changes).get(name, np.nan), np.float32) for name in FIELDS
    }
    valid_time = cycle + lead_h * HOUR
    model = {"model": "HRRR"} if grid == CONUS else {"model": "GFS", "step_h": 3, "fresh_for_h": 30}
    source = Provenance(
        valid_time=valid_time, cycle=cycle, grid=grid, levels=levels, notes=notes, **model
    )
    packed = pack_profiles(*(np.array(part, float)[:, None] for part in profile))
    scores = score_grid(weather, grid, valid_time, PUBLISHED)
    return ScoredHour(source, PUBLISHED, weather, scores, packed.repeat(grid.cells, 0))


def store_hour(database, *args, pinned=False, **options):
    with database.writing() as tx:
        return grids.publish(tx, make_hour(*args, **options), pinned)


def stored_hours(database, **options):
    with database.reading() as tx:
        return grids.list_hours(tx, **options)
