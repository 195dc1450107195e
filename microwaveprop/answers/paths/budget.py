"""Can I work that station, and when: the whole answer for one path."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from microwaveprop.answers.paths import losses
from microwaveprop.answers.paths.advice import advise
from microwaveprop.answers.paths.air import Air, Layers, PathWeather, path_weather
from microwaveprop.answers.paths.ducting import Ducting, duct_link
from microwaveprop.answers.paths.geometry import Geometry
from microwaveprop.answers.paths.link import Link
from microwaveprop.answers.paths.medium import even_medium
from microwaveprop.answers.paths.parsing import Choices, build_link, parse_choices
from microwaveprop.answers.paths.replies import (
    Climate,
    PathHour,
    PathResult,
    Signal,
    Window,
)
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.paths.signal import signal_of
from microwaveprop.answers.paths.verdict import (
    WORTH_SAYING_DB,
    availability,
    describe_windows,
    find_windows,
    grade,
    headline,
    verdict,
)
from microwaveprop.answers.paths.wave import MOST_KM, UNPROVEN, TooMuchWorkError, WaveModel
from microwaveprop.answers.terrain.ground import MAX_KM, Ground
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.answers.weather.along import model_ground_m
from microwaveprop.base import clock
from microwaveprop.base.wording import Wording
from microwaveprop.science.propagation import rain
from microwaveprop.science.propagation.diffraction import STANDARD_K
from microwaveprop.science.scoring.bands import nearest_band
from microwaveprop.science.scoring.composite import Regime
from microwaveprop.science.scoring.factors import SURFACE_N
from microwaveprop.store.database import Database

_KNOW_SCATTER = ("forecast", "p452", "wave")


class Evaluation(NamedTuple):
    k: float
    geometry: Geometry
    regime: Regime
    score: int | None
    loss_db: dict[str, float]
    wave: WaveModel | None
    ducting: Ducting | None
    signal: Signal


@dataclass(frozen=True)
class Study:
    """A link with its weather and the user's choices, ready to be worked out for any hour."""

    link: Link
    weather: PathWeather
    choices: Choices
    made_up: bool
    database: Database | None = None  # offered to callers; the calculation reads nothing more

    @property
    def model(self) -> str:
        return self.choices.model

    @property
    def k(self) -> float | None:
        return self.choices.k

    @property
    def rain_mm_h(self) -> float | None:
        return self.choices.rain_mm_h

    @property
    def fog_g_m3(self) -> float:
        return self.choices.fog_g_m3

    @property
    def barnett(self) -> tuple[float, float]:
        return self.choices.roughness, self.choices.climate

    def evaluate(self, air: Air) -> Evaluation:
        return self._evaluate(air, self._ducting([air])[0])

    def _ducting(self, hours: Sequence[Air]) -> Sequence[Ducting | None]:
        """All hours are worked out together."""
        if _layers_for(self.choices) != "guides" or not hours:
            return [None] * len(hours)
        return duct_link(self.link, [air.columns for air in hours])

    def _evaluate(self, air: Air, ducting: Ducting | None) -> Evaluation:
        link, k, wave = self.link, self.k or air.k, None
        geometry, band = Geometry(link, k), nearest_band(link.radio.frequency_ghz)
        regime = Regime.LOS if geometry.clearance == "CLEAR" else Regime.BEYOND_LOS
        score = int(air.scorer.score(band, self.weather.weights, regime)) if air.scorer else None
        if ducting:
            excess_db, mechanism = losses.forecast(geometry, ducting)
        else:
            excess_db, mechanism = losses.over_terrain(self.model, geometry, air.n0, score)
        if self.model == "wave":
            wave = WaveModel(link, air.medium or even_medium(k), k, air.n0)
            if sum(excess_db.values()) - wave.excess_db >= WORTH_SAYING_DB:
                mechanism = wave.duct or mechanism
            excess_db = {"wave": wave.excess_db}
        free_db = {"free_space": losses.free_space_db(link)}
        loss_db = totalled(free_db | excess_db | self.absorption_db(air))
        usual_db = self._usual_margin_db(air, ducting)
        signal = signal_of(link, loss_db, usual_db, mechanism, ducting, self.choices.both_ways)
        return Evaluation(k, geometry, regime, score, loss_db, wave, ducting, signal)

    def _usual_margin_db(self, air: Air, ducting: Ducting | None) -> float:
        if ducting:
            excess_db = {"usual": ducting.usual_db}
        else:
            excess_db, _ = losses.over_terrain(self.model, self._usual_geometry, air.n0, None)
        loss_db = {"free_space": losses.free_space_db(self.link), "gas": air.gas_db}
        return self.link.radio.margin_db(totalled(loss_db | excess_db)["total"])

    @cached_property
    def _usual_geometry(self) -> Geometry:
        return Geometry(self.link, STANDARD_K)

    def absorption_db(self, air: Air) -> dict[str, float]:
        radio = self.link.radio
        ghz, km = radio.frequency_ghz, self.link.km
        found = {"gas": air.gas_db, "rain": air.rain_db}
        if self.rain_mm_h is not None:
            k, alpha = rain.rain_coefficients(ghz, radio.polarization_deg)
            share = rain.rain_distance_factor(ghz, km, self.rain_mm_h, alpha)
            found["rain"] = k * self.rain_mm_h**alpha * km * share
        if self.fog_g_m3:
            found["fog"] = rain.fog_db_km_per_g_m3(ghz, air.kelvin) * self.fog_g_m3 * km
        return found

    def result(
        self,
        progress: Callable[[int, int], None] = lambda done, total: None,
        most_work: float = np.inf,
    ) -> PathResult:
        """The wave model's timeline ends early if it would take over `most_work` mesh points.

        With none to spend, no model gives a timeline.
        """
        link, air, radio = self.link, self.weather.present, self.link.radio
        present, timeline, cut_short = self._timeline(progress, most_work)
        k, geometry, regime, score, loss_db, wave, ducting, signal = present
        band = nearest_band(radio.frequency_ghz)
        windows = find_windows(timeline, self.weather.spans)
        best = max(timeline, key=lambda hour: hour.margin_db, default=None)
        notes, climate, uptime = link.ground.notes + self.weather.notes + cut_short, [], None
        if self.model == "forecast" and self.k and air.hour:
            notes.append("The k-factor that was given stands in place of the forecast's layers.")
        if self.model in ("forecast", "p452"):
            notes += losses.p452_notes(link, k, self.model == "p452" or bool(self.k))
            climate = [self._climate(k, percent) for percent in (10, 1)]
        notes += radio.notes
        if wave:
            notes.append(UNPROVEN)
        if regime is Regime.LOS:
            uptime = availability(link, signal.margin_db, *self.barnett)
        surface_n = air.surface_n if regime is Regime.LOS else None
        date = air.hour.valid_time if air.hour else self.choices.time or clock.now()
        return PathResult(
            a=link.a,
            b=link.b,
            band=band.name,
            distance_km=round(link.km, 3),
            bearing_deg=link.a.bearing_deg(link.b),
            back_bearing_deg=link.b.bearing_deg(link.a),
            magnetic_bearing_deg=link.a.magnetic_bearing_deg(link.b, date),
            magnetic_back_bearing_deg=link.b.magnetic_bearing_deg(link.a, date),
            k=round(k, 4),
            clearance=geometry.clearance,
            grade=grade(geometry.grade, signal) if self.model in _KNOW_SCATTER else geometry.grade,
            worst_obstacle=geometry.worst_obstacle(),
            extra_mast=geometry.extra_mast(),
            model=self.model,
            radio=radio,
            loss_db=loss_db,
            received_dbm=round(radio.received_dbm(loss_db["total"]), 2),
            **dict(signal),
            verdict=verdict(signal, geometry.v if self.model == "knife-edge" else 0),
            headline=headline(signal, self.weather.caveat),
            advice=advise(geometry, signal, ducting, self.choices.units),
            when=self._when(timeline, windows),
            windows=windows,
            ducts=ducting.stretches if ducting else [],
            availability=uptime,
            climate=climate,
            regime=regime,
            score=score,
            surface_n_score=int(SURFACE_N[band.moisture_helps](surface_n)) if surface_n else None,
            weather=self.weather.origin,
            made_up=self.made_up,
            notes=notes,
            best_time=best.valid_time if best else None,
            timeline=timeline,
            foliage_m=link.foliage_m,
            profile=geometry.profile(),
            wave=wave.details(self.choices.units) if wave else None,
        )

    def _when(self, timeline: list[PathHour], windows: list[Window]) -> str | None:
        spans, wording = self.weather.spans, Wording(self.choices.units, self.choices.zone)
        expired = bool(self.weather.caveat) and all(
            span.end <= clock.now() for span in spans.values()
        )
        return describe_windows(timeline, windows, spans, wording, expired)

    def _timeline(
        self, progress: Callable[[int, int], None], most_work: float
    ) -> tuple[Evaluation, list[PathHour], list[str]]:
        """The present, the hours of the outlook, and a note if they end early."""
        now, outlook = self.weather.present, self.weather.outlook if most_work else []
        if self.model == "wave":
            return self._wave_timeline(outlook, progress, most_work)
        found = list(map(self._evaluate, outlook, self._ducting(outlook)))
        present = found[outlook.index(now)] if now in outlook else self.evaluate(now)
        return present, list(map(self._hour, outlook, found)), []

    def _wave_timeline(
        self, outlook: list[Air], progress: Callable[[int, int], None], most_work: float
    ) -> tuple[Evaluation, list[PathHour], list[str]]:
        present, hours, notes = self.evaluate(self.weather.present), list[PathHour](), []
        assert present.wave
        if (affordable := most_work / present.wave.problem.work) < len(outlook):
            outlook = outlook[: int(affordable)]
            if outlook:
                notes.append(f"The timeline stops after {len(outlook)} hours.")
        by_p452 = replace(self, choices=replace(self.choices, model="p452"))
        for air in outlook:
            try:
                hour = self._hour(
                    air, present if air is self.weather.present else self.evaluate(air)
                )
            except TooMuchWorkError:
                notes.append("The timeline stops at an hour that is too much for the wave model.")
                break
            hour.p452_margin_db = by_p452.evaluate(air).signal.margin_db
            hours.append(hour)
            progress(len(hours), len(outlook))
        return present, hours, notes

    def _hour(self, air: Air, found: Evaluation) -> PathHour:
        assert air.hour
        return PathHour(
            **dict(found.signal),
            valid_time=air.hour.valid_time,
            model=air.hour.model,
            loss_db=found.loss_db["total"],
            score=found.score,
            k=round(found.k, 3),
            clearance=found.geometry.clearance,
        )

    def _climate(self, k: float, percent: float) -> Climate:
        air = self.weather.present
        loss_db = losses.p452_losses(self.link, k, air.n0, percent).total_db + air.gas_db
        margin_db = self.link.radio.margin_db(loss_db)
        return Climate(percent_of_time=percent, loss_db=round(loss_db, 2), margin_db=margin_db)


