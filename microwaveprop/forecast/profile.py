"""The refractivity profile at a place, with its ducts."""

from datetime import datetime

import numpy as np
from pydantic import BaseModel

from microwaveprop.arrays import Array, or_none
from microwaveprop.forecast.timeline import Origin, timeline_at
from microwaveprop.geo import grid
from microwaveprop.geo.places import Place
from microwaveprop.physics.ducts import find_ducts
from microwaveprop.physics.refractivity import modified_refractivity
from microwaveprop.store import grids
from microwaveprop.store.database import Database


class Duct(BaseModel):
    base_m: float
    top_m: float
    strength: float
    min_freq_ghz: float


class ProfileLevel(BaseModel):
    height_m: float
    n: float
    m: float


class Profile(Origin):
    place: str
    elevation_m: float | None
    profile: list[ProfileLevel]
    ducts: list[Duct]


def list_ducts(height_m: Array, refractivity_n: Array) -> list[Duct]:
    """The ducts of a single (level, 1) column, from the lowest up."""
    _, *values = find_ducts(height_m, refractivity_n)
    return [
        Duct(
            base_m=round(base, 1),
            top_m=round(top, 1),
            strength=round(strength, 2),
            min_freq_ghz=round(frequency, 3),
        )
        for base, top, strength, frequency in np.array(values, float).T.tolist()
    ]


def list_levels(height_m: Array, refractivity_n: Array) -> list[ProfileLevel]:
    table = np.hstack([height_m, refractivity_n, modified_refractivity(refractivity_n, height_m)])
    rows = table[~np.isnan(table).any(axis=1)].round(2).tolist()
    return [ProfileLevel(height_m=height, n=n, m=m) for height, n, m in rows]


def profile_at(database: Database, place: Place, time: datetime | None = None) -> Profile:
    cell = grid.cell_at(place.lat, place.lon)
    with database.reading() as tx:
        timeline = timeline_at(tx, time)
        column = grids.read_profiles(tx, timeline.present, [cell])
        ground = grids.read_cells(tx, [timeline.present], ["elevation_m"], [cell])
    return Profile(
        **dict(timeline.origin()),
        place=place.name,
        elevation_m=or_none(ground["elevation_m"].item(), 1),
        profile=list_levels(*column),
        ducts=list_ducts(*column),
    )
