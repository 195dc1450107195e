"""Great circles on a sphere of the earth's mean radius."""

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.constants import EARTH_RADIUS_KM

Bounds = tuple[float, float, float, float]  # west, south, east, north
KM_PER_DEG = EARTH_RADIUS_KM * np.pi / 180


def distance_km(lat: Values, lon: Values, lat2: Values, lon2: Values) -> Array:
    """The haversine formula."""
    north, east = np.radians(lat2 - lat), np.radians(lon2 - lon)
    spread = np.cos(np.radians(lat)) * np.cos(np.radians(lat2))
    half = np.sin(north / 2) ** 2 + spread * np.sin(east / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(half, 1))))


def bearing_deg(lat: Values, lon: Values, lat2: Values, lon2: Values) -> Array:
    """The direction in which the great circle leaves the first point, clockwise from north."""
    a, b, east = np.radians(lat), np.radians(lat2), np.radians(lon2 - lon)
    northward = np.cos(a) * np.sin(b) - np.sin(a) * np.cos(b) * np.cos(east)
    return np.asarray(np.degrees(np.arctan2(np.sin(east) * np.cos(b), northward)) % 360)


def destination(lat: Values, lon: Values, bearing: Values, km: Values) -> tuple[Array, Array]:
    a, heading, arc = np.radians(lat), np.radians(bearing), km / EARTH_RADIUS_KM
    rise = np.sin(a) * np.cos(arc) + np.cos(a) * np.sin(arc) * np.cos(heading)
    east = np.arctan2(np.sin(heading) * np.sin(arc) * np.cos(a), np.cos(arc) - np.sin(a) * rise)
    east = lon + np.degrees(east)
    return np.degrees(np.arcsin(np.clip(rise, -1, 1))), east - 360 * np.rint(east / 360)


def in_space_km(lat: Values, lon: Values) -> Array:
    """(point, xyz) coordinates, in which short straight distances equal those on the ground."""
    a, b = np.radians(lat), np.radians(lon)
    unit = np.stack([np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)], -1)
    return np.asarray(EARTH_RADIUS_KM * unit)
