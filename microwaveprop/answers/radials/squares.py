"""The locator squares and the towns that marked ends of a fan lie in."""

from functools import cache

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.locator import to_locator
from microwaveprop.base.geo.places import Place
from microwaveprop.base.geo.towns import towns

_ACROSS_A_RADIAL = np.array([-1 / 3, 0, 1 / 3])  # far out, the radials are a square apart


class Squares:
    """Which square each (radial, end) point stands for."""

    def __init__(self, site: Place, km: Array, radials: int) -> None:
        bearings_deg = (np.arange(radials)[:, None] + _ACROSS_A_RADIAL) * (360 / radials)
        lat, lon = sphere.destination(site.lat, site.lon, bearings_deg[:, None, :], km[:, None])
        self._numbers = np.minimum(lat + 90, 179).astype(int) * 180 + (
            (lon + 180) % 360 // 2
        ).astype(int)
        self._km = km

    def reached(self, marked: Array, land: Array) -> list[str]:
        """All of them. Those on land come first, and then those that are furthest and best filled."""
        weights = (self._km**2 * np.where(land, 1, 1e-6))[marked].repeat(len(_ACROSS_A_RADIAL))
        totals = np.bincount(self._numbers[marked].ravel(), weights)
        numbers = np.flatnonzero(totals)
        return list(map(_name, numbers[np.argsort(-totals[numbers], kind="stable")].tolist()))


@cache
def _name(number: int) -> str:
    row, column = divmod(number, 180)
    return to_locator(row - 89.5, 2 * column - 179, 4)


def towns_in(site: Place, km: Array, marked: Array) -> list[str]:
    """The largest first."""
    known = towns()
    lat, lon = np.array([(town.lat, town.lon) for town in known]).T
    radial = np.rint(sphere.bearing_deg(site.lat, site.lon, lat, lon) / 360 * len(marked))
    end = np.rint(sphere.distance_km(site.lat, site.lon, lat, lon) / km[0]).astype(int) - 1
    inside = (end < len(km)) & marked[
        radial.astype(int) % len(marked), np.clip(end, 0, len(km) - 1)
    ]
    return [known[n].name for n in np.flatnonzero(inside)]
