"""The ground between two points: along the great circle, or typed from a map."""

import math
import string
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from microwaveprop.answers.terrain.heights import MissingTerrainError, Terrain
from microwaveprop.answers.terrain.lattice import axes
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import InputError
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.locator import is_locator, locator_bounds
from microwaveprop.base.geo.places import Place
from microwaveprop.base.geo.water import lowest_surface_m
from microwaveprop.base.quantities import METRES, Datum, within
from microwaveprop.inputs.readers.table import Table
from microwaveprop.inputs.readers.text import read_text
from microwaveprop.inputs.sources import elevation
from microwaveprop.science.atmosphere.evaporation import probably_sea

MAX_KM, MIN_KM = 5000, 0.01
FINE_KM = 50  # this near a station the large tiles are used, and further out the relief
COARSE_STEP_KM = 2
MODEL_GROUND = "No terrain is known for {}, so the weather model's smooth ground stands in there."
_NO_RELIEF = "RELIEF_URL lacks tiles for this path, so the large terrain tiles were downloaded."
_LEAST_POINTS = 11
_LEAST_COARSE_KM = 20
_WIDEST_GAP_KM = 15  # the earth rises 3 m between rows this far apart
# What may stand on the ground. Where a profile has several such columns, the tallest counts.
_STANDING = {
    "addend": "addend,point addend",
    "obstacle": "obstacle,obstacles,obstruction,obstructions,obst",
    "clutter": "clutter,ground cover,representative clutter",
    "trees": "tree,trees,foliage,vegetation,canopy",
    "buildings": "building,buildings,structure,structures",
}
_HEIGHT_OF = ("{}", "{} height", "{} heights", "{} ht", "{} hgt", "{} h", "height of {}")
_COLUMNS = {
    "distance": "dist,d,d1,distance d1,range",
    "elevation": "elev,ground,ground elevation,ground height,terrain,terrain height,"
    "terrain elevation,height,h,altitude",
} | {
    column: ",".join(form.format(noun) for noun in nouns.split(",") for form in _HEIGHT_OF)
    for column, nouns in _STANDING.items()
}


ModelGround = Callable[[Array, Array], Array]  # heights at latitudes and longitudes, or NaN


@dataclass(frozen=True)
class Ground:
    km: Array
    height_m: Array
    addend_m: Array  # buildings and towers
    water: Array
    lat: Array | None = None  # a typed profile has no place
    lon: Array | None = None
    notes: list[str] = field(default_factory=list)

    def with_point(self, km: float) -> tuple["Ground", int]:
        """The profile with an inner point at or very near this distance, and which one that is."""
        nearest = int(np.abs(self.km[1:-1] - km).argmin()) + 1
        if abs(self.km[nearest] - km) < MIN_KM:
            return self, nearest
        at = int(np.searchsorted(self.km, km))
        grown: dict[str, Any] = {
            name: np.insert(values, at, 0 if name == "addend_m" else np.interp(km, self.km, values))
            for name, values in vars(self).items()
            if isinstance(values, np.ndarray)
        }
        return replace(self, **grown), at


def ground_between(
    terrain: Terrain, a: Place, b: Place, most_km: float = MAX_KM, model: ModelGround | None = None
) -> Ground:
    """At the tiles' own spacing. Given the `model`'s ground, the middle of a long path is coarse."""
    total_km = float(sphere.distance_km(a.lat, a.lon, b.lat, b.lon))
    if total_km < MIN_KM:
        raise InputError("The two ends of the path are the same point.")
    if total_km > most_km:
        raise InputError(f"The path is {total_km:,.0f} km long, and the limit is {most_km:,} km.")
    bearing = sphere.bearing_deg(a.lat, a.lon, b.lat, b.lon)

    def points(count: int) -> tuple[Array, Array, Array]:
        km = np.linspace(0, total_km, max(count, _LEAST_POINTS))
        lat, lon = sphere.destination(a.lat, a.lon, bearing, km)
        lat[[0, -1]], lon[[0, -1]] = (a.lat, b.lat), (a.lon, b.lon)
        return km, lat, lon

    notes = []
    try:
        # A step in from each end, which may lie on the edge of a tile that the path never enters.
        _, lat, lon = points(1000)
        step_deg = min(terrain.step_deg(lat[at], lon[at]) for at in (1, -2))
        # Tiles' points lie closer from east to west.
        squeeze = max(math.cos(math.radians((a.lat + b.lat) / 2)), 0.5)
        km, lat, lon = points(math.ceil(total_km / (step_deg * sphere.KM_PER_DEG * squeeze)) + 1)
        if model and total_km > 2 * FINE_KM + _LEAST_COARSE_KM:
            return _coarse_in_the_middle(terrain, km, lat, lon, model)
        height_m = terrain.heights_m(lat, lon)
    except MissingTerrainError as error:
        km, lat, lon = points(min(math.ceil(total_km / 0.09), elevation.MAX_POINTS))
        if (found := elevation.elevations_m(terrain.settings, lat, lon)) is None:
            raise
        height_m = np.maximum(found[1], lowest_surface_m(lat, lon))
        notes.append(
            f"{error} The profile is from {found[0]}, with a point every {km[1] * 1000:.0f} m, "
            "and may miss peaks."
        )
    return _bare(km, height_m, lat, lon, notes)


