"""The heights of native levels, from another hour's.

Such levels keep nearly the same shares of the surface pressure, so by the hypsometric equation a
layer's depth changes only in proportion to its virtual temperature.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from microwaveprop.arrays import Array
from microwaveprop.grib.fields import ELEVATION, Field, Level
from microwaveprop.physics import thermo
from microwaveprop.physics.constants import ZERO_CELSIUS_K


def relative_depths(values: Mapping[Field, Array], heights: Sequence[Field]) -> Array:
    """The depth of the layer under each level, in scale heights."""
    height_m = np.stack([values[field] for field in (ELEVATION, *heights)])
    return np.asarray(np.diff(height_m, axis=0) / _layer_scales_m(values, heights))


def scaled_heights(
    values: Mapping[Field, Array], heights: Sequence[Field], depths: Array
) -> dict[Field, Array]:
    """Heights above sea level, from this hour's air and any hour's relative depths."""
    above_ground_m = np.cumsum(depths * _layer_scales_m(values, heights), axis=0)
    return dict(zip(heights, values[ELEVATION] + above_ground_m, strict=True))


def _layer_scales_m(values: Mapping[Field, Array], heights: Sequence[Field]) -> Array:
    scale_m = np.stack(
        [
            thermo.scale_height_m(
                values[Field("TMP", Level.HYBRID, field.number)] - ZERO_CELSIUS_K,
                np.fmax(values.get(Field("SPFH", Level.HYBRID, field.number), 0), 0),
            )
            for field in heights
        ]
    )
    scale_m[1:] = (scale_m[1:] + scale_m[:-1]) / 2
    return scale_m
