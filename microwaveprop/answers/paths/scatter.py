"""Rain scatter: the storms that two stations can both see, best first."""

import math
from datetime import datetime
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel

from microwaveprop.answers.paths.air import standard_gas_db_km
from microwaveprop.answers.paths.radio import Radio, parse_radio
from microwaveprop.answers.paths.request import ScatterRequest
from microwaveprop.answers.stations.station import (
    End,
    Station,
    TypedStation,
    find_site,
)
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base import clock
from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import EARTH_RADIUS_KM
from microwaveprop.base.errors import InputError, NoDataError
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.quantities import Units, length, parse_units
from microwaveprop.base.times import MINUTE, label
from microwaveprop.base.when import parse_when
from microwaveprop.science.atmosphere import radar
from microwaveprop.science.propagation import rain
from microwaveprop.science.propagation.diffraction import STANDARD_K, sight_slope
from microwaveprop.store import observations
from microwaveprop.store.database import Database

_LEAST_DBZ = (30, 20)  # a cell's peak and mean; less is drizzle, or clutter such as wind farms
_HOPELESS_DB = -20
_FRESH = 20 * MINUTE
_HORIZON_KM = 60  # terrain is read this far from each station
_MELTING_M = 4000  # over the stations; ice hardly absorbs
_VAPOUR_SCALE_M = 2000
_APART_KM = 20  # nearer cells are the same storm
_MOST_TRIED, _MOST_LISTED = 1500, 5
_LAYERS = ("cell_max_dbz", "cell_mean_dbz", "cell_peak_lat", "cell_peak_lon")


class Pointing(BaseModel):
    azimuth_deg: float
    elevation_deg: float
    distance_km: float


class Storm(BaseModel):
    lat: float
    lon: float
    dbz: float
    altitude_m: float  # where the beams meet, over sea level
    a: Pointing
    b: Pointing
    rain_loss_db: float
    loss_db: float
    margin_db: float


class Scatter(BaseModel):
    a: End
    b: End
    radio: Radio
    radar_time: datetime
    stale: bool
    storm_height_m: float
    made_up: bool
    notes: list[str]
    storms: list[Storm]


class _Cell(NamedTuple):
    dbz: float
    mean_dbz: float
    lat: float
    lon: float


def find_scatter(database: Database, terrain: Terrain, request: ScatterRequest) -> Scatter:
    radio, (low, high) = parse_radio(request), radar.SCATTER_GHZ
    if not low <= radio.frequency_ghz <= high:
        raise InputError("Rain scatter is worked out for 5.7 to 24 GHz only.")
    if not (request.a and request.b):
        raise InputError("Rain scatter needs the two stations, a and b.")
    height_m = length(request.storm_height or "8", "storm's height", 1, 20, "km") * 1000
    time, units = parse_when(request.time), parse_units(request.units)
    with database.reading() as tx:
        span = (time - _FRESH, time + 2.5 * MINUTE) if time else (None, None)
        if (frame := observations.newest_layers_time(tx, "nexrad", *span)) is None:
            when = f"for {label(time)}" if time else "yet"
            raise NoDataError(f"No radar frame is stored {when}; `ingest nexrad` fetches one.")
        layers = observations.read_layers(tx, "nexrad", frame, *_LAYERS)
    a, b = (_on_the_radar(terrain, station).end for station in request.stations)
    storms = _Sky(terrain, (a, b), radio, layers, height_m).best()
    stale = time is None and clock.now() - frame > _FRESH
    height = f"{height_m / 1000:g} km" if units is Units.KM else units.height(height_m)
    notes = [
        f"Storms are taken to reach {height} above the stations at full strength; "
        "the radar does not say how high they are."
    ]
    if stale:
        notes.append("The radar frame is old, and storms move.")
    return Scatter(
        a=a,
        b=b,
        radio=radio,
        radar_time=frame,
        stale=stale,
        storm_height_m=height_m,
        made_up=terrain.made_up,
        notes=notes,
        storms=storms,
    )


def _on_the_radar(terrain: Terrain, typed: TypedStation) -> Station:
    place = find_site(terrain, typed.site, typed.highest)
    CONUS.cell_at(place.lat, place.lon)
    return typed.standing_on(terrain, place)


