"""Modified refractivity along a line, and the guides that its ducts make."""

from typing import NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.ducts import find_ducts
from microwaveprop.science.atmosphere.refractivity import STANDARD_M_PER_M, modified_refractivity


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


def medium_of(
    km: Array,
    ground_m: Array,
    height_m: Array,
    refractivity_n: Array,
    isobaric: Array | bool = False,
) -> Medium:
    """From (level, column) profiles. Where they end or are missing, the air is standard.

    Pressure levels are lined up from the top, since the ground takes a varying number of them.
    """
    count = len(height_m)
    known = ~np.isnan(height_m + refractivity_n + ground_m)
    levels, level = known.sum(axis=0), np.arange(count)[:, None]
    rank = level - np.where(isobaric, count - levels, 0)
    order = np.take_along_axis(
        np.argsort(~known, 0, kind="stable"), np.clip(rank, 0, levels - 1), 0
    )
    z = np.where(levels, np.take_along_axis(height_m, order, 0) + ground_m, level * 5000 / count)
    m = modified_refractivity(np.take_along_axis(refractivity_n, order, 0), z)
    m = np.where(levels, m, 315 + STANDARD_M_PER_M * z)
    # The places that a short column leaves over repeat its ends, a little further out.
    beyond_m = np.where(levels, np.minimum(rank, 0) + 100 * np.maximum(rank + 1 - levels, 0), 0)
    ends_m = np.broadcast_to([[-1000], [20_000]], (2, len(km)))
    altitude_m = np.vstack([ends_m[0], z + beyond_m, ends_m[1]])
    own_m, own_units = (np.vstack([values[0], values, values[-1]]) for values in (z, m))
    return Medium(km, altitude_m.T, (own_units + STANDARD_M_PER_M * (altitude_m - own_m)).T)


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
