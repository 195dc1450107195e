"""Fronts, from the thermal front parameter of Renard and Clarke (1965) at 850 hPa."""

import numpy as np
from scipy.ndimage import gaussian_filter, map_coordinates

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo import sphere

STEP_DEG = 0.5
LAT, LON = np.meshgrid(np.arange(22, 53, STEP_DEG), np.arange(-130, -62, STEP_DEG), indexing="ij")
# Hewson's (1998) thresholds for the parameter and the gradient, with distances in 100 km.
_LEAST_PARAMETER_K, _LEAST_GRADIENT_K = 0.3, 1.35
_SMOOTHING_STEPS = 2


def nearest_front(theta_k: Array, lat: Array, lon: Array) -> dict[str, Array]:
    """The distance to the nearest front, and the direction in which it runs; NaN without one."""
    known = ~np.isnan(theta_k)
    share = gaussian_filter(known.astype(float), _SMOOTHING_STEPS)
    smooth = gaussian_filter(np.nan_to_num(theta_k), _SMOOTHING_STEPS) / np.maximum(share, 1e-9)
    north, east = _per_100_km(np.where(known & (share > 0.8), smooth, np.nan))
    strength = np.hypot(north, east)
    north, east = (part / np.maximum(strength, 1e-9) for part in (north, east))
    rise_north, rise_east = _per_100_km(strength)
    parameter = -(rise_north * north + rise_east * east)

    # The front is the ridge of the parameter, on the warm side of the zone.
    rows, columns = np.indices(theta_k.shape)
    ridge = (parameter > _LEAST_PARAMETER_K) & (strength > _LEAST_GRADIENT_K)
    for side in (1, -1):
        beside = np.nan_to_num([rows + side * north, columns + side * east])
        ridge &= parameter >= map_coordinates(np.nan_to_num(parameter), beside, order=1)
    if not ridge.any():
        return dict.fromkeys(("front_km", "front_bearing_deg"), np.full(len(lat), np.nan))
    km = sphere.distance_km(lat[:, None], lon[:, None], LAT[ridge], LON[ridge])
    runs_deg = (np.degrees(np.arctan2(east, north))[ridge] + 90) % 180
    return {"front_km": km.min(axis=1), "front_bearing_deg": runs_deg[km.argmin(axis=1)]}


def _per_100_km(field: Array) -> tuple[Array, Array]:
    north, east = np.gradient(field, STEP_DEG * sphere.KM_PER_DEG / 100)
    return north, east / np.cos(np.radians(LAT))