class _Sky:
    def __init__(
        self,
        terrain: Terrain,
        ends: tuple[End, End],
        radio: Radio,
        layers: dict[str, Array],
        height_m: float,
    ) -> None:
        self.terrain, self.radio = terrain, radio
        self.ends = [(end.lat or 0, end.lon or 0) for end in ends]
        self.places = np.array(self.ends)
        self.antennas_m = np.array([end.elevation_m + end.height_m for end in ends])
        self.ground_m = float(np.mean([end.elevation_m for end in ends]))
        self.top_m = self.ground_m + height_m
        self.cells = np.array([layers[name] for name in _LAYERS], float).T
        rate_mm_h = radar.rain_rate_mm_h(np.nan_to_num(layers["cell_mean_dbz"]))
        self.rain_db_km = np.asarray(
            rain.rain_db_km(radio.frequency_ghz, rate_mm_h, radio.polarization_deg)
        )
        self.gas_db_km = standard_gas_db_km(radio.frequency_ghz)

    def best(self) -> list[Storm]:
        cells = self.cells[(self.cells[:, :2] >= _LEAST_DBZ).all(axis=1)]
        km = np.array([sphere.distance_km(*place, *cells.T[2:]) for place in self.places])
        km = np.maximum(km, 1)
        # No horizon is lower than the sea's, which spares reading the terrain for most cells.
        dip = -np.sqrt(np.maximum(self.antennas_m, 0) / 500 / STANDARD_K / EARTH_RADIUS_KM)
        slopes = sight_slope((self.top_m - self.antennas_m)[:, None], km, STANDARD_K)
        promise = np.where((slopes > dip[:, None]).all(axis=0), cells[:, 0], np.nan)
        promise -= 10 * np.log10(km.prod(axis=0))
        tried = np.argsort(-promise)[: min(_MOST_TRIED, (~np.isnan(promise)).sum())]
        seen = filter(None, (self._storm(_Cell(*cells[n]), km[:, n]) for n in tried))
        chosen: list[Storm] = []
        for storm in sorted(seen, key=lambda storm: storm.loss_db):
            if storm.margin_db < _HOPELESS_DB:
                break
            away_km = (sphere.distance_km(storm.lat, storm.lon, s.lat, s.lon) for s in chosen)
            if len(chosen) < _MOST_LISTED and all(km > _APART_KM for km in away_km):
                chosen.append(storm)
        return chosen

    def _storm(self, cell: _Cell, km: Array) -> Storm | None:
        radio, here, (lats, lons) = self.radio, (cell.lat, cell.lon), self.places.T
        azimuths = sphere.bearing_deg(lats, lons, *here)
        horizons = np.array([self._horizon(end, azimuths[end], km[end]) for end in (0, 1)])
        lowest_m = _altitude_m(self.antennas_m, horizons, km).max()
        if lowest_m >= self.top_m:
            return None
        widths_m = 1000 * km * np.radians([radio.beamwidth_a_deg, radio.beamwidth_b_deg])
        # From just over the horizon up to the top, since a higher beam crosses less rain.
        first_m = lowest_m + min(widths_m.min(), self.top_m - lowest_m) / 2
        aims_m = np.linspace(first_m, self.top_m, 6)[:-1]
        slopes = sight_slope(aims_m[:, None] - self.antennas_m, km, STANDARD_K)
        rain_db, gas_db = sum(
            self._absorption_db(end, azimuths[end], km[end], slopes[:, end]) for end in (0, 1)
        ) * np.ones((2, 1))
        slant_km = np.hypot(km, (aims_m[:, None] - self.antennas_m) / 1000)
        # The core is as wide as the cell's whole echo would be at its peak strength.
        cell_m2 = (1000 * CONUS.step_deg * sphere.KM_PER_DEG) ** 2 * math.cos(
            math.radians(cell.lat)
        )
        core_m = math.sqrt(cell_m2 * 10 ** ((cell.mean_dbz - cell.dbz) / 10))
        turn_deg = float(np.ptp(sphere.bearing_deg(*here, lats, lons)))
        volume_m3 = radar.common_volume_m3(widths_m, turn_deg, core_m, self.top_m - lowest_m)
        loss_db = rain_db + gas_db
        loss_db += radar.bistatic_loss_db(
            radio.frequency_ghz,
            cell.dbz,
            volume_m3,
            slant_km.prod(axis=1),
            turn_deg,
            radio.vertical,
        )
        at = int(loss_db.argmin())
        a, b = (
            Pointing(
                azimuth_deg=round(azimuths[end], 1),
                elevation_deg=round(math.degrees(math.atan(slopes[at, end])), 1),
                distance_km=round(km[end], 1),
            )
            for end in (0, 1)
        )
        return Storm(
            lat=round(cell.lat, 3),
            lon=round(cell.lon, 3),
            dbz=cell.dbz,
            altitude_m=round(aims_m[at], -1),
            a=a,
            b=b,
            rain_loss_db=round(rain_db[at], 1),
            loss_db=round(loss_db[at], 1),
            margin_db=round(radio.margin_db(loss_db[at]), 1),
        )

    def _horizon(self, end: int, azimuth_deg: float, km: float) -> float:
        """The slope of the horizon, short of the storm."""
        along_km = np.geomspace(0.05, min(km, _HORIZON_KM), 400)
        ground_m = self.terrain.heights_m(
            *sphere.destination(*self.ends[end], azimuth_deg, along_km)
        )
        return float(sight_slope(ground_m - self.antennas_m[end], along_km, STANDARD_K).max())

    def _absorption_db(self, end: int, azimuth_deg: float, km: float, slopes: Array) -> Array:
        """By rain and by gas, for each slope of one leg."""
        along_km = (np.arange(100) + 0.5) * km / 100
        cells = CONUS.cells_at(*sphere.destination(*self.ends[end], azimuth_deg, along_km))
        altitude_m = _altitude_m(self.antennas_m[end], slopes[:, None], along_km)
        wet = (altitude_m < self.ground_m + _MELTING_M) & (cells >= 0)
        gas_db_km = self.gas_db_km * np.exp(-np.maximum(altitude_m, 0) / _VAPOUR_SCALE_M)
        return np.asarray(np.mean([wet * self.rain_db_km[cells], gas_db_km], axis=2) * km)


def _altitude_m(antenna_m: Array, slope: Array, km: Array) -> Array:
    return np.asarray(antenna_m + 1000 * km * (slope - sight_slope(0, km, STANDARD_K)))
