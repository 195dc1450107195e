"""The radials around a site, and the ground along them."""

from dataclasses import dataclass

import numpy as np

from microwaveprop.answers.reach import relief
from microwaveprop.answers.terrain.heights import (
    MissingTerrainError,
    Terrain,
    TerrainUnreachableError,
)
from microwaveprop.base.arrays import Array
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.places import Place
from microwaveprop.base.geo.water import lowest_surface_m
from microwaveprop.science.propagation.course import Course

RADIALS = 72
TERRAIN_KM = 100  # a few tiles; further out the model's ground serves
_FEWEST_ENDS, _MOST_ENDS, _LEAST_STEP_KM = 25, 100, 5
_COLUMN_KM = 10


@dataclass(frozen=True, eq=False)
class Fan:
    """Arrays of two axes are (radial, point) or (radial, column)."""

    place: Place
    bearings_deg: Array
    km: Array  # of the ground's points
    ends: Array  # those that have a margin
    terrain_m: Array  # NaN where the model's ground must serve
    water: Array
    relief_m: Array  # for the model's land
    column_km: Array
    column_lat: Array
    column_lon: Array
    notes: list[str]

    @property
    def distances_km(self) -> Array:
        return np.asarray(self.km[self.ends])

    def ground(self, radial: int, model_m: Array, model_sea: Array) -> tuple[Array, Array]:
        """Heights and water at the points, given the model's at the columns."""
        known = ~np.isnan(self.terrain_m[radial])
        smooth_m = np.interp(self.km, self.column_km, np.nan_to_num(model_m))
        sea = np.interp(self.km, self.column_km, model_sea.astype(float)) > 0.5
        return np.where(known, self.terrain_m[radial], smooth_m), np.where(
            known, self.water[radial], sea
        )

    def borrowed(self, radial: int, water: Array) -> Array:
        """The points of the model's land, if there are hills to lend it."""
        return np.asarray(np.isnan(self.terrain_m[radial]) & ~water & (len(self.relief_m) > 0))

    def course(self, radial: int, ground_m: Array, water: Array) -> Course:
        """The ground as the layers meet it, borrowed hills and all."""
        borrowed = self.borrowed(radial, water)
        if not borrowed.any():
            return Course(self.km, ground_m, water)
        steps_km = np.arange(0, self.km[-1], relief.STEP_KM).round(3)
        km = np.union1d(self.km, steps_km)
        hills_m = np.interp(km, steps_km, np.resize(self.relief_m, len(steps_km)))
        hills_m *= np.interp(km, self.km, borrowed)
        smooth_m, water = np.interp(km, self.km, ground_m), np.interp(km, self.km, water) > 0.5
        lowest_m = relief.deepest_valleys_m(km, smooth_m, water)
        return Course(km, np.maximum(smooth_m + hills_m, lowest_m), water)


def lay_fan(terrain: Terrain, place: Place, radius_km: float) -> Fan:
    count = int(np.clip(radius_km // _LEAST_STEP_KM, _FEWEST_ENDS, _MOST_ENDS))
    ends_km = np.linspace(0, radius_km, count + 1)[1:].round(3)
    near_km = np.concatenate([np.arange(0, 2, 0.05), np.arange(2, min(TERRAIN_KM, radius_km), 0.2)])
    km = np.union1d(near_km.round(3), ends_km)
    bearings_deg = np.arange(RADIALS) * (360 / RADIALS)
    column_km = np.arange(_COLUMN_KM / 2, radius_km + _COLUMN_KM, _COLUMN_KM)
    lat, lon = sphere.destination(place.lat, place.lon, bearings_deg[:, None], km[km <= TERRAIN_KM])
    lat[:, 0], lon[:, 0] = place.lat, place.lon
    near_m, notes = _terrain_m(terrain, place, lat, lon)
    beyond = ((0, 0), (0, len(km) - lat.shape[1]))
    water = np.abs(near_m - lowest_surface_m(lat, lon)) < 0.01
    relief_m = relief.typical_relief_m(km[km <= TERRAIN_KM], np.where(water, np.nan, near_m))
    if radius_km > TERRAIN_KM:
        hills = "with hills like those near you" if len(relief_m) else "without small hills"
        notes.append(
            f"Beyond {TERRAIN_KM} km the ground is the weather model's, {hills}. "
            "A far station's own horizon can change its margin by tens of decibels."
        )
    return Fan(
        place,
        bearings_deg,
        km,
        np.searchsorted(km, ends_km),
        np.pad(near_m, beyond, constant_values=np.nan),
        np.pad(water, beyond),
        relief_m,
        column_km,
        *sphere.destination(place.lat, place.lon, bearings_deg[:, None], column_km),
        notes,
    )


def _terrain_m(terrain: Terrain, place: Place, lat: Array, lon: Array) -> tuple[Array, list[str]]:
    """The site's own tile must be there. Another that is missing is named."""
    terrain.heights_m(np.array([place.lat]), np.array([place.lon]))
    heights_m, tiles = np.full(lat.shape, np.nan), np.floor(lat) * 1000 + np.floor(lon)
    reasons = []
    for tile in np.unique(tiles):
        here = tiles == tile
        try:
            heights_m[here] = terrain.heights_m(lat[here], lon[here])
        except TerrainUnreachableError:
            raise
        except MissingTerrainError as error:
            reasons.append(str(error))
    if reasons:
        reasons.append("The weather model's ground stands in there.")
    return heights_m, reasons
