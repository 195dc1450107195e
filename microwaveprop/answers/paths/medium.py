"""The air along a path as the wave model takes it: whole profiles."""

from collections.abc import Mapping

import numpy as np

from microwaveprop.answers.weather.along import Along
from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.refractivity import CURVATURE_N_KM
from microwaveprop.science.propagation.medium import Medium, medium_of


def read_medium(along: Along, fields: Mapping[str, Array], hour: int, km: Array) -> Medium:
    isobaric = fields["on_pressure_levels"][hour] > 0
    return medium_of(km, fields["elevation_m"][hour], *along.profiles(hour), isobaric)


def even_medium(k: float) -> Medium:
    """Air of one even gradient, for a typed k or a path without weather."""
    altitude_m = np.array([[-1000.0, 20_000]])
    return Medium(np.zeros(1), altitude_m, altitude_m * CURVATURE_N_KM / 1000 / k)
