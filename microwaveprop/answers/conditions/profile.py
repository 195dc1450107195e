"""The refractivity profile at a place, with its ducts."""

from datetime import datetime

from microwaveprop.base.arrays import or_none
from microwaveprop.base.geo.places import Place
from microwaveprop.science.weather.column import Duct, ProfileLevel, list_ducts, list_levels
from microwaveprop.store import grids
from microwaveprop.store.database import Database
from microwaveprop.store.timeline import Origin, timeline_for


class Profile(Origin):
    place: str
    elevation_m: float | None
    profile: list[ProfileLevel]
    ducts: list[Duct]


def profile_at(database: Database, place: Place, time: datetime | None = None) -> Profile:
    with database.reading() as tx:
        timeline = timeline_for(tx, time, place.lat, place.lon)
        cell = timeline.present.grid.cell_at(place.lat, place.lon)
        column = grids.read_profiles(tx, timeline.present, [cell])
        ground = grids.read_cells(tx, [timeline.present], ["elevation_m"], [cell])
    return Profile(
        **dict(timeline.origin()),
        place=place.name,
        elevation_m=or_none(ground["elevation_m"].item(), 1),
        profile=list_levels(*column),
        ducts=list_ducts(*column),
    )
