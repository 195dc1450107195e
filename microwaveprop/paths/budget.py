"""Can I work that station, and when: the whole answer for one path."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel

from microwaveprop.arrays import round_half_up
from microwaveprop.forecast.timeline import Origin
from microwaveprop.geo import sphere
from microwaveprop.paths import losses
from microwaveprop.paths.air import Air, PathWeather, path_weather
from microwaveprop.paths.ground import MAX_KM, Ground
from microwaveprop.paths.link import (
    Clearance,
    End,
    ExtraMast,
    Geometry,
    Link,
    Obstacle,
    ProfilePoint,
    build_link,
    parse_k,
)
from microwaveprop.paths.radio import Radio, choice
from microwaveprop.paths.request import MODELS, PathRequest
from microwaveprop.paths.terrain import Terrain
from microwaveprop.paths.wave import (
    MOST_KM,
    UNPROVEN,
    TooMuchWorkError,
    Wave,
    WaveModel,
    read_medium,
)
from microwaveprop.physics import rain
from microwaveprop.physics.constants import M_PER_MILE
from microwaveprop.quantities import quantity
from microwaveprop.scoring.bands import nearest_band
from microwaveprop.scoring.composite import Regime
from microwaveprop.scoring.factors import SURFACE_N
from microwaveprop.store.database import Database
from microwaveprop.times import parse_time

YEAR_S = 31_557_600
VERDICTS = ((20, "Solid link"), (10, "Good link"), (0, "Marginal"), (-np.inf, "Not enough signal"))
SUCCESS_MARGINS_DB, SUCCESS_PCT = (0, 10, 30), (0, 20, 100)


class PathHour(BaseModel):
    valid_time: datetime
    margin_db: float
    loss_db: float
    score: int | None
    k: float
    clearance: Clearance
    p452_margin_db: float | None = None  # beside the wave model's


class Climate(BaseModel):
    """The loss not exceeded for this share of an average year; not the odds for this hour."""

    percent_of_time: float
    loss_db: float
    margin_db: float


class Availability(BaseModel):
    percent: float
    downtime_s_per_year: float
    roughness: float
    climate: float


class PathResult(BaseModel):
    a: End
    b: End
    band: str
    distance_km: float
    bearing_deg: float | None
    back_bearing_deg: float | None
    k: float
    clearance: Clearance
    grade: str
    worst_obstacle: Obstacle
    extra_mast: ExtraMast
    model: str
    radio: Radio
    loss_db: dict[str, float]
    received_dbm: float
    margin_db: float
    verdict: str
    success_pct: int
    availability: Availability | None
    climate: list[Climate]
    regime: Regime
    score: int | None
    surface_n_score: int | None
    weather: Origin | None
    made_up: bool
    notes: list[str]
    best_time: datetime | None
    timeline: list[PathHour]
    foliage_m: float
    profile: list[ProfilePoint]
    wave: Wave | None

    @property
    def title(self) -> str:
        return f"{self.a.name} to {self.b.name}, {self.radio.frequency_ghz:g} GHz"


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
    model: str
    k: float | None
    rain_mm_h: float | None
    fog_g_m3: float
    barnett: tuple[float, float]
    made_up: bool
    database: Database | None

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
        margin_db, outlook = radio.margin_db(loss_db["total"]), self.weather.outlook
        notes, timeline = link.ground.notes + self.weather.notes, list[PathHour]()
        if wave and (affordable := most_work / wave.problem.work) < len(outlook):
            outlook = outlook[: int(affordable)]
            notes += [f"The timeline stops after {len(outlook)} hours."] * bool(outlook)
        for each in outlook:
            try:
                timeline.append(self._hour(each, present if each is air else self.evaluate(each)))
            except TooMuchWorkError:
                notes.append("The timeline stops at an hour that is too much for the wave model.")
                break
            progress(len(timeline) * bool(wave), len(outlook))
        band, uses_p452 = nearest_band(radio.frequency_ghz), self.model == "p452"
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
            availability=self._availability(margin_db) if regime is Regime.LOS else None,
            climate=[self._climate(k, percent) for percent in (10, 1)] if uses_p452 else [],
            regime=regime,
            score=score,
            surface_n_score=int(SURFACE_N[band.moisture_helps](surface_n)) if surface_n else None,
            weather=self.weather.origin,
            made_up=self.made_up,
            notes=notes + losses.p452_notes(link, k) * uses_p452 + [UNPROVEN] * bool(wave),
            best_time=max(timeline, key=lambda hour: hour.margin_db).valid_time
            if timeline
            else None,
            timeline=timeline,
            foliage_m=link.foliage_m,
            profile=geometry.profile(),
            wave=wave.details() if wave else None,
        )

    def _hour(self, air: Air, evaluation: Evaluation) -> PathHour:
        k, geometry, _, score, loss_db, wave = evaluation
        usual = replace(self, model="p452").evaluate(air).loss_db["total"] if wave else None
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

    def _availability(self, margin_db: float) -> Availability:
        """Barnett's (1972) outage by multipath, with the length in miles."""
        roughness, climate = self.barnett
        miles = self.link.km * 1000 / M_PER_MILE
        fading = roughness * climate * 1e-5 * self.link.radio.frequency_ghz / 4 * miles**3
        outage = min(fading * 10 ** (-margin_db / 10), 1) if margin_db > 0 else 1
        return Availability(
            percent=100 * (1 - outage),
            downtime_s_per_year=round(outage * YEAR_S, 3),
            roughness=roughness,
            climate=climate,
        )


def study_path(
    database: Database | None, terrain: Terrain, request: PathRequest, typed: Ground | None = None
) -> Study:
    model, k = choice(request.model, "model", MODELS), parse_k(request.k)
    time = parse_time(request.time) if request.time else None
    rain_mm_h = quantity(request.rain, "rain rate", {}, 0, 500, "mm/h") if request.rain else None
    fog_g_m3 = quantity(request.fog or "0", "fog's water content", {}, 0, 5, "g/m3")
    roughness = quantity(request.roughness or "1", "roughness factor", {}, 0.25, 4)
    climate = quantity(request.climate or "0.25", "climate factor", {}, 0.125, 0.5)
    link = build_link(terrain, request, typed, MOST_KM if model == "wave" else MAX_KM)
    radio = link.radio
    weather = path_weather(database, link.ground, time, radio.frequency_ghz, radio.polarization_deg)
    made_up = terrain.made_up or bool(weather.origin and weather.origin.made_up)
    return Study(
        link, weather, model, k, rain_mm_h, fog_g_m3, (roughness, climate), made_up, database
    )


def totalled(loss_db: dict[str, float]) -> dict[str, float]:
    items = {name: round(value, 2) + 0.0 for name, value in loss_db.items()}
    return items | {"total": round(sum(items.values()), 2)}


def verdict(margin_db: float, v: float) -> str:
    if v > 3 and margin_db < 20:
        return "Terrain blocks this path"
    return next(words for least_db, words in VERDICTS if margin_db >= least_db)


def success_pct(margin_db: float, score: int | None) -> int:
    """W5ISP's rule of thumb, not a measured probability. Without weather the score counts as 50."""
    conditions = 0.7 + 0.006 * (50 if score is None else score)
    return min(
        int(round_half_up(np.interp(margin_db, SUCCESS_MARGINS_DB, SUCCESS_PCT) * conditions)), 99
    )


def _bearing_deg(start: End, end: End) -> float | None:
    if start.lat is None or start.lon is None or end.lat is None or end.lon is None:
        return None
    return round(float(sphere.bearing_deg(start.lat, start.lon, end.lat, end.lon)), 2)