def _coarse_in_the_middle(
    terrain: Terrain, km: Array, lat: Array, lon: Array, model: ModelGround
) -> Ground:
    """The points are thinned alike from both ends, so that the profile is the same both ways."""
    from_an_end = np.minimum(np.arange(len(km)), np.arange(len(km))[::-1])
    far = from_an_end * km[1] > FINE_KM
    kept = ~far | (from_an_end % round(COARSE_STEP_KM / km[1]) == 0)
    km, lat, lon, far = (values[kept] for values in (km, lat, lon, far))
    height_m, notes = np.full(len(km), np.nan), []
    height_m[~far] = terrain.heights_m(lat[~far], lon[~far])
    height_m[far] = terrain.coarse_heights_m(lat[far], lon[far])
    if (gaps := np.isnan(height_m)).any():  # a source without relief may have the large tiles
        height_m[gaps] = terrain.heights_m(lat[gaps], lon[gaps], missing=[])
        if terrain.settings.relief_url and not np.isnan(height_m[gaps]).all():
            notes.append(_NO_RELIEF)
    if (gaps := np.isnan(height_m)).any():
        height_m[gaps] = model_surface_m(model, lat[gaps], lon[gaps])
        notes.append(MODEL_GROUND.format(f"{gaps.sum() * COARSE_STEP_KM:,} km of the path"))
    if (gaps := np.isnan(height_m)).any():
        terrain.heights_m(lat[gaps], lon[gaps])  # raises, and names the tile
    return _bare(km, height_m, lat, lon, notes)


def model_surface_m(model: ModelGround, lat: Array, lon: Array) -> Array:
    height_m = model(lat, lon)
    return np.maximum(np.where(probably_sea(height_m), 0, height_m), lowest_surface_m(lat, lon))


def is_water(height_m: Array, lat: Array, lon: Array) -> Array:
    return np.asarray(np.abs(height_m - lowest_surface_m(lat, lon)) < 0.01)


def _bare(km: Array, height_m: Array, lat: Array, lon: Array, notes: list[str]) -> Ground:
    return Ground(km, height_m, np.zeros_like(km), is_water(height_m, lat, lon), lat, lon, notes)


def highest_point(terrain: Terrain, place: Place) -> Place:
    """The summit of a locator's square. Any other place stays where it is."""
    if not is_locator(place.name):
        return place
    step_deg = terrain.step_deg(place.lat, place.lon)
    region = terrain.region(*axes(locator_bounds(place.name), step_deg, 3601))
    row, column = np.unravel_index(region.heights_m.argmax(), region.heights_m.shape)
    return Place(place.name, float(region.lats[row]), float(region.lons[column]))


def read_ground(path: Path) -> Ground:
    """A table in kilometres and metres, unless its headings give other units."""
    table = Table(read_text(path, 20_000_000), str(path), _COLUMNS, ("distance", "elevation"))
    table.refuse_doubled()
    if table.headings.datum("elevation") is Datum.GROUND:
        raise InputError(f"{path}: the elevation must be above sea level, not above ground.")
    if len(table.rows) < 3:
        raise InputError(f"{path} needs at least three rows: the two ends and a point between.")
    unit_m = _metres_per(table, "elevation", 1)
    distance_m, height_m = _metres(table, "distance", 1000), _metres(table, "elevation", 1)
    km = (distance_m - distance_m[0]) / 1000
    if len(backward := np.flatnonzero(np.diff(km) < 1e-6)):
        raise table.rows[backward[0] + 1].error("the distance must be more than the one before")
    within(km[-1], f"length of the path in {path}", MIN_KM, MAX_KM, "km")
    standing_m = np.array([_standing_m(table, column, height_m, unit_m) for column in _STANDING])
    impossible = (np.abs(height_m - 4250) > 4750) | (np.abs(standing_m - 500) > 500).any(axis=0)
    if len(odd := np.flatnonzero(impossible)):
        raise table.rows[odd[0]].error("the elevation or the addend is not a possible height")
    ground = Ground(km, height_m, standing_m.max(axis=0), np.zeros(len(km), bool))
    gaps = np.diff(km)
    for start, gap in zip(km[:-1][gaps > _WIDEST_GAP_KM], gaps[gaps > _WIDEST_GAP_KM], strict=True):
        for between in np.linspace(start, start + gap, math.ceil(gap / 5) + 1)[1:-1]:
            ground = ground.with_point(between)[0]
    # One zero may be a beach, but a run of them is the sea.
    zero = np.pad(ground.height_m == 0, 1)
    water = zero[1:-1] & (zero[:-2] | zero[2:])
    notes = [note] if (note := table.unused_note()) else []
    if len(water) > len(km):
        notes.append("Ground between rows that are far apart is taken to slope evenly.")
    if water.any():
        notes.append("Ground at zero elevation is taken as sea, and has no foliage.")
    return replace(ground, water=water, notes=notes)


def _metres_per(table: Table, column: str, otherwise: float) -> float:
    return METRES.get(table.unit(column, METRES), otherwise)


def _metres(table: Table, column: str, otherwise: float) -> Array:
    """A column of lengths, each in its cell's own unit or else in the heading's."""
    unit_m, found = _metres_per(table, column, otherwise), []
    for row in table:
        text = row.text(column)
        number = text.rstrip(string.ascii_letters + "'")
        unit = text[len(number) :].lower()
        if number and unit in METRES:
            found.append((row.number_in(number.strip(), column) or 0) * METRES[unit])
        elif text or column not in _STANDING:
            found.append(row.required_number(column) * unit_m)
        else:
            found.append(0)
    return np.array(found, float)


def _standing_m(table: Table, column: str, ground_m: Array, unit_m: float) -> Array:
    """A column's heights above the ground. A blank or a zero is nothing standing there."""
    heights_m = _metres(table, column, unit_m)
    if table.headings.datum(column) is Datum.SEA:
        return np.where(heights_m == 0, 0, np.round(heights_m - ground_m, 3))
    return heights_m
