"""Keeps what is forecast for each regular path, so that it can be judged afterwards."""

import time as timer
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from microwaveprop.answers.paths.air import PathWeather, path_weather
from microwaveprop.answers.paths.link import Link
from microwaveprop.answers.paths.parsing import build_link, parse_choices
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.terrain.ground import Ground, ModelGround
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.answers.weather.along import model_ground_m
from microwaveprop.answers.weather.chances import grid_chances
from microwaveprop.base import clock
from microwaveprop.base.errors import NoDataError, SourceError
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.locator import locator_centre
from microwaveprop.base.times import HOUR, floor_time
from microwaveprop.runtime import Runtime
from microwaveprop.science.propagation.guide_constants import ENGINE_VERSION
from microwaveprop.science.scoring.bands import parse_band
from microwaveprop.science.scoring.composite import NO_SCORE, Regime
from microwaveprop.store import grids, path_forecasts
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record

LEADS_H = (6, 24, 72, 144)
PATH_KM = (150, 1000)
REGULAR_HOURS, MOST_PATHS = 12, 40
_STEP, _LOOKS_BACK = 3 * HOUR, 28 * 24 * HOUR
_MOST_CPU_S = 60  # for one run; the next run does the remaining paths


class Due(NamedTuple):
    time: datetime
    lead_h: int
    issued: datetime


class RegularPath:
    """A path between two locators' centres, with the band's default stations."""

    def __init__(
        self, terrain: Terrain, model_ground: ModelGround, band: str, tx_grid: str, rx_grid: str
    ) -> None:
        self.key = {"band": band, "tx_grid": tx_grid, "rx_grid": rx_grid}
        self._terrain, self._band = terrain, parse_band(band)
        self._model_ground = model_ground
        self._request = PathRequest(a=tx_grid, b=rx_grid, band=band, model="forecast")
        a, b = locator_centre(tx_grid), locator_centre(rx_grid)
        km = np.linspace(0, sphere.distance_km(*a, *b), 500)
        self.lat, self.lon = sphere.destination(*a, sphere.bearing_deg(*a, *b), km)
        flat = np.zeros_like(km)  # the weather needs no terrain
        self._line = Ground(km, flat, flat, flat.astype(bool), self.lat, self.lon)

    def lacking(self, due: Sequence[Due], kept: Sequence[Record]) -> list[Due]:
        own = {(row["time"], row["lead_h"]) for row in kept if self.key.items() <= row.items()}
        return [each for each in due if (each.time, each.lead_h) not in own]

    def forecasts(self, database: Database, due: Sequence[Due]) -> list[Record]:
        """A forecast row for each due hour that is stored and covers the path."""
        rows = []
        for each in due:
            weather = path_weather(
                database,
                self._line,
                each.time,
                self._band.frequency_ghz,
                0,
                ahead=False,
                layers="guides",
            )
            hour, scorer = weather.present.hour, weather.present.scorer
            if hour and scorer and hour.valid_time == each.time:
                score = int(scorer.score(self._band, weather.weights, Regime.BEYOND_LOS))
                found = {
                    "cycle": hour.cycle,
                    "model": hour.model,
                    "engine": ENGINE_VERSION,
                    "score": None if score == NO_SCORE else score,
                    "duct_chance": self._mean_chance(database, hour),
                }
                rows.append(self.key | each._asdict() | found | self._margins(weather))
        return rows

    @cached_property
    def _link(self) -> Link | None:
        try:
            return build_link(self._terrain, self._request, model_ground=self._model_ground)
        except (NoDataError, SourceError):
            return None

    def _margins(self, weather: PathWeather) -> Record:
        from microwaveprop.answers.paths.budget import (
            Study,  # loads SciPy, which an idle job does not need
        )

        if self._link is None:
            return {"margin_db": None, "usual_margin_db": None}
        study = Study(self._link, weather, parse_choices(self._request), made_up=False)
        signal = study.evaluate(weather.present).signal
        return {"margin_db": signal.margin_db, "usual_margin_db": signal.usual_margin_db}

    def _mean_chance(self, database: Database, hour: grids.StoredHour) -> float | None:
        cells = np.unique(hour.grid.cells_at(self.lat, self.lon))
        with database.reading() as tx:
            (chances,) = grid_chances(tx, hour, [self._band], cells[cells >= 0])
        known = chances[chances != NO_SCORE]
        return round(float(known.mean()), 1) if len(known) else None


def regular_paths(
    runtime: Runtime, database: Database, start: datetime, end: datetime
) -> list[RegularPath]:
    with database.reading() as tx:
        found = path_forecasts.most_heard(tx, start, end, PATH_KM, REGULAR_HOURS, MOST_PATHS)
    if not found:
        return []
    terrain = runtime.open_terrain()
    return [RegularPath(terrain, partial(model_ground_m, database), **row) for row in found]


def keep_issued(
    runtime: Runtime, database: Database, stopping: Callable[[], bool] = lambda: False
) -> list[Record]:
    """Store each regular path's forecast for every third hour, at each lead in `LEADS_H`.

    Returns the new rows.
    """
    now, began_s = clock.now(), timer.thread_time()
    due = [Due(floor_time(now + lead_h * HOUR, _STEP), lead_h, now) for lead_h in LEADS_H]
    with database.reading() as tx:
        kept = path_forecasts.read(tx, [each.time for each in due])
    new: list[Record] = []
    paths = regular_paths(runtime, database, now - _LOOKS_BACK, now)
    while paths and not stopping() and timer.thread_time() - began_s < _MOST_CPU_S:
        path = paths.pop(0)  # removed from the list, so that its terrain can be freed
        rows = path.forecasts(database, path.lacking(due, kept))
        with database.writing() as tx:
            path_forecasts.keep(tx, rows)
        new += rows
    return new
