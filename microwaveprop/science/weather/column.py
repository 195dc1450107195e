"""One column's levels and ducts, as replies show them."""

import numpy as np
from pydantic import BaseModel

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.ducts import find_ducts
from microwaveprop.science.atmosphere.refractivity import modified_refractivity


class Duct(BaseModel):
    base_m: float
    top_m: float
    strength: float
    min_freq_ghz: float


class ProfileLevel(BaseModel):
    height_m: float
    n: float
    m: float


def list_ducts(height_m: Array, refractivity_n: Array) -> list[Duct]:
    """The ducts of a single (level, 1) column, from the lowest up."""
    _, *values = find_ducts(height_m, refractivity_n)
    return [
        Duct(
            base_m=round(base, 1),
            top_m=round(top, 1),
            strength=round(strength, 2),
            min_freq_ghz=round(frequency, 3),
        )
        for base, top, strength, frequency in np.array(values, float).T.tolist()
    ]


def list_levels(height_m: Array, refractivity_n: Array) -> list[ProfileLevel]:
    table = np.hstack([height_m, refractivity_n, modified_refractivity(refractivity_n, height_m)])
    rows = table[~np.isnan(table).any(axis=1)].round(2).tolist()
    return [ProfileLevel(height_m=height, n=n, m=m) for height, n, m in rows]
