"""Conditions at a place, from the stored hours or, failing that, from a station's reports."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo

import numpy as np

from microwaveprop.answers.conditions.observations import nearest_station
from microwaveprop.answers.conditions.spot import Conditions, Series, Spot, StationReport
from microwaveprop.answers.weather.chances import place_chances
from microwaveprop.base import clock
from microwaveprop.base.arrays import Array, or_none
from microwaveprop.base.errors import NoDataError
from microwaveprop.base.geo.places import Place
from microwaveprop.base.quantities import Units
from microwaveprop.base.times import HOUR
from microwaveprop.base.wording import Wording
from microwaveprop.science.scoring.bands import BANDS, BY_NAME, Band
from microwaveprop.science.scoring.composite import NO_SCORE, SCORED_FIELDS, Regime, Scorer
from microwaveprop.science.scoring.extrapolation import extrapolate
from microwaveprop.science.scoring.modes import Mode
from microwaveprop.science.scoring.outlook import confidence
from microwaveprop.science.scoring.weights import PUBLISHED, Weights
from microwaveprop.science.weather.column import list_ducts
from microwaveprop.science.weather.fields import FIELDS
from microwaveprop.science.weather.hours import DEMO_STATIONS, LINK_BOOST, Observed
from microwaveprop.store import grids, observations
from microwaveprop.store.database import Database, Transaction
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.rows import Record
from microwaveprop.store.timeline import Origin, Timeline, timeline_for

_EVER = 1_000_000 * HOUR
_TRENDING = ("temperature_c", "dewpoint_c", "sea_level_pressure_hpa")
_FROM_A_STATION = "No model hour covers this time, so this comes from one station's reports."


def conditions_at(
    database: Database,
    place: Place,
    time: datetime | None = None,
    bands: Sequence[Band] = BANDS,
    mode: Mode = Mode.CW,
    regime: Regime = Regime.BEYOND_LOS,
    units: Units = Units.KM,
    zone: tzinfo = UTC,
) -> Conditions:
    """Conditions in the cell that holds the place, at a time or else at present."""
    with database.reading() as tx:
        question = _Question(tx, place, bands, mode, regime, Wording(units, zone))
        try:
            timeline = timeline_for(tx, time, place.lat, place.lon)
        except NoDataError:
            report = nearest_station(tx, observations.SURFACE, place, time or clock.now())
            if not (report or time):  # fall back on a nearby station's last report, however old
                report = nearest_station(tx, observations.SURFACE, place, clock.now(), _EVER)
            if report:
                return question.from_station(report, stale=not time)
            raise
        report = None if time else nearest_station(tx, observations.SURFACE, place, clock.now())
        if report and not timeline.covers:
            return question.from_station(report, stale=False)
        result = question.from_grid(timeline)
    result.station = StationReport(**report) if report else None
    return result


@dataclass(frozen=True)
class _Question:
    tx: Transaction
    place: Place
    bands: Sequence[Band]
    mode: Mode
    regime: Regime
    wording: Wording

    def from_grid(self, timeline: Timeline) -> Conditions:
        tx, present, place = self.tx, timeline.present, self.place
        cell = present.grid.cell_at(place.lat, place.lon)
        boosted = bool(present.observations) and self.regime is Regime.BEYOND_LOS
        names = [*FIELDS, LINK_BOOST] if boosted else list(FIELDS)
        stored = grids.read_cells(tx, [present], names, [cell])
        exact = {name: values[0, 0] for name, values in stored.items()}
        # Going through `str` gives the shortest decimal that equals the stored float32.
        weather = {name: or_none(str(exact[name])) for name in FIELDS}
        if weather["temperature_c"] is None or weather["dewpoint_c"] is None:
            raise NoDataError(f"The {present.run_label}, has no weather at {self.place.name}.")
        weights = grids.read_weights(tx, present)
        ducts = list_ducts(*grids.read_profiles(tx, present, [cell]))
        series = _series(tx, timeline, place, self.bands, weights, self.regime)
        lat, lon = present.grid.centre(cell)
        scorer = Scorer.at(exact, present.valid_time, lon, lat)
        spot = Spot(scorer, weather, weights, self.mode, self.regime)
        result = spot.conditions(
            self.place, timeline.origin(), ducts, self.bands, series, self.wording
        )
        result.link_boost = int(exact.get(LINK_BOOST, 0))
        return result

    def from_station(self, report: Record, stale: bool) -> Conditions:
        time, trends = report["time"], self._trends(report)
        weather = {name: report.get(name) for name in FIELDS} | {
            "pwat_mm": self._last_pwat_mm(time)
        }
        if "sea_level_pressure_hpa" in trends:
            weather["pressure_change_3h_hpa"] = round(3 * trends["sea_level_pressure_hpa"], 2)
        times, ahead = extrapolate(weather, trends, time, self.place.lon, self.place.lat)
        scores = {b.name: _listed(ahead.score(b, PUBLISHED, self.regime)) for b in self.bands}
        series = Series(
            times=times,
            models=["ASOS"] * len(times),
            scores=scores,
            duct_chances={band.name: [None] * len(times) for band in self.bands},
            confidence={n: confidence(n) for n in range(len(times))},
            present=0,
            before=None,
            after=1,
            now=time,
        )
        age_h = (clock.now() - time) / HOUR
        origin = Origin(
            valid_time=time,
            cycle=time,
            model="ASOS",
            levels="none",
            cycle_age_h=round(age_h, 1),
            stale=stale and age_h > 2,
            made_up=report["station"].startswith(DEMO_STATIONS),
            weights=PUBLISHED.name,
            notes=[_FROM_A_STATION],
            observations=[Observed("asos", time)],
        )
        scorer = Scorer.at(weather, time, self.place.lon, self.place.lat)
        spot = Spot(scorer, weather, PUBLISHED, self.mode, self.regime)
        result = spot.conditions(self.place, origin, [], self.bands, series, self.wording)
        result.station = StationReport(**report)
        return result

    def _trends(self, report: Record) -> dict[str, float]:
        """Rates of change per hour, measured from the report nearest to three hours earlier."""
        then, trends = report["time"] - 3 * HOUR, dict[str, float]()
        earlier = observations.station_reports(self.tx, report["station"], then - HOUR, then + HOUR)
        for old in sorted(earlier, key=lambda row: -abs(row["time"] - then)):
            hours = (report["time"] - old["time"]) / HOUR
            known = (name for name in _TRENDING if None not in (report[name], old[name]))
            trends |= {name: (report[name] - old[name]) / hours for name in known}
        return trends

    def _last_pwat_mm(self, time: datetime) -> float | None:
        hours = grids.list_hours(self.tx, time - 48 * HOUR, time)
        found = grids.read_points(self.tx, hours, ["pwat_mm"], self.place.lat, self.place.lon)
        known = found["pwat_mm"][~np.isnan(found["pwat_mm"])]
        return or_none(known[-1], 1) if len(known) else None


def _series(
    tx: Transaction,
    timeline: Timeline,
    place: Place,
    bands: Sequence[Band],
    weights: Weights,
    regime: Regime,
) -> Series:
    outlook, before, after = timeline.outlook, timeline.neighbour(-1), timeline.neighbour(1)
    hours = [*outlook, before] if before and before not in outlook else outlook
    position = {hour.id: at for at, hour in enumerate(hours)}
    if regime is Regime.BEYOND_LOS:
        every = dict(zip(BY_NAME, grids.read_scores(tx, hours, place.lat, place.lon), strict=True))
        scores = [every[band.name] for band in bands]
    else:
        scorer = _scorer_through_time(tx, hours, place)
        scores = [scorer.score(band, weights, regime) for band in bands]
    chances = place_chances(tx, hours, bands, place.lat, place.lon)
    return Series(
        times=[hour.valid_time for hour in hours],
        models=[hour.model for hour in hours],
        scores={band.name: _listed(row) for band, row in zip(bands, scores, strict=True)},
        duct_chances={band.name: _listed(row) for band, row in zip(bands, chances, strict=True)},
        confidence={at: timeline.confidence(hour) for at, hour in enumerate(outlook)},
        present=position[timeline.present.id],
        before=position[before.id] if before else None,
        after=position[after.id] if after else None,
        now=timeline.start,
        outlook_from=timeline.outlook_from,
        spans=timeline.spans,
    )


def _scorer_through_time(tx: Transaction, hours: list[StoredHour], place: Place) -> Scorer:
    stored = grids.read_points(tx, hours, SCORED_FIELDS, place.lat, place.lon)
    weather = {name: values[:, 0] for name, values in stored.items()}
    lat, lon = np.array([h.grid.centre(h.grid.cell_at(place.lat, place.lon)) for h in hours]).T
    return Scorer.through(weather, [hour.valid_time for hour in hours], lon, lat)


def _listed(scores: Array) -> list[int | None]:
    return [None if score == NO_SCORE else score for score in scores.tolist()]
