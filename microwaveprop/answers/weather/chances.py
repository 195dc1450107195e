"""The duct chance of stored hours, as whole percentages in bytes, with NO_SCORE where missing.

An hour stores only the three signs of a duct. Each band's chance is computed from them on reading.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from microwaveprop.base.arrays import Array, round_half_up
from microwaveprop.science.atmosphere.duct_signs import SIGNS
from microwaveprop.science.scoring.bands import Band
from microwaveprop.science.scoring.composite import NO_SCORE
from microwaveprop.science.scoring.duct_chance import FITTED, duct_chance_pct
from microwaveprop.science.weather.hours import ProfileLevels
from microwaveprop.store import grids
from microwaveprop.store.database import Transaction
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.signs import lacks_signs, read_signs, signs_from_profiles


def grid_chances(
    tx: Transaction, hour: StoredHour, bands: Sequence[Band], cells: Array | None = None
) -> Array:
    """One hour's chances, with the shape (band, cell), in the given cells or in all."""
    if hour.levels == "none":
        count = hour.grid.cells if cells is None else len(cells)
        return np.full((len(bands), count), NO_SCORE, np.uint8)
    weights = zip(SIGNS, FITTED[hour.levels].per_sign, strict=True)
    signs = read_signs(tx, hour, [name for name, weight in weights if weight], cells)
    unread = dict.fromkeys(SIGNS, np.zeros(1, np.float32))
    return np.concatenate([_whole_pct(unread | signs, [band], hour.levels) for band in bands])


def place_chances(
    tx: Transaction, hours: Sequence[StoredHour], bands: Sequence[Band], lat: float, lon: float
) -> Array:
    """The chances at one place, with the shape (band, hour)."""
    stored = grids.read_points(tx, hours, SIGNS, lat, lon)
    signs = {name: values[:, 0] for name, values in stored.items()}
    for at in np.flatnonzero(lacks_signs(signs)).tolist():
        hour, cell = hours[at], hours[at].grid.cell_at(lat, lon)
        ground_m = grids.read_cells(tx, [hour], ["elevation_m"], [cell])["elevation_m"][0]
        for name, values in signs_from_profiles(
            *grids.read_profiles(tx, hour, [cell]), ground_m
        ).items():
            signs[name][at] = values[0]
    chances = np.empty((len(bands), len(hours)), np.uint8)
    for levels in {hour.levels for hour in hours}:
        alike = np.array([hour.levels == levels for hour in hours])
        chances[:, alike] = _whole_pct(signs, bands, levels)[:, alike]
    return chances


def _whole_pct(signs: Mapping[str, Array], bands: Sequence[Band], levels: ProfileLevels) -> Array:
    frequency_ghz = np.array([band.frequency_ghz for band in bands])[:, None]
    chances = round_half_up(duct_chance_pct(signs, frequency_ghz, levels))
    return np.nan_to_num(chances, nan=NO_SCORE, copy=False).astype(np.uint8)
