"""Keeps the model's columns at the sounding sites, so that the scorecard can judge them later."""

from collections.abc import Mapping
from datetime import datetime
from itertools import compress

import numpy as np

from microwaveprop.base.arrays import Array, or_none
from microwaveprop.inputs.models import MODELS
from microwaveprop.science.atmosphere.duct_signs import SIGNS
from microwaveprop.science.weather.hours import ScoredHour
from microwaveprop.store import observations, soundings
from microwaveprop.store.database import Transaction
from microwaveprop.store.packed_blocks import BlockedHour
from microwaveprop.store.rows import Record

_FIGURES = ("min_gradient_n_km", "duct_base_m", "duct_top_m", "duct_strength", *SIGNS)


def keep_columns(tx: Transaction, hour: ScoredHour | BlockedHour) -> None:
    """Keep the model's column at each sounding site, for the hours at which balloons go up."""
    source = hour.source
    if source.valid_time.hour % 6 or not (source.made_up or source.model.lower() in MODELS):
        return
    sites = observations.list_stations(tx, observations.UPPER_AIR)
    cells = source.grid.cells_at(*np.array([(s.lat, s.lon) for s in sites]).reshape(-1, 2).T)
    if not (cells >= 0).any():
        return
    columns = hour.at(cells[cells >= 0])
    rows = [
        column_row(site.id, source.valid_time, source.lead_h, columns.weather, at)
        | {
            "model": source.model,
            "levels": source.levels,
            "profile": columns.profiles[at].tobytes(),
        }
        for at, site in enumerate(compress(sites, cells >= 0))
    ]
    soundings.save_columns(tx, [row for row in rows if row["min_gradient_n_km"] is not None])


def column_row(
    station: str, time: datetime, lead_h: int, weather: Mapping[str, Array], at: int
) -> Record:
    figures = {name: or_none(weather[name][at], 2) for name in _FIGURES if name in weather}
    return {"station": station, "time": time, "lead_h": lead_h, **figures}
