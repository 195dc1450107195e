"""The air along a path, hour by hour: the forecast's, or else a standard atmosphere."""

import warnings
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from microwaveprop.arrays import Array, or_none
from microwaveprop.errors import NoDataError
from microwaveprop.forecast.timeline import Origin, Timeline, timeline_at
from microwaveprop.geo.grid import CONUS
from microwaveprop.paths.ground import Ground
from microwaveprop.physics import diffraction, gases, moisture, radar, rain
from microwaveprop.physics.constants import ZERO_CELSIUS_K
from microwaveprop.scoring.composite import SCORED_FIELDS, Scorer
from microwaveprop.scoring.path import combine
from microwaveprop.scoring.weights import PUBLISHED, Weights
from microwaveprop.store import grids, observations
from microwaveprop.store.database import Database, Transaction

STANDARD = "No weather is stored for this path and time, so the air is a standard atmosphere."
_FIELDS = (
    *SCORED_FIELDS,
    "surface_pressure_hpa",
    "surface_refractivity",
    "lapse_1km_n_km",
    "elevation_m",
)
# ITU-R P.835 at sea level, and P.453's reference refractivity and its scale height.
_STANDARD_K, _STANDARD_DRY_HPA, _STANDARD_N0, _N_SCALE_M = 288.15, 1013.25, 315.0, 7350.0
_STANDARD_VAPOUR_HPA = gases.vapour_from_density_hpa(7.5, _STANDARD_K)
_LEAST_COVERED = 0.5


@dataclass(frozen=True, eq=False)
class Air:
    """One hour."""

    hour: grids.StoredHour | None = None
    k: float = diffraction.STANDARD_K
    n0: float = _STANDARD_N0
    kelvin: float = _STANDARD_K
    gas_db: float = 0
    rain_db: float = 0
    scorer: Scorer | None = None
    surface_n: float | None = None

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


def standard_gas_db_km(frequency_ghz: float) -> float:
    air = (_STANDARD_DRY_HPA, _STANDARD_VAPOUR_HPA, _STANDARD_K)
    return float(sum(gases.gas_db_km(frequency_ghz, *air)))


def cells_along(ground: Ground) -> tuple[Array, Array, Array]:
    """The cells that a path crosses, where it enters each, and its length in each."""
    assert ground.lat is not None and ground.lon is not None
    cells = CONUS.cells_at(ground.lat, ground.lon)
    starts = np.flatnonzero(np.diff(cells, prepend=-2))
    return cells[starts], ground.km[starts], np.diff([*ground.km[starts], ground.km[-1]])


def path_weather(
    database: Database | None,
    ground: Ground,
    time: datetime | None,
    frequency_ghz: float,
    tilt_deg: float,
) -> PathWeather:
    def standard() -> PathWeather:
        gas_db = standard_gas_db_km(frequency_ghz) * float(ground.km[-1])
        return PathWeather(Air(gas_db=gas_db), notes=[STANDARD])

    if database is None or ground.lat is None or ground.lon is None:
        return standard()
    cells, _, lengths_km = cells_along(ground)
    if (cells < 0).all():
        return standard()
    with database.reading() as tx:
        try:
            timeline = timeline_at(tx, time)
        except NoDataError:
            return standard()
        stored = grids.read_cells(
            tx, timeline.outlook, _FIELDS, np.where(cells < 0, cells.max(), cells)
        )
        weights = grids.read_weights(tx, timeline.present)
        rain_mm_h = _absorbing_rain_mm_h(tx, timeline, stored["rain_mm_h"], cells)
    along = {name: np.where(cells < 0, np.nan, values) for name, values in stored.items()}
    covered = ~np.isnan(along["temperature_c"] + along["dewpoint_c"]) @ lengths_km / ground.km[-1]
    hours = _hours(
        timeline, along, rain_mm_h, lengths_km, float(ground.lon[0]), frequency_ghz, tilt_deg
    )
    outlook = [air for air, share in zip(hours, covered, strict=True) if share >= _LEAST_COVERED]
    present = next((air for air in outlook if air.hour == timeline.present), None)
    if present is None:
        return standard()
    share = covered[timeline.outlook.index(timeline.present)]
    notes = []
    if share < 0.99:
        notes.append(f"The forecast covers {share:.0%} of the path; the rest is standard air.")
    return PathWeather(present, outlook, timeline.origin(), weights, notes)


def _absorbing_rain_mm_h(tx: Transaction, timeline: Timeline, scored: Array, cells: Array) -> Array:
    """A nowcast is scored on the radar's peak nearby, but a wave crosses each cell's mean."""
    present, rate = timeline.present, scored.copy()
    if frame := next((each.time for each in present.observations if each.source == "nexrad"), None):
        model = [hour for hour in timeline.hours if hour.valid_time == present.valid_time]
        own = grids.read_cells(tx, model, ["rain_mm_h"], np.where(cells < 0, cells.max(), cells))
        if layers := observations.read_layers(tx, "nexrad", frame, "cell_mean_dbz"):
            seen = radar.rain_rate_mm_h(np.nan_to_num(layers["cell_mean_dbz"][cells]))
            rate[timeline.outlook.index(present)] = np.fmax(own["rain_mm_h"][0], seen)
    return np.where(cells < 0, 0, np.nan_to_num(rate))


def _hours(
    timeline: Timeline,
    along: dict[str, Array],
    rain_mm_h: Array,
    lengths_km: Array,
    lon: float,
    ghz: float,
    tilt_deg: float,
) -> list[Air]:
    """`along` has (hour, cell) arrays."""
    kelvin = along["temperature_c"] + ZERO_CELSIUS_K
    vapour_hpa = moisture.saturation_pressure_hpa(
        np.minimum(along["dewpoint_c"], along["temperature_c"])
    )
    dry_hpa = along["surface_pressure_hpa"] - vapour_hpa
    dry_db_km, wet_db_km = gases.gas_db_km(
        ghz,
        np.nan_to_num(dry_hpa, nan=_STANDARD_DRY_HPA),
        np.nan_to_num(vapour_hpa, nan=float(_STANDARD_VAPOUR_HPA)),
        np.nan_to_num(kelvin, nan=_STANDARD_K),
    )
    gas_db = (dry_db_km + wet_db_km) @ lengths_km
    rain_db = rain.rain_db_km(ghz, rain_mm_h, tilt_deg) @ lengths_km
    sea_level_n = along["surface_refractivity"] * np.exp(along["elevation_m"] / _N_SCALE_M)
    with warnings.catch_warnings(action="ignore"):  # a field may be missing all along
        lapse, n0, mean_k = (
            np.nanmean(v, axis=1) for v in (along["lapse_1km_n_km"], sea_level_n, kelvin)
        )
        surface_n = np.nanmean(along["surface_refractivity"], axis=1)
    combined = combine(along)
    return [
        Air(
            hour,
            diffraction.STANDARD_K if np.isnan(lapse[n]) else diffraction.k_factor(float(lapse[n])),
            float(np.nan_to_num(n0[n], nan=_STANDARD_N0)),
            float(mean_k[n]),
            float(gas_db[n]),
            float(rain_db[n]),
            Scorer.at({name: values[n] for name, values in combined.items()}, hour.valid_time, lon),
            or_none(surface_n[n]),
        )
        for n, hour in enumerate(timeline.outlook)
    ]
