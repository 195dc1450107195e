"""Conditions at a place: each band's score, why, and what comes next."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from pydantic import BaseModel
from typing_extensions import TypedDict

from microwaveprop.arrays import Array, or_none
from microwaveprop.errors import NoDataError
from microwaveprop.forecast.profile import Duct, list_ducts
from microwaveprop.forecast.timeline import Origin, Timeline, timeline_at
from microwaveprop.geo import grid
from microwaveprop.geo.places import Place
from microwaveprop.scoring import explain, tiers
from microwaveprop.scoring.bands import BANDS, Band
from microwaveprop.scoring.composite import NO_SCORE, SCORED_FIELDS, Regime, Scorer
from microwaveprop.scoring.outlook import Trend, trend
from microwaveprop.scoring.tiers import Mode
from microwaveprop.scoring.weights import WHOLE, Weights
from microwaveprop.store import grids
from microwaveprop.store.database import Database, Transaction
from microwaveprop.store.grids import StoredHour
from microwaveprop.weather.fields import FIELDS


class OutlookHour(TypedDict):
    valid_time: datetime
    score: int | None
    confidence: float


class BandConditions(BaseModel):
    band: str
    frequency_ghz: float
    score: int
    tier: str
    calibrated: bool
    viable: bool | None
    factors: dict[str, int]
    weights: dict[str, float]
    range_km: tuple[int, int] | None
    range_by_mode_km: dict[Mode, tuple[int, int] | None]
    limiting_factor: str
    limiting_factor_name: str | None
    duct: explain.DuctUse
    trend: Trend | None
    best_time: datetime
    outlook: list[OutlookHour]


class Conditions(Origin):
    place: str
    locator: str
    lat: float
    lon: float
    mode: Mode
    regime: Regime
    weather: dict[str, float | None]
    factor_values: dict[str, str | None]
    missing: list[str]
    duct_summary: str
    ducts: list[Duct]
    bands: list[BandConditions]


def conditions_at(
    database: Database,
    place: Place,
    time: datetime | None = None,
    bands: Sequence[Band] = BANDS,
    mode: Mode = Mode.CW,
    regime: Regime = Regime.BEYOND_LOS,
) -> Conditions:
    """Conditions in the cell that holds the place, at the stored hour nearest to the time."""
    cell = grid.cell_at(place.lat, place.lon)
    with database.reading() as tx:
        timeline = timeline_at(tx, time)
        present = timeline.present
        stored = grids.read_cells(tx, [present], list(FIELDS), [cell])
        # The shortest decimal that is the stored single-precision number.
        weather = {name: or_none(str(values[0, 0])) for name, values in stored.items()}
        if weather["temperature_c"] is None or weather["dewpoint_c"] is None:
            raise NoDataError(f"The {present.run_label}, has no weather at {place.name}.")
        weights = grids.read_weights(tx, present)
        ducts = list_ducts(*grids.read_profiles(tx, present, [cell]))
        series = _series(tx, timeline, cell, bands, weights, regime)

    exact = {name: values[0, 0] for name, values in stored.items()}
    scorer = Scorer.at(exact, present.valid_time, grid.centre(cell)[1])
    spot = Spot(scorer, weather, weights, mode, regime)
    return spot.conditions(place, timeline.origin(), ducts, bands, series)


@dataclass(frozen=True)
class Series:
    """Each band's scores through time. `present` and its neighbours are positions in them."""

    times: list[datetime]
    scores: dict[str, list[int | None]]
    confidence: dict[int, float]  # by position, for the hours of the outlook
    present: int
    before: int | None
    after: int | None


