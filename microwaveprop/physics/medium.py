"""Modified refractivity along a line, and the guides that its ducts make."""

from typing import NamedTuple

import numpy as np

from microwaveprop.arrays import Array
from microwaveprop.physics.ducts import find_ducts
from microwaveprop.physics.refractivity import STANDARD_M_PER_M, modified_refractivity


class Medium(NamedTuple):
    """(column, level) profiles of M, each of which reaches below the ground and above the top."""

    km: Array
    altitude_m: Array
    m_units: Array

    def columns(self, km: Array) -> tuple[Array, Array]:
        """Level by level, so that a duct moves between two columns instead of fading."""
        place = np.interp(km, self.km, np.arange(len(self.km)))
        before, after = np.floor(place).astype(int), np.ceil(place).astype(int)
        share = (place % 1)[:, None]
        altitude_m, m_units = (
            (1 - share) * values[before] + share * values[after] for values in self[1:]
        )
        return altitude_m, m_units

    def column(self, km: float) -> tuple[Array, Array]:
        altitude_m, m_units = self.columns(np.array([km]))
        return altitude_m[0], m_units[0]


def medium_of(km: Array, ground_m: Array, height_m: Array, refractivity_n: Array) -> Medium:
    """From (level, column) profiles. Where they end or are missing, the air is standard."""
    levels, altitudes, units = len(height_m), [], []
    for base_m, heights, n in zip(ground_m, height_m.T, refractivity_n.T, strict=True):
        known = ~np.isnan(heights + n + base_m)
        z = base_m + heights[known] if known.any() else np.linspace(0, 5000, levels)
        m = modified_refractivity(n[known], z) if known.any() else 315 + STANDARD_M_PER_M * z
        whole = np.concatenate([[-1000], z, np.linspace(z[-1], 20_000, levels + 2 - len(z))[1:]])
        altitudes.append(whole)
        beyond_m = whole - np.clip(whole, z[0], z[-1])
        units.append(np.interp(whole, z, m) + STANDARD_M_PER_M * beyond_m)
    return Medium(km, np.array(altitudes), np.array(units))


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


class Guides(NamedTuple):
    """By column."""

    bottom_m: Array
    top_m: Array
    strength: Array  # the deficit of M; zero where there is no duct


def strongest_guides(altitude_m: Array, m_units: Array) -> Guides:
    """As `guides_m`, for the strongest duct of each (column, level) profile."""
    column, level = np.arange(len(m_units)), np.arange(m_units.shape[1])
    deficit = np.maximum.accumulate(m_units, axis=1) - m_units
    top = deficit.argmax(axis=1)
    least = m_units[column, top]
    under = np.where((m_units < least[:, None]) & (level < top[:, None]), level, 0).max(axis=1)
    rise = np.maximum(m_units[column, under + 1] - m_units[column, under], 1e-9)
    share = np.clip((least - m_units[column, under]) / rise, 0, 1)
    bottom_m = altitude_m[column, under] + share * np.diff(altitude_m)[column, under]
    return Guides(bottom_m, altitude_m[column, top], deficit[column, top])