def study_path(
    database: Database | None,
    terrain: Terrain,
    request: PathRequest,
    typed: Ground | None = None,
    ahead: bool = True,
    from_now: bool = False,
) -> Study:
    """Without `ahead`, only the one hour's weather is read.

    The timeline starts at the hour that was asked for, or with `from_now` at the present.
    """
    choices = parse_choices(request)
    most_km = MOST_KM if choices.model == "wave" else MAX_KM
    # The other models take the large tiles all the way.
    model_ground = partial(model_ground_m, database) if choices.model == "forecast" else None
    link = build_link(terrain, request, typed, most_km, model_ground)
    ghz, tilt_deg = link.radio.frequency_ghz, link.radio.polarization_deg

    def weather_at(time: datetime | None, ahead: bool) -> PathWeather:
        return path_weather(database, link.ground, time, ghz, tilt_deg, ahead, _layers_for(choices))

    if from_now and ahead and choices.time:
        coming = weather_at(None, True)
        weather = replace(
            weather_at(choices.time, False), outlook=coming.outlook, spans=coming.spans
        )
    else:
        weather = weather_at(choices.time, ahead)
    made_up = terrain.made_up or bool(weather.origin and weather.origin.made_up)
    return Study(link, weather, choices, made_up, database)


def _layers_for(choices: Choices) -> Layers:
    """A typed k stands in place of the forecast's layers."""
    needs: dict[str, Layers] = {"forecast": "guides", "wave": "profiles"}
    return None if choices.k else needs.get(choices.model)


def totalled(loss_db: dict[str, float]) -> dict[str, float]:
    items = {name: round(value, 2) + 0.0 for name, value in loss_db.items()}
    return items | {"total": round(sum(items.values()), 2)}