class Spot:
    """One place's weather at one time, ready to be described on any band."""

    def __init__(
        self, scorer: Scorer, weather: explain.Weather, weights: Weights, mode: Mode, regime: Regime
    ) -> None:
        self.scorer, self.weather, self.weights = scorer, weather, weights
        self.mode, self.regime = mode, regime
        self.factor_values = explain.factor_values(scorer)

    def conditions(
        self, place: Place, origin: Origin, ducts: list[Duct], bands: Sequence[Band], series: Series
    ) -> Conditions:
        return Conditions(
            **dict(origin),
            place=place.name,
            locator=place.locator,
            lat=round(place.lat, 5),
            lon=round(place.lon, 5),
            mode=self.mode,
            regime=self.regime,
            weather=dict(self.weather),
            factor_values=self.factor_values,
            missing=self.scorer.missing(),
            duct_summary=explain.duct_summary(self.weather),
            ducts=ducts,
            bands=[self._band(band, series) for band in bands],
        )

    def _band(self, band: Band, series: Series) -> BandConditions:
        scores = series.scores[band.name]
        score = scores[series.present] or 0
        before, after = (None if at is None else scores[at] for at in (series.before, series.after))
        factors = {name: int(v) for name, v in self.scorer.factors(band, self.regime).items()}
        name, phrase = explain.limiting_factor(
            self.scorer, band, factors, self.weights, self.regime, self.factor_values
        )
        # The ranges describe paths beyond the horizon; a clear path is as long as it is.
        beyond = self.regime is Regime.BEYOND_LOS
        ranges = {mode: tiers.range_km(band, score, mode) if beyond else None for mode in Mode}
        humidity_g_m3 = float(self.scorer.absolute_humidity_g_m3)
        return BandConditions(
            band=band.name,
            frequency_ghz=band.frequency_ghz,
            score=score,
            tier=tiers.tier_of(score).name,
            calibrated=band.calibrated,
            viable=tiers.viable(band, humidity_g_m3, self.weather["rain_mm_h"]),
            factors=factors,
            weights={factor: share / WHOLE for factor, share in self.weights.of(band).items()},
            range_km=ranges[self.mode],
            range_by_mode_km=ranges,
            limiting_factor=phrase,
            limiting_factor_name=name,
            duct=explain.duct_use(self.weather, band.frequency_ghz),
            trend=trend(before, score, after),
            best_time=series.times[max(series.confidence, key=lambda at: scores[at] or 0)],
            outlook=[
                {"valid_time": series.times[at], "score": scores[at], "confidence": confidence}
                for at, confidence in series.confidence.items()
            ],
        )


def _series(
    tx: Transaction,
    timeline: Timeline,
    cell: int,
    bands: Sequence[Band],
    weights: Weights,
    regime: Regime,
) -> Series:
    outlook, before, after = timeline.outlook, timeline.neighbour(-1), timeline.neighbour(1)
    hours = [*outlook, before] if before and before not in outlook else outlook
    position = {hour.id: at for at, hour in enumerate(hours)}
    if regime is Regime.BEYOND_LOS:
        stored = grids.read_cells(tx, hours, [grids.score_layer(b.name) for b in bands], [cell])
        scores = [values[:, 0] for values in stored.values()]
    else:
        scorer = _scorer_through_time(tx, hours, cell)
        scores = [scorer.score(band, weights, regime) for band in bands]
    return Series(
        times=[hour.valid_time for hour in hours],
        scores={band.name: _listed(row) for band, row in zip(bands, scores, strict=True)},
        confidence={at: timeline.confidence(hour) for at, hour in enumerate(outlook)},
        present=position[timeline.present.id],
        before=position[before.id] if before else None,
        after=position[after.id] if after else None,
    )


def _scorer_through_time(tx: Transaction, hours: list[StoredHour], cell: int) -> Scorer:
    stored = grids.read_cells(tx, hours, SCORED_FIELDS, [cell])
    weather = {name: values[:, 0] for name, values in stored.items()}
    return Scorer.through(weather, [hour.valid_time for hour in hours], grid.centre(cell)[1])


def _listed(scores: Array) -> list[int | None]:
    return [None if score == NO_SCORE else score for score in scores.tolist()]
