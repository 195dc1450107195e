"""One valid time: where it came from, and its arrays."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.grid import Grid
from microwaveprop.base.times import HOUR, label
from microwaveprop.science.scoring.weights import Weights

ProfileLevels = Literal["native", "pressure", "none"]
DEMO_MODEL = "DEMO"
DEMO_STATIONS = "DEMO"  # how the names of made-up stations begin
MADE_UP = "Made-up demo weather, not a forecast"
PROFILE, SCORE_PREFIX = "profile", "score_"  # names of stored layers
RADAR_RAIN, LINK_BOOST = "radar_rain_mm_h", "link_boost"
# A cycle is complete 80 minutes after its time, so one this old means that two were missed.
STALE_CYCLE = 4 * HOUR

_STEPS = np.array([0.1, 0.01], np.float32)  # metres, N units
_NO_LEVEL = 0xFFFF


def describe_levels(levels: ProfileLevels) -> str:
    return "surface fields only" if levels == "none" else f"{levels} levels"


@dataclass(frozen=True)
class Observed:
    """Observations that went into a nowcast."""

    source: str
    time: datetime  # of the newest
    count: int = 1
    rejected: int = 0


@dataclass(frozen=True, kw_only=True)
class Provenance:
    valid_time: datetime
    cycle: datetime
    model: str
    grid: Grid
    levels: ProfileLevels
    notes: tuple[str, ...] = ()
    observations: tuple[Observed, ...] = ()  # a nowcast has some
    step_h: int = 1  # the model's time step at this lead
    fresh_for_h: int = STALE_CYCLE // HOUR  # an older cycle counts as stale

    def covers(self, time: datetime) -> bool:
        return abs(self.valid_time - time) <= self.step_h * HOUR / 2

    @property
    def made_up(self) -> bool:
        return self.model == DEMO_MODEL

    @property
    def lead_h(self) -> int:
        return round((self.valid_time - self.cycle) / HOUR)

    @property
    def run_label(self) -> str:
        levels = describe_levels(self.levels)
        observed = ", with observations" if self.observations else ""
        return f"{self.model} run of {label(self.cycle)}, f{self.lead_h:02}, {levels}{observed}"


@dataclass(frozen=True)
class ScoredHour:
    """Every array has one entry for each cell of the grid."""

    source: Provenance
    weights: Weights
    # float32 by name: the fields and the signs of a duct; a nowcast adds RADAR_RAIN and LINK_BOOST
    weather: dict[str, Array]
    scores: dict[str, Array]  # uint8 by band name
    profiles: Array  # from pack_profiles

    @property
    def profile_depth(self) -> int:
        return int(self.profiles.shape[1])

    def at(self, cells: Array) -> "ScoredHour":
        """The weather and profiles of these cells alone."""
        weather = {name: values[cells] for name, values in self.weather.items()}
        return ScoredHour(self.source, self.weights, weather, {}, self.profiles[cells])


def pack_profiles(height_m: Array, refractivity_n: Array) -> Array:
    """Pack (level, cell) profiles into 16 bits, with the shape (cell, level, height or N).

    In this order, one cell's profile is a single short read.
    """
    packed = np.empty((*height_m.shape[::-1], 2), "<u2")
    for part, values in enumerate((height_m, refractivity_n)):
        # fmin turns NaN into the marker.
        packed[..., part] = np.fmin(np.maximum(values, 0) / _STEPS[part] + 0.5, _NO_LEVEL).T
    return packed


def empty_profiles(cells: int, depth: int) -> Array:
    return np.full((cells, depth, 2), _NO_LEVEL, "<u2")


def unpack_profiles(packed: Array) -> tuple[Array, Array]:
    """Heights above ground and refractivity, each (level, cell)."""
    values = np.where((packed == _NO_LEVEL).any(-1, keepdims=True), np.nan, packed * _STEPS)
    return values[..., 0].T.astype(float), values[..., 1].T.astype(float)
