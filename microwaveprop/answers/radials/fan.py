"""The radials around a site, and the ground along them."""

import math
from dataclasses import dataclass

import numpy as np

from microwaveprop.answers.stations.station import Station
from microwaveprop.answers.terrain.ground import (
    COARSE_STEP_KM,
    FINE_KM,
    MODEL_GROUND,
    ModelGround,
    is_water,
    model_surface_m,
)
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base.arrays import Array
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.places import Place
from microwaveprop.science.propagation.columns import COLUMN_KM, Columns
from microwaveprop.science.propagation.route import Land, Route, route_outward

RADIALS = 72
BEARINGS_DEG = np.arange(RADIALS) * (360 / RADIALS)
_WIDTHS_KM, _FEWEST_ENDS = (COLUMN_KM, 5, 2), 40  # a small map has its ends closer together
# The nearer the ground, the more a metre of it matters: (out to this many km, one point every).
_NEAR_STEPS_KM = ((1.5, 0.03), (10, 0.1), (FINE_KM, 0.25))
_CLEAR_HORIZON = (
    "The map is for far stations whose own horizon is clear; a path allows for a real one."
)


@dataclass(frozen=True, eq=False)
class Fan:
    """Arrays are by (radial, column). There is an end after each column."""

    place: Place
    bearings_deg: Array
    route: Route
    lat: Array
    lon: Array
    notes: list[str]

    @property
    def distances_km(self) -> Array:
        return self.route.columns.ends_km.round(3)

    @property
    def land(self) -> Array:
        """Marks the ends that someone could stand on."""
        return np.asarray(self.route.sea_share < 0.9)


def lay_fan(
    terrain: Terrain,
    model_ground: ModelGround,
    station: Station,
    far_mast_m: float,
    radius_km: float,
    bearings_deg: Array = BEARINGS_DEG,
) -> Fan:
    place, columns = station.place, _columns(radius_km)
    km = _points_km(columns)
    lat, lon = sphere.destination(place.lat, place.lon, bearings_deg[:, None], km)
    lat[:, 0], lon[:, 0] = place.lat, place.lon
    # Far to the north, the full distance would take too many of the large tiles.
    near = km <= min(FINE_KM, sphere.KM_PER_DEG * math.cos(math.radians(place.lat)))
    height_m, missing = np.full(lat.shape, np.nan, np.float32), list[str]()
    height_m[:, near] = terrain.heights_m(lat[:, near], lon[:, near], missing)
    notes = [_CLEAR_HORIZON, *sorted(missing)]
    if (gaps := np.isnan(height_m)).any():
        height_m[gaps] = terrain.coarse_heights_m(lat[gaps], lon[gaps])
    if (gaps := np.isnan(height_m)).any():
        # Where there is no weather either, the map is blank.
        height_m[gaps] = np.nan_to_num(model_surface_m(model_ground, lat[gaps], lon[gaps]))
        notes.append(MODEL_GROUND.format("part of the map"))
    land = Land(
        km.astype(np.float32), height_m, is_water(height_m, lat, lon), np.zeros_like(height_m)
    )
    route = route_outward(land, (station.mast_m, far_mast_m), columns)
    middles = sphere.destination(place.lat, place.lon, bearings_deg[:, None], columns.middles_km)
    return Fan(place, bearings_deg, route, *middles, notes)


def _columns(radius_km: float) -> Columns:
    width_km = next((km for km in _WIDTHS_KM if radius_km / km >= _FEWEST_ENDS), _WIDTHS_KM[-1])
    count = math.ceil(radius_km / width_km - 1e-6)
    return Columns.of_radial(radius_km / count, count)


def _points_km(columns: Columns) -> Array:
    """Of the ground along each radial. Every end is one of them."""
    parts, start_km = [], 0.0
    for end_km, step_km in _NEAR_STEPS_KM:
        parts.append(np.arange(start_km, end_km - step_km / 2, step_km))
        start_km = end_km
    near_km = np.concatenate(parts)
    # A point that all but coincides with an end gives way to it.
    apart_km = np.abs(near_km[:, None] - columns.ends_km).min(axis=1)
    in_a_column = math.ceil(columns.width_km / COARSE_STEP_KM)
    far_km = np.linspace(0, columns.ends_km[-1], in_a_column * len(columns.ends) + 1)
    is_end = np.arange(len(far_km)) % in_a_column == 0
    return np.union1d(near_km[apart_km > 0.01], far_km[is_end | (far_km > FINE_KM)])
