"""The guides of stored hours. An hour that a release stored without them has them derived."""

from collections.abc import Sequence

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.evaporation import probably_sea
from microwaveprop.science.atmosphere.guides import GUIDES, describe_guides
from microwaveprop.store import grids
from microwaveprop.store.database import Transaction
from microwaveprop.store.grids import StoredHour


def read_guides(tx: Transaction, hours: Sequence[StoredHour], cells: Array) -> dict[str, Array]:
    """(hour, cell) values of one grid's hours."""
    guides = grids.read_cells(tx, hours, GUIDES, cells)
    for n in np.flatnonzero(np.isnan(guides[GUIDES[0]]).all(axis=1)).tolist():
        if hours[n].levels != "none":
            for name, values in _derived(tx, hours[n], cells).items():
                guides[name][n] = values
    return guides


def _derived(tx: Transaction, hour: StoredHour, cells: Array) -> dict[str, Array]:
    distinct, place = np.unique(np.maximum(cells, 0), return_inverse=True)
    ground = grids.read_cells(tx, [hour], ("elevation_m", "evaporation_duct_m"), distinct)
    over_sea = probably_sea(ground["elevation_m"][0]) | ~np.isnan(ground["evaporation_duct_m"][0])
    found = describe_guides(*grids.read_profiles(tx, hour, distinct), over_sea)
    return {name: np.where(cells < 0, np.nan, values[place]) for name, values in found.items()}
