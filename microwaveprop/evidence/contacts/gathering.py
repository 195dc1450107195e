"""What each source gives for the points of one time. A point with nothing gets None."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from microwaveprop.answers.conditions.observations import REACH, nearest_station
from microwaveprop.answers.paths.geometry import Geometry
from microwaveprop.answers.paths.losses import deygout
from microwaveprop.answers.paths.parsing import build_link
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.terrain.heights import (
    MissingTerrainError,
    Terrain,
    TerrainUnreachableError,
)
from microwaveprop.base.arrays import or_none
from microwaveprop.base.errors import InputError, NotPublishedError
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.geo.places import Place
from microwaveprop.base.times import HOUR
from microwaveprop.ingest.observations import daily, gridded, soundings, surface
from microwaveprop.ingest.observations.ingest import Request
from microwaveprop.inputs.sources import iem
from microwaveprop.science.propagation.diffraction import STANDARD_K
from microwaveprop.store import observations
from microwaveprop.store.contacts import Need
from microwaveprop.store.observations import SURFACE, UPPER_AIR
from microwaveprop.store.rows import Record

Found = list[Record | None]
_STATIONS_TRIED = 3
_KEPT_PROFILE_POINTS = 200


def _places(need: Need) -> list[Place]:
    return [Place("", lat, lon) for lat, lon in zip(need.lats, need.lons, strict=True)]


def _from_stations(
    request: Request, need: Need, network: str, fetch: Callable[[], object]
) -> Found:
    with suppress(NotPublishedError):
        fetch()
    with request.database.reading() as tx:
        return [nearest_station(tx, network, place, need.time) for place in _places(need)]


def surface_reports(request: Request, need: Need) -> Found:
    def fetch() -> None:
        with request.database.reading() as tx:
            stations = observations.list_stations(tx, SURFACE)
        if not stations:
            stations = iem.surface_stations(request.settings)
            surface.save_station_table(request, SURFACE, stations)
        (reach_km, window), names = REACH[SURFACE], set[str]()
        lat, lon = np.array([(station.lat, station.lon) for station in stations]).reshape(-1, 2).T
        for place in _places(need):
            km = sphere.distance_km(place.lat, place.lon, lat, lon)
            names |= {
                stations[at].id for at in km.argsort()[:_STATIONS_TRIED] if km[at] <= reach_km
            }
        if names:  # one request for all stations; IEM names them without the leading K
            asked = sorted(
                name[1:] if len(name) == 4 and name[0] == "K" else name for name in names
            )
            found = iem.surface_history(
                request.settings, need.time - window, need.time + window, asked
            )
            surface.save_reports(request, found)

    return _from_stations(request, need, SURFACE, fetch)


def sounding_figures(request: Request, need: Need) -> Found:
    def fetch() -> None:
        # Many sites launch at 18Z instead, which lies between the 12Z and 00Z slots.
        between = need.time + (6 if need.time.hour == 12 else -6) * HOUR
        for time in (need.time, between):
            with suppress(NotPublishedError):
                soundings.ingest_raob(replace(request, time=time))

    return _from_stations(request, need, UPPER_AIR, fetch)


def reanalysis(request: Request, need: Need) -> Found:
    def hour_at(place: Place) -> Record | None:
        for fetched in (False, True):
            with request.database.reading() as tx:
                at = CONUS.centre(CONUS.cell_at(place.lat, place.lon))
                hours = observations.read_iemre(tx, *at, need.time, need.time + HOUR)
            if hours or fetched:
                break
            with suppress(NotPublishedError):
                daily.ingest_iemre(replace(request, time=need.time, place=place))
        return next(iter(hours), None)

    return list(map(hour_at, _places(need)))


def radar_boxes(request: Request, need: Need) -> Found:
    for step in (0, 1, -1):  # frames can be missing
        with suppress(NotPublishedError):
            layers = gridded.read_radar(request, need.time + step * gridded.RADAR_STEP)
            boxes = {
                name: values for name, values in layers.items() if not name.startswith("cell_")
            }
            cells = CONUS.cells_at(np.array(need.lats), np.array(need.lons))
            return [{name: or_none(v[cell], 3) for name, v in boxes.items()} for cell in cells]
    return [None] * len(need.lats)


def path_request(contact: Record) -> PathRequest:
    return PathRequest(contact["my_grid"], contact["grid"], contact["band"])


def terrain_figures(terrain: Terrain, contact: Record) -> Record | None:
    """The path's clearance, diffraction loss and terrain profile, or None if it has none.

    The path runs between the locators' centres, with antennas at 10 m and the standard k.
    """
    try:
        link = build_link(terrain, path_request(contact))
    except TerrainUnreachableError:
        raise
    except (InputError, MissingTerrainError):
        return None
    geometry, ground_m = Geometry(link, STANDARD_K), link.ground.height_m
    stretches = np.array_split(ground_m, min(_KEPT_PROFILE_POINTS, len(ground_m)))
    return {
        "clearance": geometry.clearance,
        "diffraction_db": round(deygout(geometry, None)["diffraction"], 1),
        "ground_m": [round(float(stretch.max())) for stretch in stretches],
    }
