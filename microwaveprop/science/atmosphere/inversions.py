"""Temperature inversions, and how stable they are."""

from typing import NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import GRAVITY_M_S2
from microwaveprop.science.atmosphere import thermo
from microwaveprop.science.atmosphere.profile import (
    CEILING_M,
    Profiles,
    Runs,
    find_runs,
    first_of_each,
)

MERGE_GAP_M = 200.0
MIN_STRENGTH_K = 0.5
MAX_RICHARDSON = 100.0  # stands for the infinite stability of a layer without shear
_ROUNDING_K = 1e-4  # a rise reported as 0.5 K may come out slightly less after subtraction


class Inversions(NamedTuple):
    """One entry for each inversion, in order of column and then of height."""

    column: Array
    base_m: Array
    top_m: Array
    strength_k: Array
    bulk_richardson: Array
    theta_e_jump_k: Array
    shear_m_s: Array


def find_inversions(air: Profiles, lowest_only: bool = False) -> Inversions:
    """Layers that warm with height, merged across small gaps. Weak and high ones are left out."""
    runs = _merged(find_runs(air.temperature_c[1:] > air.temperature_c[:-1]), air.height_m)
    strong = runs.change(air.temperature_c) >= MIN_STRENGTH_K - _ROUNDING_K
    runs = runs.where(strong & (runs.at_base(air.height_m) < CEILING_M))
    if lowest_only:
        runs = runs.where(first_of_each(runs.column))

    ends = air.map(lambda values: np.stack([runs.at_base(values), runs.at_top(values)]))
    theta_k = thermo.potential_temperature_k(ends.temperature_c, ends.pressure_hpa)
    theta_e_k = thermo.equivalent_potential_temperature_k(
        ends.temperature_c, ends.vapour_hpa, ends.pressure_hpa
    )
    shear_m_s = np.hypot(_rise(ends.u_m_s), _rise(ends.v_m_s))
    # The bulk Richardson number, Ri = g·Δθ·Δz / (θ·ΔU²).
    buoyancy = GRAVITY_M_S2 * _rise(theta_k) * _rise(ends.height_m) / theta_k.mean(axis=0)
    richardson = np.minimum(buoyancy / np.maximum(shear_m_s**2, 1e-12), MAX_RICHARDSON)
    return Inversions(
        runs.column,
        ends.height_m[0],
        ends.height_m[1],
        _rise(ends.temperature_c),
        richardson,
        _rise(theta_e_k),
        shear_m_s,
    )


def _rise(ends: Array) -> Array:
    return np.asarray(ends[1] - ends[0])


def _merged(runs: Runs, height_m: Array) -> Runs:
    opens = first_of_each(runs.column)
    opens[1:] |= runs.at_base(height_m)[1:] - runs.at_top(height_m)[:-1] > MERGE_GAP_M
    return Runs(runs.column[opens], runs.base[opens], runs.top[np.roll(opens, -1)])
