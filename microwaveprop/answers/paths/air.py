"""The air along a path, hour by hour: the forecast's, or else a standard atmosphere."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

import numpy as np

from microwaveprop.answers.paths.medium import read_medium
from microwaveprop.answers.terrain.ground import Ground
from microwaveprop.answers.weather.along import Along
from microwaveprop.answers.weather.columns import STANDARD_GAS, gas_of, read_columns, read_rain_mm_h
from microwaveprop.base.arrays import Array, or_none
from microwaveprop.base.constants import ZERO_CELSIUS_K
from microwaveprop.base.errors import NoDataError
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.grid import CONUS, box_grid
from microwaveprop.base.spans import Spans
from microwaveprop.science.propagation import diffraction, gases, rain
from microwaveprop.science.propagation.columns import Columns
from microwaveprop.science.propagation.engine import STANDARD_AIR, STANDARD_N0
from microwaveprop.science.propagation.medium import Medium
from microwaveprop.science.scoring.composite import SCORED_FIELDS, Scorer
from microwaveprop.science.scoring.path import combine
from microwaveprop.science.scoring.weights import PUBLISHED, Weights
from microwaveprop.store import grids
from microwaveprop.store.database import Database
from microwaveprop.store.timeline import Origin, origin_among, timeline_for

STANDARD = "No weather is stored for this path and time, so the air is a standard atmosphere."
Layers = Literal["guides", "profiles", None]  # what a model needs of the air above the ground
_NO_WEATHER = "No weather is stored for this path and time; in standard air"
_NOT_NOW = "No current forecast is stored; at its nearest hour"
_RAIN_STEP_KM, _MOST_RAIN_STEPS = 0.1, 2000  # a cell of rain has sharp edges
_LEAST_COVERED = 0.5
_FINEST = box_grid(-90, -180, 90, 180, CONUS.step_deg)


@dataclass(frozen=True, eq=False)
class Air:
    """One hour."""

    hour: grids.StoredHour | None = None
    k: float = diffraction.STANDARD_K
    n0: float = STANDARD_N0
    kelvin: float = STANDARD_GAS[2]
    gas_db: float = 0
    rain_db: float = 0
    scorer: Scorer | None = None
    surface_n: float | None = None
    columns: Mapping[str, Array] = field(default_factory=dict)  # for the path engine
    medium: Medium | None = None  # for the wave model

    @property
    def valid_time(self) -> datetime | None:
        return self.hour.valid_time if self.hour else None


@dataclass(frozen=True)
class PathWeather:
    present: Air
    outlook: list[Air] = field(default_factory=list)
    origin: Origin | None = None
    weights: Weights = PUBLISHED
    notes: list[str] = field(default_factory=list)
    spans: Spans = field(default_factory=dict)
    caveat: str = ""  # what the headline must say first


def standard_gas_db_km(frequency_ghz: float) -> float:
    return float(sum(gases.gas_db_km(frequency_ghz, *STANDARD_GAS)))


class Stretches(NamedTuple):
    """The parts of a path that lie in one cell each: their middles, and their lengths."""

    lat: Array
    lon: Array
    km: Array
    length_km: Array


def stretches_of(ground: Ground) -> Stretches:
    assert ground.lat is not None and ground.lon is not None
    starts = np.flatnonzero(np.diff(_FINEST.cells_at(ground.lat, ground.lon), prepend=-2))
    middles = (starts + np.append(starts[1:] - 1, len(ground.km) - 1)) // 2
    length_km = np.diff([*ground.km[starts], ground.km[-1]])
    middle_km = ground.km[starts] + length_km / 2
    return Stretches(ground.lat[middles], ground.lon[middles], middle_km, length_km)


def even_stretches(ground: Ground, columns: Columns) -> Stretches:
    """These are the same from either end."""
    assert ground.lat is not None and ground.lon is not None
    bearing_deg = sphere.bearing_deg(ground.lat[0], ground.lon[0], ground.lat[-1], ground.lon[-1])
    lat, lon = sphere.destination(ground.lat[0], ground.lon[0], bearing_deg, columns.middles_km)
    return Stretches(lat, lon, columns.middles_km, np.diff(columns.edges_km))


def path_weather(
    database: Database | None,
    ground: Ground,
    time: datetime | None,
    frequency_ghz: float,
    tilt_deg: float,
    ahead: bool = True,
    layers: Layers = None,
) -> PathWeather:
    """All that a path needs from the store, read in one snapshot."""

    def standard() -> PathWeather:
        gas_db = standard_gas_db_km(frequency_ghz) * float(ground.km[-1])
        caveat = "" if ground.lat is None else _NO_WEATHER
        return PathWeather(Air(gas_db=gas_db), notes=[STANDARD], caveat=caveat)

    if database is None or ground.lat is None or ground.lon is None:
        return standard()
    if layers == "guides":
        km = float(ground.km[-1])
        stretches = even_stretches(ground, Columns.of_path(km))
        count = min(math.ceil(km / _RAIN_STEP_KM), _MOST_RAIN_STEPS)
        wet = even_stretches(ground, Columns(km / count, np.array([count])))
    else:
        stretches = wet = stretches_of(ground)
    lat, lon, middles_km, lengths_km = stretches
    with database.reading() as tx:
        try:
            timeline = timeline_for(tx, time, lat, lon)
        except NoDataError:
            return standard()
        wanted = timeline.outlook if ahead else [timeline.present]
        found, weights = (
            Along(tx, timeline, wanted, lat, lon),
            grids.read_weights(tx, timeline.present),
        )
        along = read_columns(found, layers == "guides", SCORED_FIELDS)
        under_rain = found if wet is stretches else Along(tx, timeline, wanted, wet.lat, wet.lon)
        rain_mm_h = read_rain_mm_h(under_rain, timeline, wanted)
        media = [
            read_medium(found, along, n, middles_km) if layers == "profiles" else None
            for n in range(len(wanted))
        ]
    covered = ~np.isnan(along["temperature_c"] + along["dewpoint_c"]) @ lengths_km / ground.km[-1]
    start = float(ground.lat[0]), float(ground.lon[0])
    rain_db = rain.rain_db_km(frequency_ghz, rain_mm_h, tilt_deg) @ wet.length_km
    hours = _hours(wanted, along, media, rain_db, lengths_km, start, frequency_ghz)
    outlook = [air for air, share in zip(hours, covered, strict=True) if share >= _LEAST_COVERED]
    present = next((air for air in outlook if air.hour == timeline.present), None)
    if present is None:
        return standard()
    now = wanted.index(timeline.present)
    share = covered[now]
    notes, caveat = [], "" if timeline.covers else _NOT_NOW
    if share < 0.99:
        notes.append(f"The forecast covers {share:.0%} of the path; the rest is standard air.")
    if len(models := found.models(now)) > 1:
        notes.append(f"Beyond {models[0]}'s reach, the weather is from {' and '.join(models[1:])}.")
    origin = origin_among(timeline, found.serving(now), time)
    return PathWeather(present, outlook, origin, weights, notes, timeline.spans, caveat)


def _hours(
    hours: list[grids.StoredHour],
    along: dict[str, Array],
    media: list[Medium | None],
    rain_db: Array,
    lengths_km: Array,
    start: tuple[float, float],
    ghz: float,
) -> list[Air]:
    """`along` has (hour, cell) arrays."""
    kelvin, sea_level_n = along["temperature_c"] + ZERO_CELSIUS_K, along["sea_level_n"]
    gas_db = np.add(*gases.gas_db_km(ghz, *gas_of(along))) @ lengths_km
    with warnings.catch_warnings(action="ignore"):  # a field may be missing all along
        lapse, n0, mean_k = (
            np.nanmean(v, axis=1) for v in (along["lapse_1km_n_km"], sea_level_n, kelvin)
        )
        surface_n = np.nanmean(along["surface_refractivity"], axis=1)
    combined, (lat, lon) = combine(along), start
    return [
        Air(
            hour,
            diffraction.STANDARD_K if np.isnan(lapse[n]) else diffraction.k_factor(float(lapse[n])),
            float(np.nan_to_num(n0[n], nan=STANDARD_N0)),
            float(mean_k[n]),
            float(gas_db[n]),
            float(rain_db[n]),
            Scorer.at(
                {name: values[n] for name, values in combined.items()}, hour.valid_time, lon, lat
            ),
            or_none(surface_n[n]),
            {name: along[name][n] for name in STANDARD_AIR if name in along},
            media[n],
        )
        for n, hour in enumerate(hours)
    ]
