"""The refractivity along a path, as the wave equation takes it."""

import numpy as np

from microwaveprop.arrays import Array
from microwaveprop.forecast.timeline import timeline_at
from microwaveprop.paths.air import Air, cells_along
from microwaveprop.paths.link import Link
from microwaveprop.physics import diffraction
from microwaveprop.physics.ducts import find_ducts
from microwaveprop.physics.parabolic import Medium
from microwaveprop.physics.refractivity import CURVATURE_N_KM, modified_refractivity
from microwaveprop.store import grids
from microwaveprop.store.database import Database

_STANDARD_M_PER_M = CURVATURE_N_KM / 1000 / diffraction.STANDARD_K


def medium_of(km: Array, ground_m: Array, height_m: Array, refractivity_n: Array) -> Medium:
    """From (level, column) profiles. Where they end or are missing, the air is standard."""
    levels, altitudes, units = len(height_m), [], []
    for base_m, heights, n in zip(ground_m, height_m.T, refractivity_n.T, strict=True):
        known = ~np.isnan(heights + n + base_m)
        z = base_m + heights[known] if known.any() else np.linspace(0, 5000, levels)
        m = modified_refractivity(n[known], z) if known.any() else 315 + _STANDARD_M_PER_M * z
        whole = np.concatenate([[-1000], z, np.linspace(z[-1], 20_000, levels + 2 - len(z))[1:]])
        altitudes.append(whole)
        beyond_m = whole - np.clip(whole, z[0], z[-1])
        units.append(np.interp(whole, z, m) + _STANDARD_M_PER_M * beyond_m)
    return Medium(km, np.array(altitudes), np.array(units))


def read_medium(database: Database | None, link: Link, air: Air, k: float | None) -> Medium:
    """The hour's columns along the path; with a typed k or without weather, one even gradient."""
    ground = link.ground
    if k or not (database and air.hour) or ground.lat is None or ground.lon is None:
        altitude_m = np.array([[-1000.0, 20_000]])
        return Medium(np.zeros(1), altitude_m, altitude_m * CURVATURE_N_KM / 1000 / (k or air.k))
    cells, km, lengths_km = cells_along(ground)
    inside = np.where(cells < 0, cells.max(), cells)
    with database.reading() as tx:
        # A newer cycle may have replaced the hour since the path was begun.
        hour = next((h for h in grids.all_hours(tx) if h.id == air.hour.id), None)
        hour = hour or timeline_at(tx, air.valid_time).present
        profiles = grids.read_profiles(tx, hour, inside)
        ground_m = grids.read_cells(tx, [hour], ["elevation_m"], inside)["elevation_m"][0]
    return medium_of(km + lengths_km / 2, np.where(cells < 0, np.nan, ground_m), *profiles)


def guides_m(altitude_m: Array, m_units: Array) -> list[tuple[float, float]]:
    """Each duct's whole depth: from its top down to where M is as low again. Weakest first."""
    refractivity_n = m_units - modified_refractivity(0, altitude_m)
    ducts, found = find_ducts(altitude_m[:, None], refractivity_n[:, None]), []
    for top_m in ducts.top_m[np.argsort(ducts.strength)]:
        top = int(np.searchsorted(altitude_m, top_m))
        lower = np.flatnonzero(m_units[:top] < m_units[top])
        pair = slice(lower[-1], lower[-1] + 2) if len(lower) else slice(0, 1)
        found.append((float(np.interp(m_units[top], m_units[pair], altitude_m[pair])), top_m))
    return found
