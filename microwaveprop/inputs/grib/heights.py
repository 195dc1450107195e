"""The heights of native levels, from the model's own vertical coordinate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import ZERO_CELSIUS_K
from microwaveprop.inputs.grib.fields import ELEVATION, SURFACE_PRESSURE, Field, Level
from microwaveprop.science.atmosphere import thermo

_REFERENCE_PA = 100_000


@dataclass(frozen=True)
class HybridCoordinate:
    """WRF's hybrid vertical coordinate: Skamarock et al. (2019), NCAR/TN-556+STR, section 2.1."""

    faces_eta: Sequence[float]  # from the ground up; a level lies midway between two
    top_pa: float
    flat_above_eta: float = 0.2

    def pressure_pa(self, numbers: Sequence[float], surface_pa: Array) -> Array:
        faces, index, c = np.array(self.faces_eta), np.array(numbers, int), self.flat_above_eta
        eta = (faces[index - 1] + faces[index])[:, None] / 2
        cubic = [-(1 + c), 2 * (1 + c + c**2), -c * (4 + c + c**2), 2 * c**2]
        following = np.polyval(cubic, eta) / (1 - c) ** 3
        fixed_pa = (eta - following) * (_REFERENCE_PA - self.top_pa) + self.top_pa
        return np.asarray(following * (surface_pa - self.top_pa) + fixed_pa)


def derived_heights(
    values: Mapping[Field, Array], heights: Sequence[Field], coordinate: HybridCoordinate
) -> dict[Field, Array]:
    """Heights above sea level, by the hypsometric equation."""
    numbers, surface_pa = [field.number for field in heights], values[SURFACE_PRESSURE]
    pressure_pa = np.vstack([surface_pa, coordinate.pressure_pa(numbers, surface_pa)])
    temperature_k = np.stack([values[Field("TMP", Level.HYBRID, n)] for n in numbers])
    dry = np.zeros_like(surface_pa)
    humidity = np.fmax([values.get(Field("SPFH", Level.HYBRID, n), dry) for n in numbers], 0)
    # The coordinate counts dry air, and a layer's vapour adds to its weight.
    scale_m = thermo.scale_height_m(temperature_k - ZERO_CELSIUS_K, humidity) / (1 - humidity)
    scale_m[1:] = (scale_m[1:] + scale_m[:-1]) / 2
    above_ground_m = np.cumsum(-np.diff(np.log(pressure_pa), axis=0) * scale_m, axis=0)
    above_sea_m = (values[ELEVATION] + above_ground_m).astype(np.float32)
    return dict(zip(heights, above_sea_m, strict=True))
