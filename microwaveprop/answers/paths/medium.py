"""The model's columns along a path."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from microwaveprop.answers.weather.along import Along
from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import KT_PER_M_S
from microwaveprop.science.atmosphere.refractivity import CURVATURE_N_KM
from microwaveprop.science.propagation.medium import Medium, medium_of

COLUMN_FIELDS = ("elevation_m", "evaporation_duct_m", "wind_kt")


class Columns(NamedTuple):
    """Profiles are (level, column), and the rest is by column. NaN marks what is not known."""

    km: Array
    ground_m: Array
    height_m: Array
    refractivity_n: Array
    evaporation_m: Array
    wind_m_s: Array
    isobaric: Array | bool = False

    @property
    def medium(self) -> Medium:
        return medium_of(self.km, self.ground_m, self.height_m, self.refractivity_n, self.isobaric)


def columns_of(along: Along, fields: Mapping[str, Array], hour: int, km: Array) -> Columns:
    ground_m, evaporation_m, wind_kt = (fields[name][hour] for name in COLUMN_FIELDS)
    height_m, refractivity_n = along.profiles(hour)
    isobaric = along.on_pressure_levels(hour)
    return Columns(
        km, ground_m, height_m, refractivity_n, evaporation_m, wind_kt / KT_PER_M_S, isobaric
    )


def even_medium(k: float) -> Medium:
    """Air of one even gradient, for a typed k or a path without weather."""
    altitude_m = np.array([[-1000.0, 20_000]])
    return Medium(np.zeros(1), altitude_m, altitude_m * CURVATURE_N_KM / 1000 / k)
