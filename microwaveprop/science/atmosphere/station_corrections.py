"""Station reports spread onto the grid, as corrections to a first guess."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.geo.sphere import in_space_km

REACH_KM = 75.0
_REACH_UPWARD_M = 400.0
_NEIGHBOURS_KM, _NEIGHBOURS = 120.0, 6


class _Rule(NamedTuple):
    lapse_per_m: float  # how the value changes with height
    suspect: float  # a larger difference is accepted only if the neighbours agree
    least: float = -np.inf
    most: float = np.inf


_RULES = {
    "temperature_c": _Rule(-0.0065, 7),
    "dewpoint_c": _Rule(-0.002, 8),
    "wind_kt": _Rule(0, 25, least=0),
    "sea_level_pressure_hpa": _Rule(0, 6),
    "cloud_pct": _Rule(0, np.inf, 0, 100),
}


class Corrected(NamedTuple):
    weather: dict[str, Array]
    used: int
    rejected: int


def pairs_within(lat: Array, lon: Array, reach_km: float) -> tuple[Array, Array, Array]:
    """Each point's number, each cell within reach of it, and the distance between them."""
    cells = KDTree(in_space_km(*CONUS.centres()), balanced_tree=False)
    near = KDTree(in_space_km(lat, lon)).sparse_distance_matrix(
        cells, reach_km, output_type="ndarray"
    )
    return near["i"], near["j"], near["v"]


def correct(weather: Mapping[str, Array], reports: Sequence[Mapping[str, Any]]) -> Corrected:
    """Cressman's (1959) correction in one pass, with weights that also fall with height."""

    def column(name: str) -> Array:
        return np.array([report[name] for report in reports], float)

    home = CONUS.cells_at(column("lat"), column("lon"))
    inside = (home >= 0) & ~np.isnan(weather["temperature_c"][home])
    if not inside.any():
        return Corrected(dict(weather), 0, 0)
    reports, home = [r for r, keep in zip(reports, inside, strict=True) if keep], home[inside]
    lat, lon, ground_m = column("lat"), column("lon"), np.nan_to_num(weather["elevation_m"])
    above_m = np.nan_to_num(column("elevation_m") - ground_m[home])
    differences = {
        name: column(name) - rule.lapse_per_m * above_m - weather[name][home]
        for name, rule in _RULES.items()
    }
    sound = ~_outliers(lat, lon, differences)

    station, cell, km = pairs_within(lat, lon, REACH_KM)
    climb_m = np.hypot(ground_m[cell] - ground_m[home[station]], above_m[station])
    weight = ((REACH_KM**2 - km**2) / (REACH_KM**2 + km**2)) ** 2 * sound[station]
    weight *= np.exp(-((climb_m / _REACH_UPWARD_M) ** 2))
    corrected = dict(weather)
    for name, rule in _RULES.items():
        difference = differences[name][station]
        known = weight * ~np.isnan(difference)
        total = np.bincount(cell, known * np.nan_to_num(difference), CONUS.cells)
        # Where the weights sum to less than one, the correction fades instead of reaching far.
        change = total / np.maximum(np.bincount(cell, known, CONUS.cells), 1)
        corrected[name] = np.clip(weather[name] + change.astype(np.float32), rule.least, rule.most)
    return Corrected(corrected, int(sound.sum()), int((~sound).sum()))


def _outliers(lat: Array, lon: Array, differences: Mapping[str, Array]) -> Array:
    """Mark the stations that differ too much from both the first guess and their neighbours.

    A station without neighbours is allowed twice the difference.
    """
    points = in_space_km(lat, lon)
    around = range(2, _NEIGHBOURS + 2)  # the nearest is the station itself
    neighbours = KDTree(points).query(points, around, distance_upper_bound=_NEIGHBOURS_KM)[1]
    outlying = np.zeros(len(lat), bool)
    for name, rule in _RULES.items():
        own, padded = differences[name], np.append(differences[name], np.nan)
        for at in np.flatnonzero(np.abs(own) > rule.suspect):
            others = padded[neighbours[at]]
            if len(others := others[~np.isnan(others)]):
                outlying[at] |= abs(own[at] - np.median(others)) > rule.suspect
            else:
                outlying[at] |= abs(own[at]) > 2 * rule.suspect
    return outlying
