"""Which points of a model's grid stand for the places that we want."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from microwaveprop.base.arrays import Array, round_half_up
from microwaveprop.base.geo.grid import Grid
from microwaveprop.base.geo.sphere import KM_PER_DEG, in_space_km
from microwaveprop.inputs.grib.message import Message

if TYPE_CHECKING:
    import pyproj

_COARSE_M = 20_000  # wider than the diagonal of a cell, so the nearest point would show as blocks


@dataclass(frozen=True, eq=False)
class Sampling:
    """`points` are the positions to keep from each message; the rest maps them onto the places."""

    points: Array
    inside: Array  # for each place, whether the model covers it
    nearest: Array  # for each covered place, an index into `points`
    corners: Array | None = None  # (4, covered place), for a coarse model
    shares: Array | None = None

    def spread(self, values: Array, smooth: bool = False) -> Array:
        """Values by place, from values by point. Places off the model's domain are NaN."""
        found = values[self.nearest]
        if smooth and self.corners is not None:
            blended = (values[self.corners] * self.shares).sum(axis=0)
            found = np.where(np.isnan(blended), found, blended)
        result = np.full(self.inside.shape, np.nan, np.float32)
        result[self.inside] = found
        return result

    def part(self, places: slice) -> tuple["Sampling", slice]:
        """The sampling for a slice of the places, and the slice of `points` that it uses."""
        inside, before = self.inside[places], np.count_nonzero(self.inside[: places.start])
        covered = slice(before, before + np.count_nonzero(inside))
        used = self.nearest[covered] if self.corners is None else self.corners[:, covered]
        first, last = (used.min(), used.max()) if used.size else (0, 0)
        points, nearest = slice(first, last + 1), self.nearest[covered] - first
        if self.shares is None:
            return Sampling(self.points[points], inside, nearest), points
        shares = self.shares[:, covered]
        return Sampling(self.points[points], inside, nearest, used - first, shares), points


class Places:
    """Latitudes and longitudes, with their sampling on each grid met so far."""

    def __init__(self, lat: Array, lon: Array, smooth: bool = False) -> None:
        self.lat, self.lon, self.smooth = lat, lon, smooth
        self._samplings: dict[str | bytes, Sampling] = {}

    def on(self, message: Message) -> Sampling:
        key = message.grid_key
        if key not in self._samplings:
            regular = message.text("gridType") in ("lambert", "regular_ll")
            with np.errstate(divide="raise"):  # a spacing of zero is damage
                sampling = (_by_position if regular else _by_search)(message, self)
            # Threads that race here must all get the same object.
            self._samplings.setdefault(key, sampling)
        return self._samplings[key]


@lru_cache(4)
def grid_places(grid: Grid) -> Places:
    return Places(*grid.centres(), smooth=True)


def _by_position(message: Message, places: Places) -> Sampling:
    nx, ny = message.integer("Ni"), message.integer("Nj")
    if nx * ny != message.integer("numberOfDataPoints"):
        raise ValueError("the grid's shape disagrees with its number of points")
    lat0 = message.real("latitudeOfFirstGridPointInDegrees")
    lon0 = message.real("longitudeOfFirstGridPointInDegrees")
    eastward = -1 if message.integer("iScansNegatively") else 1
    northward = 1 if message.integer("jScansPositively") else -1
    wraps = False
    if message.text("gridType") == "lambert":
        project = _lambert(message)
        (x, y), (x0, y0) = project(places.lon, places.lat), project(lon0, lat0)
        spacing_m = message.real("DxInMetres")
        i = eastward * (x - x0) / spacing_m
        j = northward * (y - y0) / message.real("DyInMetres")
    else:
        dx = message.real("iDirectionIncrementInDegrees")
        spacing_m, wraps = dx * KM_PER_DEG * 1000, abs(nx * dx - 360) < dx / 2
        i = ((eastward * (places.lon - lon0) + dx / 2) % 360 - dx / 2) / dx
        j = northward * (places.lat - lat0) / message.real("jDirectionIncrementInDegrees")

    def position(column: Array, row: Array) -> Array:
        column = (column % nx if wraps else np.clip(column, 0, nx - 1)).astype(np.intp)
        row = np.clip(row, 0, ny - 1).astype(np.intp)
        fast, slow, length = (
            (row, column, ny) if message.integer("jPointsAreConsecutive") else (column, row, nx)
        )
        if message.integer("scanningMode") & 16:  # every second row runs backwards
            fast = np.where(slow % 2, length - 1 - fast, fast)
        return np.asarray(slow * length + fast)

    inside = (i >= -0.5) & (i < nx - 0.5) & (j >= -0.5) & (j < ny - 0.5)
    i, j = i[inside], j[inside]
    nearest = position(round_half_up(i), round_half_up(j))
    on_points = not ((i % 1).any() or (j % 1).any())
    if on_points or not (places.smooth and spacing_m > _COARSE_M):
        return _nearest_only(inside, nearest)
    (west, a), (south, b) = np.divmod(i, 1), np.divmod(j, 1)
    corners = np.stack([position(west + di, south + dj) for dj in (0, 1) for di in (0, 1)])
    shares = np.stack([(1 - a) * (1 - b), a * (1 - b), (1 - a) * b, a * b])
    points = np.unique(corners)
    return Sampling(
        points, inside, np.searchsorted(points, nearest), np.searchsorted(points, corners), shares
    )


def _lambert(message: Message) -> "pyproj.Proj":
    import pyproj

    if message.integer("earthIsOblate"):
        shape = {
            "a": message.real("earthMajorAxisInMetres"),
            "b": message.real("earthMinorAxisInMetres"),
        }
    else:
        shape = {"R": message.real("radius")}
    parallel = message.real("Latin1InDegrees")
    return pyproj.Proj(
        {
            "proj": "lcc",
            "lat_0": parallel,
            "lat_1": parallel,
            "lat_2": message.real("Latin2InDegrees"),
            "lon_0": message.real("LoVInDegrees"),
            **shape,
        }
    )


def _by_search(message: Message, places: Places) -> Sampling:
    """Any other kind of grid, from the coordinates that ecCodes computes for it."""
    from scipy.spatial import KDTree

    tree = KDTree(in_space_km(message.array("latitudes"), message.array("longitudes")))
    distance, nearest = tree.query(in_space_km(places.lat, places.lon))
    inside = distance <= tree.query(tree.data[nearest], k=[5])[0][:, 0]
    nearest = nearest[inside]
    # ecCodes' coordinates ignore that every second row runs backwards.
    if message.integer("scanningMode") & 16:
        length = message.integer("Nj" if message.integer("jPointsAreConsecutive") else "Ni")
        slow, fast = np.divmod(nearest, length)
        nearest = slow * length + np.where(slow % 2, length - 1 - fast, fast)
    return _nearest_only(inside, nearest)


def _nearest_only(inside: Array, nearest: Array) -> Sampling:
    # Sorted points are read from a decoded message in one pass through memory.
    points, entry = np.unique(nearest, return_inverse=True)
    return Sampling(points, inside, entry)
