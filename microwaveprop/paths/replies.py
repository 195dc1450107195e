"""A path's answer, as the command line and the API give it."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, PrivateAttr, computed_field

from microwaveprop.forecast.timeline import Origin
from microwaveprop.paths.radio import Radio
from microwaveprop.physics.parabolic import Field, Problem
from microwaveprop.scoring.composite import Regime

Clearance = Literal["CLEAR", "FRESNEL_PARTIAL", "BLOCKED"]
_WORTH_CLIMBING_DB = 3  # over the best mast


class End(BaseModel):
    name: str
    lat: float | None = None
    lon: float | None = None
    elevation_m: float
    height_m: float


class Obstacle(BaseModel):
    distance_km: float
    elevation_m: float
    lat: float | None
    lon: float | None
    clearance_m: float  # negative above the line of sight
    v: float


class ExtraMast(BaseModel):
    """What raising one end alone would need."""

    a_m: float
    b_m: float
    a_fresnel_m: float  # to clear 60 % of the first zone
    b_fresnel_m: float


class ProfilePoint(BaseModel):
    """Heights above the chord between the two ends at sea level, apart from the first three."""

    distance_km: float
    ground_m: float
    addend_m: float
    bulge_m: float
    adjusted_ground_m: float
    foliage_m: float
    line_m: float
    fresnel_m: float
    fresnel_60_m: float
    lat: float | None
    lon: float | None


class Siting(BaseModel):
    """An antenna against the duct, and the heights that would do best if it alone moved."""

    position: Literal["below", "in", "above", "no duct"]
    duct_bottom_m: float | None  # heights are above the ground at the antenna
    duct_top_m: float | None
    beamwidth_deg: float
    tilt_deg: float
    best_height_m: float
    best_gain_db: float
    best_mast_m: float  # up to 30 m, or the present height
    best_mast_gain_db: float

    @property
    def words(self) -> str:
        where = "has no duct"
        if self.duct_top_m is not None:
            span = f"{self.duct_bottom_m:,.0f} to {self.duct_top_m:,.0f} m"
            where = f"is {self.position} the duct ({span} above its ground)"
        gains = {self.best_mast_m: self.best_mast_gain_db, self.best_height_m: self.best_gain_db}
        better = [f"{m:,.0f} m would gain {db:.0f} dB" for m, db in gains.items() if db > 0]
        if self.best_gain_db < self.best_mast_gain_db + _WORTH_CLIMBING_DB:
            better = better[:1]
        return f"{where}; {', and '.join(better) or 'no other height does better'}."


class Wave(BaseModel):
    """Losses without gas and rain."""

    field_loss_db: float
    troposcatter_loss_db: float
    a: Siting
    b: Siting
    _drawn: tuple[Problem, Field] = PrivateAttr()

    @computed_field  # type: ignore[prop-decorator]
    @property
    def advice(self) -> list[str]:
        return [f"A {self.a.words}", f"B {self.b.words}"]

    @property
    def drawn(self) -> tuple[Problem, Field]:
        return self._drawn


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
