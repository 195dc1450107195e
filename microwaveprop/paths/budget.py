"""Can I work that station, and when: the whole answer for one path."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from microwaveprop.geo import sphere
from microwaveprop.paths import losses
from microwaveprop.paths.air import Air, PathWeather, path_weather
from microwaveprop.paths.geometry import Geometry
from microwaveprop.paths.ground import MAX_KM, Ground
from microwaveprop.paths.link import Link
from microwaveprop.paths.medium import read_medium
from microwaveprop.paths.parsing import Choices, build_link, parse_choices
from microwaveprop.paths.replies import Climate, End, PathHour, PathResult
from microwaveprop.paths.request import PathRequest
from microwaveprop.paths.terrain import Terrain
from microwaveprop.paths.verdict import availability, success_pct, verdict
from microwaveprop.paths.wave import MOST_KM, UNPROVEN, TooMuchWorkError, WaveModel
from microwaveprop.physics import rain
from microwaveprop.scoring.bands import nearest_band
from microwaveprop.scoring.composite import Regime
from microwaveprop.scoring.factors import SURFACE_N
from microwaveprop.store.database import Database


class Evaluation(NamedTuple):
    k: float
    geometry: Geometry
    regime: Regime
    score: int | None
    loss_db: dict[str, float]
    wave: WaveModel | None


@dataclass(frozen=True)
class Study:
    """A link with its weather and the user's choices, ready to be worked out for any hour."""

    link: Link
    weather: PathWeather
    choices: Choices
    made_up: bool
    database: Database | None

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
        link, k, wave = self.link, self.k or air.k, None
        geometry, band = Geometry(link, k), nearest_band(link.radio.frequency_ghz)
        regime = Regime.LOS if geometry.clearance == "CLEAR" else Regime.BEYOND_LOS
        score = int(air.scorer.score(band, self.weather.weights, regime)) if air.scorer else None
        loss_db = {"free_space": losses.free_space_db(link)}
        if self.model == "deygout":
            loss_db |= losses.deygout(geometry, score)
        elif self.model == "knife-edge":
            loss_db |= losses.knife_edge(geometry)
        elif self.model == "wave":
            wave = WaveModel(link, read_medium(self.database, link, air, self.k), k, air.n0)
            loss_db["wave"] = wave.excess_db
        else:
            total_db = losses.p452_losses(link, k, air.n0).total_db
            loss_db["diffraction_and_scatter"] = max(total_db - loss_db["free_space"], 0)
        loss_db = totalled(loss_db | self.absorption_db(air))
        return Evaluation(k, geometry, regime, score, loss_db, wave)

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
        """The wave model's timeline ends early if it would take over `most_work` mesh points."""
        link, air, radio = self.link, self.weather.present, self.link.radio
        k, geometry, regime, score, loss_db, wave = present = self.evaluate(air)
        margin_db, band = radio.margin_db(loss_db["total"]), nearest_band(radio.frequency_ghz)
        timeline, cut_short = self._timeline(present, progress, most_work)
        best = max(timeline, key=lambda hour: hour.margin_db, default=None)
        notes, climate, uptime = link.ground.notes + self.weather.notes + cut_short, [], None
        if self.model == "p452":
            notes += losses.p452_notes(link, k)
            climate = [self._climate(k, percent) for percent in (10, 1)]
        if wave:
            notes.append(UNPROVEN)
        if regime is Regime.LOS:
            uptime = availability(link, margin_db, *self.barnett)
        surface_n = air.surface_n if regime is Regime.LOS else None
        return PathResult(
            a=link.a,
            b=link.b,
            band=band.name,
            distance_km=round(link.km, 3),
            bearing_deg=_bearing_deg(link.a, link.b),
            back_bearing_deg=_bearing_deg(link.b, link.a),
            k=round(k, 4),
            clearance=geometry.clearance,
            grade=geometry.grade,
            worst_obstacle=geometry.worst_obstacle(),
            extra_mast=geometry.extra_mast(),
            model=self.model,
            radio=radio,
            loss_db=loss_db,
            received_dbm=round(radio.received_dbm(loss_db["total"]), 2),
            margin_db=margin_db,
            verdict=verdict(margin_db, geometry.v if self.model == "knife-edge" else 0),
            success_pct=success_pct(margin_db, score),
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
            wave=wave.details() if wave else None,
        )

    def _timeline(
        self, present: Evaluation, progress: Callable[[int, int], None], most_work: float
    ) -> tuple[list[PathHour], list[str]]:
        """The hours, and a note if they end early."""
        outlook, hours, notes = self.weather.outlook, list[PathHour](), []
        if present.wave and (affordable := most_work / present.wave.problem.work) < len(outlook):
            outlook = outlook[: int(affordable)]
            if outlook:
                notes.append(f"The timeline stops after {len(outlook)} hours.")
        for air in outlook:
            try:
                evaluation = present if air is self.weather.present else self.evaluate(air)
            except TooMuchWorkError:
                notes.append("The timeline stops at an hour that is too much for the wave model.")
                break
            hours.append(self._hour(air, evaluation))
            if present.wave:  # the other models take no time worth showing
                progress(len(hours), len(outlook))
        return hours, notes

    def _by(self, model: str) -> "Study":
        return replace(self, choices=replace(self.choices, model=model))

    def _hour(self, air: Air, evaluation: Evaluation) -> PathHour:
        k, geometry, _, score, loss_db, wave = evaluation
        usual = self._by("p452").evaluate(air).loss_db["total"] if wave else None
        assert air.valid_time
        return PathHour(
            valid_time=air.valid_time,
            margin_db=self.link.radio.margin_db(loss_db["total"]),
            loss_db=loss_db["total"],
            score=score,
            k=round(k, 3),
            clearance=geometry.clearance,
            p452_margin_db=None if usual is None else self.link.radio.margin_db(usual),
        )

    def _climate(self, k: float, percent: float) -> Climate:
        air = self.weather.present
        loss_db = losses.p452_losses(self.link, k, air.n0, percent).total_db + air.gas_db
        margin_db = self.link.radio.margin_db(loss_db)
        return Climate(percent_of_time=percent, loss_db=round(loss_db, 2), margin_db=margin_db)


def study_path(
    database: Database | None, terrain: Terrain, request: PathRequest, typed: Ground | None = None
) -> Study:
    choices = parse_choices(request)
    link = build_link(terrain, request, typed, MOST_KM if choices.model == "wave" else MAX_KM)
    ghz, tilt_deg = link.radio.frequency_ghz, link.radio.polarization_deg
    weather = path_weather(database, link.ground, choices.time, ghz, tilt_deg)
    made_up = terrain.made_up or bool(weather.origin and weather.origin.made_up)
    return Study(link, weather, choices, made_up, database)


def totalled(loss_db: dict[str, float]) -> dict[str, float]:
    items = {name: round(value, 2) + 0.0 for name, value in loss_db.items()}
    return items | {"total": round(sum(items.values()), 2)}


def _bearing_deg(start: End, end: End) -> float | None:
    if start.lat is None or start.lon is None or end.lat is None or end.lon is None:
        return None
    return round(float(sphere.bearing_deg(start.lat, start.lon, end.lat, end.lon)), 2)
