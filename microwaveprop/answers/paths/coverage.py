"""The radio shadow around a site, and its horizon."""

import math
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from pydantic import BaseModel

from microwaveprop.answers.paths.parsing import buried_note, parse_ground_m, parse_k
from microwaveprop.answers.paths.request import CoverageRequest
from microwaveprop.answers.stations.station import End, check_mast, find_site, parse_mast_m
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.answers.terrain.lattice import Region, axes, bilinear
from microwaveprop.base.arrays import Array, or_none
from microwaveprop.base.errors import InputError, NoDataError
from microwaveprop.base.geo import sphere
from microwaveprop.base.quantities import length
from microwaveprop.base.when import parse_when
from microwaveprop.base.wording import parse_wording
from microwaveprop.science.propagation.diffraction import STANDARD_K, k_factor, sight_slope
from microwaveprop.store import grids
from microwaveprop.store.database import Database
from microwaveprop.store.timeline import Origin, timeline_for

SHADOW, VISIBLE, OUTSIDE = 0, 1, 255
MAX_RADIUS_KM = 300
_RAYS_AT_ONCE = 90
_HIGHEST_LAT = 80
_EDGE_STEPS = 3  # a ray's last points may fall between cells that are outside the circle


class Horizon(BaseModel):
    azimuth_deg: float
    elevation_deg: float
    distance_km: float
    at_edge: bool  # the ground is in view at the circle's edge, so the horizon may lie beyond


class CoverageSummary(BaseModel):
    site: End
    rx_height_m: float
    radius_km: float
    k: float
    visible_km2: float
    visible_pct: float
    resolution_m: float
    bounds: tuple[float, float, float, float]
    weather: Origin | None
    made_up: bool
    notes: list[str]
    horizon: list[Horizon]


@dataclass(frozen=True)
class Coverage:
    summary: CoverageSummary
    region: Region
    seen: Array  # SHADOW, VISIBLE or OUTSIDE for each point of the region


