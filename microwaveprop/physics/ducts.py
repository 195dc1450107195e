"""Ducts: layers in which modified refractivity falls with height."""

from typing import NamedTuple

import numpy as np

from microwaveprop.arrays import Array, Values
from microwaveprop.physics.constants import LIGHT_M_S
from microwaveprop.physics.profile import find_runs, first_of_each
from microwaveprop.physics.refractivity import modified_refractivity

MIN_STRENGTH = 2.0  # M units; weaker layers are noise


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
