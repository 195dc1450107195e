"""Real soundings, whole and as a model's levels would show them."""

import csv
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import ZERO_CELSIUS_K
from microwaveprop.inputs.readers.igra import parse_igra
from microwaveprop.inputs.readers.soundings import read_soundings
from microwaveprop.science.atmosphere.ducts import is_whole
from microwaveprop.science.atmosphere.moisture import vapour_from_specific_hpa
from microwaveprop.science.atmosphere.profile import CEILING_M
from microwaveprop.science.atmosphere.refractivity import refractivity_n
from microwaveprop.science.soundings.analysis import usable_air
from microwaveprop.science.weather.observed import Sounding

Profile = tuple[Array, Array]  # heights above ground, and refractivity

# HRRR's lowest levels above ground: the median of 117 real columns at three airports.
NATIVE_HEIGHTS_M = np.array(
    [
        10,
        35,
        81,
        162,
        283,
        440,
        632,
        845,
        1082,
        1354,
        1665,
        2017,
        2416,
        2866,
        3374,
        3948,
        4592,
        5262,
        5905,
    ],
    float,
)
PRESSURE_LEVELS_HPA = tuple(range(1000, 699, -25))
_CLEAR_OF_GROUND_M = 30
_SCREEN_M = 2.0


@dataclass(frozen=True)
class Ascent:
    station: str
    time: datetime
    height_m: Array  # above ground
    refractivity_n: Array
    pressure_hpa: Array

    @property
    def name(self) -> str:
        return f"{self.station} {self.time:%Y-%m-%dT%H}"


def load_ascents(data: Path) -> list[Ascent]:
    """The whole soundings among the archives in `ascents/` and the networks in `soundings/`."""
    found = [s for path in sorted(data.glob("ascents/igra2*")) for s in _igra(path)]
    for path in sorted(data.glob("soundings/*all_stations*.json")):
        found += read_soundings(path)
    return _ascents(found)


def load_one_second_ascents(data: Path) -> list[Ascent]:
    """Research soundings, at the sonde's own resolution."""
    readers = {".cdf": _arm, ".nc": _eurec4a, ".cor": _meteomodem}
    paths = sorted(path for path in data.glob("ascents/*") if path.suffix in readers)
    return _ascents([readers[path.suffix](path) for path in paths])


def load_marine_ascents(data: Path) -> list[Ascent]:
    """The launches of ARM's MAGIC voyages between Los Angeles and Hawaii."""
    launches = pd.read_csv(data / "pairs/magic_sondes.csv.gz").dropna()
    found = []
    for case, levels in launches[launches.z_m <= CEILING_M].groupby("case"):
        height_m, pressure_hpa = levels.z_m.to_numpy(), levels.p_hPa.to_numpy()
        vapour_hpa = vapour_from_specific_hpa(levels.q_gkg.to_numpy() / 1000, pressure_hpa)
        air_n = refractivity_n(pressure_hpa, levels.T_K.to_numpy() - ZERO_CELSIUS_K, vapour_hpa)
        time = datetime.strptime(f"{case}Z", "%Y%m%dT%H%M%z")
        if is_whole(height_m):
            found.append(Ascent("MAGIC", time, height_m, air_n, pressure_hpa))
    return found


def on_native_levels(ascent: Ascent) -> Profile:
    """The mean of N over each of HRRR's layers, which meet halfway between its levels."""
    between_m = (NATIVE_HEIGHTS_M[1:] + NATIVE_HEIGHTS_M[:-1]) / 2
    edges_m = np.concatenate([[0], between_m])
    edges_m = edges_m[edges_m <= ascent.height_m[-1]]
    fine_m = np.union1d(ascent.height_m, edges_m)
    fine_n = np.interp(fine_m, ascent.height_m, ascent.refractivity_n)
    area = np.concatenate([[0], np.cumsum(np.diff(fine_m) * (fine_n[1:] + fine_n[:-1]) / 2)])
    means = np.diff(np.interp(edges_m, fine_m, area)) / np.diff(edges_m)
    return NATIVE_HEIGHTS_M[: len(means)], means


def on_pressure_levels(
    ascent: Ascent, levels_hpa: Sequence[int] = PRESSURE_LEVELS_HPA, also_m: Sequence[float] = ()
) -> Profile:
    """The 2 m values, those at any fixed heights, and the pressure levels clear above them."""
    fixed_m = np.array([_SCREEN_M, *also_m])
    aloft_m = np.interp(
        -np.log(levels_hpa), -np.log(ascent.pressure_hpa), ascent.height_m, np.nan, np.nan
    )
    clear = (aloft_m >= max(also_m, default=0) + _CLEAR_OF_GROUND_M) & (aloft_m <= CEILING_M)
    height_m = np.concatenate([fixed_m, aloft_m[clear]])
    refractivity_n = np.interp(height_m, ascent.height_m, ascent.refractivity_n)
    refractivity_n[0] = ascent.refractivity_n[0]  # a sounding's first level is read at the screen
    return height_m, refractivity_n


def _ascents(soundings: list[Sounding]) -> list[Ascent]:
    found = []
    for sounding in soundings:
        usable = usable_air(sounding)
        if not (usable and sounding.station and sounding.valid_time):
            continue
        air = usable[0]
        measured = sounding.levels[~np.isnan(sounding.levels[:, 2])]
        from_ground = air.pressure_hpa[0, 0] == np.nanmax(measured[:, 0])
        if from_ground and is_whole(air.height_m[:, 0]):
            profile = (air.height_m[:, 0], air.refractivity_n[:, 0], air.pressure_hpa[:, 0])
            found.append(Ascent(sounding.station, sounding.valid_time, *profile))
    return found


def _igra(path: Path) -> Iterator[Sounding]:
    if path.suffix != ".zip":
        yield from parse_igra(path.read_text(), path.name)
        return
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            yield from parse_igra(archive.read(name).decode(), name)


def _without_wind(path: Path, time: datetime, columns: Sequence[Array]) -> Sounding:
    wind = np.full((len(columns[0]), 2), np.nan)
    return Sounding(path.stem, time, np.column_stack([*columns, wind]))


def _variables(file: netCDF4.Dataset, *names: str) -> list[Array]:
    return [np.ma.filled(file[name][...].astype(float), np.nan).ravel() for name in names]


def _arm(path: Path) -> Sounding:
    with netCDF4.Dataset(path) as file:
        base_s, offset_s = _variables(file, "base_time", "time_offset")
        columns = _variables(file, "pres", "alt", "tdry", "dp")
    return _without_wind(path, datetime.fromtimestamp(base_s[0] + offset_s[0], UTC), columns)


def _eurec4a(path: Path) -> Sounding:
    with netCDF4.Dataset(path) as file:
        launch_s, pa, height_m, *kelvin = _variables(file, "launch_time", "p", "alt", "ta", "dp")
        epoch = datetime.fromisoformat(file["launch_time"].units.removeprefix("seconds since "))
    time = epoch.replace(tzinfo=UTC) + timedelta(seconds=launch_s[0])
    return _without_wind(path, time, [pa / 100, height_m, *(k - ZERO_CELSIUS_K for k in kelvin)])


def _meteomodem(path: Path) -> Sounding:
    """The date is in the file's name, as in SA2024081600_1.cor."""
    rows = list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))
    time = datetime.strptime(path.stem[2:10] + rows[0]["Time"] + "Z", "%Y%m%d%H%M%S%z")
    names = ("Press", "Altitude", "T", "DP")
    columns = [np.array([row[name] for row in rows], float) for name in names]
    return _without_wind(path, time, columns)
