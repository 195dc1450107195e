"""A stand-in for the 2 m values, for a file that was cut out without them."""

from collections.abc import Collection

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import DRY_AIR_J_KG_K, GRAVITY_M_S2
from microwaveprop.inputs.grib import selection
from microwaveprop.inputs.grib.fields import SURFACE_PRESSURE, TEMPERATURE, Field, Level
from microwaveprop.inputs.grib.samples import Samples

# T ∝ p^(R·Γ/g) in the standard atmosphere (ISO 2533), whose lapse Γ is 6.5 K/km.
_EXPONENT = DRY_AIR_J_KG_K * 0.0065 / GRAVITY_M_S2


def levels_to_estimate_from(available: Collection[Field]) -> list[float]:
    """The pressure levels with relative humidity, if the surface pressure is known too."""
    if SURFACE_PRESSURE not in available:
        return []
    numbers = selection.complete_levels(available, Level.ISOBARIC)
    return [number for number in numbers if Field("RH", Level.ISOBARIC, number) in available]


def estimate_screen(samples: Samples, numbers: list[float]) -> None:
    """Estimate the 2 m values from the lowest level above ground.

    The temperature follows the standard lapse rate, and the relative humidity stays the same.
    """
    values = samples.values
    ground_hpa, level_hpa = values[SURFACE_PRESSURE] / 100, np.array(numbers, np.float32)
    above = level_hpa[:, None] < ground_hpa
    lowest = above.argmax(axis=0)

    def at_lowest(name: str) -> Array:
        rows = np.stack([values[Field(name, Level.ISOBARIC, number)] for number in numbers])
        return np.where(above.any(axis=0), np.take_along_axis(rows, lowest[None], 0)[0], np.nan)

    if TEMPERATURE not in values:
        values[TEMPERATURE] = at_lowest("TMP") * (ground_hpa / level_hpa[lowest]) ** _EXPONENT
    if not selection.humidity_field(values, Level.ABOVE_GROUND, 2):
        values[Field("RH", Level.ABOVE_GROUND, 2)] = at_lowest("RH")
    samples.notes.append(
        "The file lacks values at 2 m, so they are estimated from the lowest level above ground, "
        "and ducts on the ground are missed."
    )
