"""One place's weather, described for every band."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from pydantic import BaseModel
from typing_extensions import TypedDict

from microwaveprop.answers.conditions.overhead import NextOpening, Opening, likely_ducts, next_duct
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.geo.places import Place
from microwaveprop.base.spans import Spans
from microwaveprop.base.wording import Wording
from microwaveprop.science.scoring import explain, tiers
from microwaveprop.science.scoring.bands import DEFAULT_BAND, Band
from microwaveprop.science.scoring.composite import Regime, Scorer
from microwaveprop.science.scoring.modes import DIGITAL, Mode
from microwaveprop.science.scoring.outlook import Trend, trend
from microwaveprop.science.scoring.weights import WHOLE, Weights
from microwaveprop.science.weather.column import Duct
from microwaveprop.store.timeline import Origin

UNCALIBRATED_ABROAD = "The score is calibrated for the continental US alone."
_CW_RANGES = "No ranges are published for {}, so these are CW's; a path's margin knows the mode."


class OutlookHour(TypedDict):
    valid_time: datetime
    score: int | None
    duct_chance: int | None
    confidence: float
    model: str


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
    duct_chance: int | None
    trend: Trend | None
    best_time: datetime
    openings: list[Opening]
    outlook: list[OutlookHour]


class StationReport(BaseModel):
    station: str
    name: str | None
    distance_km: float
    time: datetime
    temperature_c: float
    dewpoint_c: float
    wind_kt: float | None
    cloud_pct: float | None
    sea_level_pressure_hpa: float | None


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
    next_opening: NextOpening | None  # on 10 GHz, or else the first band asked for
    opening_summary: str
    duct_summary: str
    ducts: list[Duct]
    station: StationReport | None = None
    link_boost: int = 0
    outlook_from: datetime | None = None  # later hours show only the broad pattern
    bands: list[BandConditions]


@dataclass(frozen=True)
class Series:
    """Each band's figures through time. `present`, `before` and `after` are indices into them."""

    times: list[datetime]
    models: list[str]
    scores: dict[str, list[int | None]]
    duct_chances: dict[str, list[int | None]]
    confidence: dict[int, float]  # by index, for the outlook's hours, which come first in the lists
    present: int
    before: int | None
    after: int | None
    now: datetime  # the present hour's time, unless that hour is stale
    outlook_from: datetime | None = None
    spans: Spans = field(default_factory=dict)  # of the times that have a duct chance

    def known_chances(self, band: Band) -> dict[datetime, int]:
        """The band's duct chance at each hour of the outlook that has one."""
        hours = zip(self.confidence, self.times, self.duct_chances.get(band.name, ()), strict=False)
        return {time: chance for _, time, chance in hours if chance is not None}


class Spot:
    """One place's weather at one time, ready to be described on any band."""

    def __init__(
        self, scorer: Scorer, weather: explain.Weather, weights: Weights, mode: Mode, regime: Regime
    ) -> None:
        self.scorer, self.weather, self.weights = scorer, weather, weights
        self.mode, self.regime = mode, regime
        self.factor_values = explain.factor_values(scorer)

    def conditions(
        self,
        place: Place,
        origin: Origin,
        ducts: list[Duct],
        bands: Sequence[Band],
        series: Series,
        wording: Wording,
    ) -> Conditions:
        leading = DEFAULT_BAND if DEFAULT_BAND in bands else next(iter(bands), DEFAULT_BAND)
        chances = series.duct_chances.get(leading.name)
        chance = chances[series.present] if chances else None
        at_home = bool(CONUS.cells_at(place.lat, place.lon) >= 0)
        notes = list(origin.notes)
        if not at_home:
            notes.append(UNCALIBRATED_ABROAD)
        if self.mode in DIGITAL:
            notes.append(_CW_RANGES.format(self.mode.upper()))
        opening, opening_summary = next_duct(
            leading,
            series.known_chances(leading),
            series.spans,
            series.now,
            series.outlook_from,
            wording,
        )
        return Conditions(
            **dict(origin) | {"notes": notes},
            place=place.name,
            locator=place.locator,
            lat=round(place.lat, 5),
            lon=round(place.lon, 5),
            mode=self.mode,
            regime=self.regime,
            weather=dict(self.weather),
            factor_values=self.factor_values,
            missing=self.scorer.missing(),
            duct_summary=explain.duct_summary(self.weather, leading, chance, wording.units),
            ducts=ducts,
            next_opening=opening,
            opening_summary=opening_summary,
            outlook_from=series.outlook_from,
            bands=[self._band(band, series, at_home) for band in bands],
        )

    def _band(self, band: Band, series: Series, at_home: bool) -> BandConditions:
        scores, chances = series.scores[band.name], series.duct_chances[band.name]
        score = scores[series.present] or 0
        before, after = (None if at is None else scores[at] for at in (series.before, series.after))
        factors = {name: int(v) for name, v in self.scorer.factors(band, self.regime).items()}
        name, phrase = explain.limiting_factor(
            self.scorer, band, factors, self.weights, self.regime, self.factor_values
        )
        # The ranges describe paths beyond the horizon, so they do not apply to line of sight.
        beyond = self.regime is Regime.BEYOND_LOS
        ranges = tiers.ranges_km(band, score) if beyond else dict.fromkeys(Mode)
        ahead = [scores[at] or 0 for at in series.confidence]
        humidity_g_m3 = float(self.scorer.absolute_humidity_g_m3)
        # Skip validation: checking each hour of each band's outlook would slow the whole answer.
        return BandConditions.model_construct(
            band=band.name,
            frequency_ghz=band.frequency_ghz,
            score=score,
            tier=tiers.tier_of(score).name,
            calibrated=band.calibrated and at_home,
            viable=tiers.viable(band, humidity_g_m3, self.weather["rain_mm_h"]),
            factors=factors,
            weights={factor: share / WHOLE for factor, share in self.weights.of(band).items()},
            range_km=ranges[self.mode],
            range_by_mode_km=ranges,
            limiting_factor=phrase,
            limiting_factor_name=name,
            duct=explain.duct_use(self.weather, band.frequency_ghz),
            duct_chance=chances[series.present],
            trend=trend(before, score, after),
            best_time=series.times[ahead.index(max(ahead))],
            openings=likely_ducts(series.known_chances(band), series.spans),
            outlook=[
                {
                    "valid_time": series.times[at],
                    "score": scores[at],
                    "duct_chance": chances[at],
                    "confidence": confidence,
                    "model": series.models[at],
                }
                for at, confidence in series.confidence.items()
            ],
        )
