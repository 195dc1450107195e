"""The signs of a duct in a stored hour. If it lacks them, they are derived from its profiles."""

from collections.abc import Mapping, Sequence

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.duct_signs import SIGNS, duct_signs
from microwaveprop.science.atmosphere.evaporation import probably_sea
from microwaveprop.store import grids
from microwaveprop.store.database import Transaction
from microwaveprop.store.grids import StoredHour, read_at


def read_signs(
    tx: Transaction, hour: StoredHour, names: Sequence[str] = SIGNS, cells: Array | None = None
) -> dict[str, Array]:
    signs = {name: read_at(tx, hour, name, cells) for name in names}
    if not lacks_signs(signs).all():
        return signs
    profiles = grids.read_profiles(tx, hour, np.arange(hour.grid.cells) if cells is None else cells)
    return signs_from_profiles(*profiles, read_at(tx, hour, "elevation_m", cells))


def lacks_signs(signs: Mapping[str, Array]) -> Array:
    return np.asarray(np.isnan(list(signs.values())).all(axis=0))


def signs_from_profiles(
    height_m: Array, refractivity_n: Array, ground_m: Array
) -> dict[str, Array]:
    """The signs for an hour stored without them, as float32 like the stored ones."""
    found = duct_signs(height_m, refractivity_n, probably_sea(ground_m))
    return {name: values.astype(np.float32) for name, values in found.items()}
