"""The airs that a model's profile may stand for.

A model's level is a mean over tens to hundreds of metres, while real air does most of its falling
in thin sheets. Each variant gathers a layer's excess fall into part of it, scales that fall, and
lets the layers tilt and ripple along the path. The spread of the variants is set against real
soundings and their model-level means; the tilt and ripple are assumed.
"""

from typing import NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.refractivity import CURVATURE_N_KM

_ORDINARY_N_KM = 45  # only the fall beyond this is varied
_THINNEST_M = 25
_RESOLVED_M = 60  # a thinner layer is that much surer
_FREE_OF_GROUND_M = 300  # layers move fully from this height up
_TILT_KM = 330
_RIPPLES_KM = np.array([6.1, 11.3, 23.0, 47.0])


class Variant(NamedTuple):
    share: float  # of a layer's thickness that holds its excess fall
    strength: float  # times that fall
    tilt_m: float  # amplitudes
    ripple_m: float
    phase: float
    spread: float  # the share of its mast by which the first antenna is moved up and down
    evaporation: float  # times the height of the evaporation duct


VARIANTS = (
    Variant(1.00, 0.45, 15, 3, 0.4, 0.35, 0.80),
    Variant(0.95, 0.90, 15, 3, 1.7, 0.45, 0.92),
    Variant(0.75, 1.00, 15, 3, 2.9, 0.35, 1.00),
    Variant(0.55, 1.15, 15, 3, 4.2, 0.4, 1.08),
    Variant(0.15, 2.00, 25, 8, 5.5, 0.35, 1.20),
)


def sharpened(altitude_m: Array, m_units: Array, variant: Variant) -> tuple[Array, Array]:
    """(column, level) profiles with two more levels in each layer, around its sheet."""
    depth_m, rise = np.diff(altitude_m), np.diff(m_units)
    excess = np.maximum((CURVATURE_N_KM - _ORDINARY_N_KM) / 1000 * depth_m - rise, 0)
    sheet_m = np.maximum(variant.share * depth_m, np.minimum(depth_m, _THINNEST_M))
    fall = excess * (1 + (variant.strength - 1) * np.minimum(depth_m / _RESOLVED_M, 1))
    per_m = (rise + excess) / np.maximum(depth_m, 1e-3)
    beside_m = (depth_m - sheet_m) / 2

    def built(first: Array, beside: Array, sheet: Array) -> Array:
        steps = np.stack([beside, sheet, beside], -1).reshape(len(first), -1)
        return np.cumsum(np.hstack([first[:, :1], steps]), axis=1)

    return (
        built(altitude_m, beside_m, sheet_m),
        built(m_units, per_m * beside_m, per_m * sheet_m - fall),
    )


def freedom(height_m: Array) -> Array:
    """How much of a tilt or a ripple the air takes at this height above the ground."""
    return np.asarray(np.clip(height_m / _FREE_OF_GROUND_M, 0, 1))


def tilt_m(km: Array, variant: Variant) -> Array:
    """It begins level with the forecast, so that the first antenna keeps its place in the duct."""
    sign = np.sign(np.cos(variant.phase))
    return np.asarray(sign * variant.tilt_m * np.sin(2 * np.pi * km / _TILT_KM))


def ripple_m(km: Array, variant: Variant) -> Array:
    """Gravity waves, with amplitudes that grow as the root of their length."""
    amplitudes = np.sqrt(_RIPPLES_KM / _RIPPLES_KM.sum())
    angles = 2 * np.pi * km[:, None] / _RIPPLES_KM + variant.phase * np.arange(1, 5)
    return np.asarray(variant.ripple_m * np.sin(angles) @ amplitudes)