def compute_coverage(
    database: Database | None, terrain: Terrain, request: CoverageRequest, most_points: int = 4000
) -> Coverage:
    radius_km = length(request.radius or "50", "radius", 0.5, MAX_RADIUS_KM, "km")
    mast, rx_m = request.height or "10", parse_mast_m(request.rx_height or "2")
    check_mast(mast)
    k, time = parse_k(request.k), parse_when(request.time)
    units = parse_wording(request.units, request.tz).units
    place = find_site(terrain, request.place, request.highest)
    lat, lon, notes, origin = place.lat, place.lon, [], None
    if abs(lat) > _HIGHEST_LAT:
        raise InputError(f"Coverage maps reach only to {_HIGHEST_LAT}° of latitude.")
    if k is None:
        k, origin = _k_from_weather(database, lat, lon, time)
        if origin is None:
            notes.append("No weather is stored for this place and time, so k is 4/3.")

    step_deg, tall = terrain.step_deg(lat, lon), radius_km / sphere.KM_PER_DEG
    wide = math.degrees(math.asin(math.sin(math.radians(tall)) / math.cos(math.radians(lat))))
    lats, lons = axes((lon - wide, lat - tall, lon + wide, lat + tall), step_deg, most_points)
    step_km = float(lats[0] - lats[1]) * sphere.KM_PER_DEG
    if step_km > 1.5 * step_deg * sphere.KM_PER_DEG:
        notes.append(
            f"At this radius the terrain is thinned to a point every {units.height(step_km * 1000)}."
        )
    # Relative to the site, so that single precision is enough.
    here, rows, columns = np.float32(lat), lats[:, None].astype("f4"), (lons - lon).astype("f4")
    km = sphere.distance_km(here, np.float32(0), rows, columns)
    inside = km <= radius_km
    region = terrain.region(lats, lons, inside)
    terrain_m = float(terrain.heights_m(np.array([lat]), np.array([lon]))[0])
    ground_m = parse_ground_m(request.elevation) if request.elevation else terrain_m
    mast_m = parse_mast_m(mast, ground_m)
    notes += buried_note(ground_m + mast_m, terrain_m)

    def slope(height_m: Array, km: Array) -> Array:
        return sight_slope(height_m - (ground_m + mast_m), km, k)

    along_km = np.arange(step_km, radius_km + step_km / 2, step_km, dtype="f4")
    rays = 360 * math.ceil(2 * math.pi * len(along_km) / 360)
    highest = np.empty((rays, len(along_km) + 1), "f4")  # the steepest slope before each point
    highest[:, 0] = -np.inf
    for first in range(0, rays, _RAYS_AT_ONCE):
        bearing = (np.arange(first, first + _RAYS_AT_ONCE, dtype="f4") * (360 / rays))[:, None]
        slopes = slope(_heights_on_rays(region, lat, lon, bearing, along_km), along_km)
        highest[first : first + _RAYS_AT_ONCE, 1:] = np.nan_to_num(slopes, nan=-np.inf)
    highest = np.maximum.accumulate(highest, axis=1)

    ray = np.rint(sphere.bearing_deg(here, np.float32(0), rows, columns) * (rays / 360)).astype(
        "i4"
    )
    before = np.clip((km / step_km - 0.75).astype("i4"), 0, len(along_km))
    screen = highest.ravel().take(ray % rays * highest.shape[1] + before)
    visible = slope(region.heights_m + rx_m, np.maximum(km, 1e-6)) >= screen
    seen = np.where(inside, visible, np.uint8(OUTSIDE))

    areas_km2 = step_km**2 * np.cos(np.radians(lats))
    visible_km2 = float((seen == VISIBLE).sum(axis=1) @ areas_km2)
    summary = CoverageSummary(
        site=End(
            name=place.name, lat=lat, lon=lon, elevation_m=round(ground_m, 1), height_m=mast_m
        ),
        rx_height_m=rx_m,
        radius_km=radius_km,
        k=round(k, 4),
        visible_km2=round(visible_km2, 1),
        visible_pct=round(100 * visible_km2 / float(inside.sum(axis=1) @ areas_km2), 1),
        resolution_m=round(step_km * 1000),
        bounds=region.edges,
        weather=origin,
        made_up=terrain.made_up,
        notes=notes,
        horizon=_horizon(highest[:: rays // 360], step_km),
    )
    return Coverage(summary, region, seen)


def _heights_on_rays(region: Region, lat: float, lon: float, bearing: Array, km: Array) -> Array:
    y, x = sphere.destination(np.float32(lat), np.float32(0), bearing, km)
    per_deg = np.float32(1 / (region.lons[1] - region.lons[0]))
    row = np.clip((np.float32(region.lats[0]) - y) * per_deg, 0, len(region.lats) - 1)
    column = np.clip((x - np.float32(region.lons[0] - lon)) * per_deg, 0, len(region.lons) - 1)
    return bilinear(region.heights_m, row, column)


def _horizon(highest: Array, step_km: float) -> list[Horizon]:
    angles = np.degrees(np.arctan(highest[:, -1].astype(float))).round(2)
    steps = highest.argmax(axis=1)
    distances, at_edge = (steps * step_km).round(2), steps >= highest.shape[1] - _EDGE_STEPS
    return [
        Horizon(
            azimuth_deg=azimuth, elevation_deg=angle, distance_km=km, at_edge=bool(at_edge[azimuth])
        )
        for azimuth, (angle, km) in enumerate(zip(angles, distances, strict=True))
    ]


def _k_from_weather(
    database: Database | None, lat: float, lon: float, time: datetime | None
) -> tuple[float, Origin | None]:
    if database:
        with suppress(NoDataError), database.reading() as tx:
            timeline = timeline_for(tx, time, np.array([lat]), np.array([lon]))
            found = grids.read_points(tx, [timeline.present], ["lapse_1km_n_km"], lat, lon)
            if (lapse := or_none(found["lapse_1km_n_km"].item())) is not None:
                return k_factor(lapse), timeline.origin()
    return STANDARD_K, None
