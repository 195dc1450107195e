"""A path's answer, as the command line and the API give it."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, PrivateAttr, computed_field

from microwaveprop.answers.paths.radio import Radio
from microwaveprop.answers.stations.station import End
from microwaveprop.base.quantities import Units
from microwaveprop.science.propagation.parabolic import Field, Problem
from microwaveprop.science.scoring.composite import Regime
from microwaveprop.store.timeline import Origin

Clearance = Literal["CLEAR", "FRESNEL_PARTIAL", "BLOCKED"]
CLEARANCES = {
    "CLEAR": "Line of sight",
    "FRESNEL_PARTIAL": "In sight, with the Fresnel zone partly blocked",
    "BLOCKED": "Beyond line of sight",
}
Mechanism = Literal[
    "line of sight",
    "diffraction",
    "troposcatter",
    "surface duct",
    "elevated duct",
    "evaporation duct",
]
_WORTH_CLIMBING_DB = 3  # over the best mast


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

    def describe(self, units: Units) -> str:
        where = "has no duct"
        if self.duct_bottom_m is not None and self.duct_top_m is not None:
            span = units.heights(self.duct_bottom_m, self.duct_top_m)
            where = f"is {self.position} the duct ({span} above its ground)"
        better, mast_db, site_db = [], self.best_mast_gain_db, self.best_gain_db
        if mast_db > 0:
            better.append(f"a mast of {units.height(self.best_mast_m)} would gain {mast_db:.0f} dB")
        if site_db >= mast_db + _WORTH_CLIMBING_DB:
            site = f"a site {units.height(self.best_height_m)} above this ground"
            better.append(f"{site} would gain {site_db:.0f} dB")
        return f"{where}; {', and '.join(better) or 'no other height does better'}."


class Wave(BaseModel):
    """Losses without gas and rain."""

    field_loss_db: float
    troposcatter_loss_db: float
    a: Siting
    b: Siting
    _drawn: tuple[Problem, Field] = PrivateAttr()
    _units: Units = PrivateAttr(Units.KM)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def advice(self) -> list[str]:
        return [f"A {self.a.describe(self._units)}", f"B {self.b.describe(self._units)}"]

    @property
    def drawn(self) -> tuple[Problem, Field]:
        return self._drawn


class DuctStretch(BaseModel):
    """Heights are over sea level."""

    kind: Mechanism
    from_km: float
    to_km: float
    bottom_m: float
    top_m: float


class Window(BaseModel):
    """Hours in which the margin is 0 dB or more."""

    start: datetime
    end: datetime
    peak_margin_db: float
    peak_time: datetime


class Signal(BaseModel):
    """One hour's margin. The low and the high show how unsure its layers are."""

    margin_db: float
    margin_low_db: float
    margin_high_db: float
    usual_margin_db: float  # in standard refraction, without layers, rain or fog
    mechanism: Mechanism
    success_pct: int
    closed_by_rain: bool
    reverse_margin_db: float | None = None  # from B to A, if B's power was given
    clear_horizon_margin_db: float | None = None  # what the reach map shows at B

    @property
    def shortfall_db(self) -> float:
        """How much weaker the way back is, or zero if it is not."""
        if self.reverse_margin_db is None:
            return 0
        return max(self.margin_db - self.reverse_margin_db, 0)

    @property
    def weaker_db(self) -> float:
        """The margin that a contact depends on."""
        return round(self.margin_db - self.shortfall_db, 2)


class PathHour(Signal):
    valid_time: datetime
    model: str  # of the weather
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


class PathResult(Signal):
    verdict: str
    headline: str
    advice: list[str]
    when: str | None
    windows: list[Window]
    ducts: list[DuctStretch]
    a: End
    b: End
    band: str
    distance_km: float
    bearing_deg: float | None
    back_bearing_deg: float | None
    magnetic_bearing_deg: float | None
    magnetic_back_bearing_deg: float | None
    k: float
    clearance: Clearance
    grade: str
    worst_obstacle: Obstacle
    extra_mast: ExtraMast
    model: str
    radio: Radio
    loss_db: dict[str, float]
    received_dbm: float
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
        return f"{self.a.name} to {self.b.name}, {self.radio.label}"

    @property
    def pointing(self) -> str:
        """Where each end points; nothing for a typed profile."""
        ends = (
            ("A", self.bearing_deg, self.magnetic_bearing_deg),
            ("B", self.back_bearing_deg, self.magnetic_back_bearing_deg),
        )
        parts = []
        for letter, true_deg, magnetic_deg in ends:
            if true_deg is not None:
                compass = "" if magnetic_deg is None else f" ({magnetic_deg:.1f}° magnetic)"
                parts.append(f"{letter} points {true_deg:.1f}° true{compass}")
        return ", ".join(parts)
