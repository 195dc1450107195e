"""Ducts: layers in which modified refractivity falls with height."""

from typing import NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.constants import LIGHT_M_S
from microwaveprop.science.atmosphere.duct_signs import HIGHEST_DUCT_M
from microwaveprop.science.atmosphere.profile import find_runs, first_of_each
from microwaveprop.science.atmosphere.refractivity import modified_refractivity

MIN_STRENGTH = 2.0  # M units; weaker layers are noise
_CARRYING_STRENGTH = 5.0
_LEAST_LEVELS = 10  # below 3 km; the mandatory levels alone are five


class Ducts(NamedTuple):
    """One entry for each duct, in order of column and then of height."""

    column: Array
    base_m: Array
    top_m: Array
    strength: Array
    min_freq_ghz: Array

    def strongest(self) -> "Ducts":
        """The strongest duct of each column that has one."""
        order = np.lexsort((-self.strength, self.column))
        chosen = order[first_of_each(self.column[order])]
        return Ducts(*(values[chosen] for values in self))


def trapped_frequency_ghz(thickness_m: Values, strength: Values) -> Array:
    """The lowest frequency that a duct guides: λ = 2.5·d·√(ΔM·10⁻⁶), Bean and Dutton (1966).

    Exact for a duct on the ground, and cautious for an elevated one, which is deeper than its
    trapping layer.
    """
    return np.asarray(LIGHT_M_S / 1e9 / (2.5 * thickness_m * np.sqrt(strength * 1e-6)))


def find_ducts(height_m: Array, refractivity_n: Array) -> Ducts:
    """Every duct in (level, column) profiles, including one still open at the top."""
    modified = modified_refractivity(refractivity_n, height_m)
    runs = find_runs(modified[1:] < modified[:-1])
    runs = runs.where((-runs.change(modified) > MIN_STRENGTH) & (runs.change(height_m) > 0))
    strength = -runs.change(modified)
    return Ducts(
        runs.column,
        runs.at_base(height_m),
        runs.at_top(height_m),
        strength,
        trapped_frequency_ghz(runs.change(height_m), strength),
    )


def is_whole(height_m: Array) -> bool:
    """Whether a sounding reaches high enough, with enough levels, to rule out a duct."""
    below = int((height_m < HIGHEST_DUCT_M).sum())
    return _LEAST_LEVELS <= below < len(height_m)


def lowest_carried_ghz(height_m: Array, refractivity_n: Array) -> float | None:
    """`longest_carried_m` as a frequency, or None without such a duct."""
    wavelength_m = longest_carried_m(height_m, refractivity_n)
    return LIGHT_M_S / 1e9 / wavelength_m if wavelength_m else None


def longest_carried_m(height_m: Array, refractivity_n: Array) -> float:
    """The longest wave that a duct carries in one whole sounding, given as 1-D arrays, or 0.

    A duct counts if its top is below 3 km and its deficit is 5 M units or more. Its first mode is
    trapped when λ ≤ c·∫√(2·10⁻⁶·(M - M_top)) dz over its whole depth: the WKB condition of Kerr
    (1951), with c = 8/3 if it reaches the ground and 4 if not.
    """
    modified = modified_refractivity(refractivity_n, height_m)
    tops = find_runs((modified[1:] < modified[:-1])[:, None]).top
    wavelengths_m = [
        _longest_trapped_m(height_m[: top + 1], modified[: top + 1])
        for top in tops[height_m[tops] < HIGHEST_DUCT_M]
    ]
    return max(wavelengths_m, default=0.0)


def _longest_trapped_m(height_m: Array, modified: Array) -> float:
    """The longest wave trapped by the duct whose top is the last level.

    The duct reaches down to the height at which M is as low as at its top.
    """
    excess = modified - modified[-1]
    beneath = np.flatnonzero(excess[:-1] <= 0)
    if len(beneath):
        height_m, excess = height_m[beneath[-1] :].copy(), excess[beneath[-1] :]
        height_m[0] = np.interp(0, excess[:2], height_m[:2])
    if excess.max() < _CARRYING_STRENGTH:
        return 0.0
    # The mean of the square root over a layer in which M is linear.
    root = np.sqrt(2e-6 * np.maximum(excess, 0))
    lower, upper = root[:-1], root[1:]
    mean_root = 2 / 3 * (lower**2 + lower * upper + upper**2) / (lower + upper)
    return float((4 if len(beneath) else 8 / 3) * mean_root @ np.diff(height_m))
