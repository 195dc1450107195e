"""The air along a path, hour by hour: the forecast's, or else a standard atmosphere."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from microwaveprop.answers.paths.medium import COLUMN_FIELDS, Columns, columns_of
from microwaveprop.answers.terrain.ground import Ground
from microwaveprop.answers.weather.along import Along
from microwaveprop.base.arrays import Array, or_none
from microwaveprop.base.constants import ZERO_CELSIUS_K
from microwaveprop.base.errors import NoDataError
from microwaveprop.base.geo.grid import CONUS, box_grid
from microwaveprop.science.atmosphere import moisture, radar
from microwaveprop.science.propagation import diffraction, gases, rain
from microwaveprop.science.scoring.composite import SCORED_FIELDS, Scorer
from microwaveprop.science.scoring.path import combine
from microwaveprop.science.scoring.weights import PUBLISHED, Weights
from microwaveprop.store import grids, observations
from microwaveprop.store.database import Database, Transaction
from microwaveprop.store.timeline import Origin, Timeline, timeline_for

STANDARD = "No weather is stored for this path and time, so the air is a standard atmosphere."
_FIELDS = (
    *SCORED_FIELDS,
    "surface_pressure_hpa",
    "surface_refractivity",
    "lapse_1km_n_km",
    *COLUMN_FIELDS,
)
# ITU-R P.835 at sea level, and P.453's reference refractivity and its scale height.
_STANDARD_K, _STANDARD_DRY_HPA, STANDARD_N0, _N_SCALE_M = 288.15, 1013.25, 315.0, 7350.0
_STANDARD_VAPOUR_HPA = gases.vapour_from_density_hpa(7.5, _STANDARD_K)
_LEAST_COVERED = 0.5
_FINEST = box_grid(-90, -180, 90, 180, CONUS.step_deg)


@dataclass(frozen=True, eq=False)
class Air:
    """One hour."""

    hour: grids.StoredHour | None = None
    k: float = diffraction.STANDARD_K
    n0: float = STANDARD_N0
    kelvin: float = _STANDARD_K
    gas_db: float = 0
    rain_db: float = 0
    scorer: Scorer | None = None
    surface_n: float | None = None
    columns: Columns | None = None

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


def path_weather(
    database: Database | None,
    ground: Ground,
    time: datetime | None,
    frequency_ghz: float,
    tilt_deg: float,
    ahead: bool = True,
    with_columns: bool = False,
) -> PathWeather:
    """All that a path needs from the store, read in one snapshot."""

    def standard() -> PathWeather:
        gas_db = standard_gas_db_km(frequency_ghz) * float(ground.km[-1])
        return PathWeather(Air(gas_db=gas_db), notes=[STANDARD])

    if database is None or ground.lat is None or ground.lon is None:
        return standard()
    lat, lon, middles_km, lengths_km = stretches_of(ground)
    with database.reading() as tx:
        try:
            timeline = timeline_for(tx, time, lat, lon)
        except NoDataError:
            return standard()
        wanted = timeline.outlook if ahead else [timeline.present]
        found = Along(tx, timeline, wanted, lat, lon)
        along, weights = (
            found.read(list(dict.fromkeys(_FIELDS))),
            grids.read_weights(tx, timeline.present),
        )
        rain_mm_h, now = np.nan_to_num(along["rain_mm_h"]), wanted.index(timeline.present)
        rain_mm_h[now] = absorbing_rain_mm_h(tx, timeline, rain_mm_h[now], lat, lon)
        columns = [
            columns_of(found, along, n, middles_km) if with_columns else None
            for n in range(len(wanted))
        ]
    covered = ~np.isnan(along["temperature_c"] + along["dewpoint_c"]) @ lengths_km / ground.km[-1]
    start = float(ground.lat[0]), float(ground.lon[0])
    hours = _hours(wanted, along, rain_mm_h, lengths_km, start, frequency_ghz, tilt_deg)
    hours = [replace(air, columns=own) for air, own in zip(hours, columns, strict=True)]
    outlook = [air for air, share in zip(hours, covered, strict=True) if share >= _LEAST_COVERED]
    present = next((air for air in outlook if air.hour == timeline.present), None)
    if present is None:
        return standard()
    share = covered[now]
    notes = []
    if share < 0.99:
        notes.append(f"The forecast covers {share:.0%} of the path; the rest is standard air.")
    if len(models := found.models(now)) > 1:
        notes.append(f"Beyond {models[0]}'s reach, the weather is from {' and '.join(models[1:])}.")
    return PathWeather(present, outlook, timeline.origin(), weights, notes)


def absorbing_rain_mm_h(
    tx: Transaction, timeline: Timeline, scored: Array, lat: Array, lon: Array
) -> Array:
    """A nowcast is scored on the radar's peak nearby, but a wave crosses each cell's mean."""
    present = timeline.present
    frame = next((each.time for each in present.observations if each.source == "nexrad"), None)
    layers = frame and observations.read_layers(tx, "nexrad", frame, "cell_mean_dbz")
    if not layers:
        return scored
    model, cells = timeline.neighbour(0), CONUS.cells_at(lat, lon)
    assert model
    own = grids.read_cells(tx, [model], ["rain_mm_h"], cells)["rain_mm_h"][0]
    seen = radar.rain_rate_mm_h(np.nan_to_num(layers["cell_mean_dbz"][cells]))
    return np.where(cells < 0, scored, np.fmax(own, seen))


def air_at_the_ground(along: Mapping[str, Array], ghz: float) -> tuple[Array, Array, Array]:
    """Kelvins, the loss to gas in dB/km, and the refractivity brought down to sea level."""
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
    sea_level_n = along["surface_refractivity"] * np.exp(along["elevation_m"] / _N_SCALE_M)
    return kelvin, dry_db_km + wet_db_km, sea_level_n


def _hours(
    hours: list[grids.StoredHour],
    along: dict[str, Array],
    rain_mm_h: Array,
    lengths_km: Array,
    start: tuple[float, float],
    ghz: float,
    tilt_deg: float,
) -> list[Air]:
    """`along` has (hour, cell) arrays."""
    kelvin, gas_db_km, sea_level_n = air_at_the_ground(along, ghz)
    gas_db = gas_db_km @ lengths_km
    rain_db = rain.rain_db_km(ghz, rain_mm_h, tilt_deg) @ lengths_km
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
        )
        for n, hour in enumerate(hours)
    ]
