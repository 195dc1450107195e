"""Scores, duct chances and weather as a CF-conforming dataset."""

import tempfile
import threading
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from microwaveprop import __version__
from microwaveprop.answers.conditions.spot import UNCALIBRATED_ABROAD
from microwaveprop.answers.weather.mosaic import Mosaic, mosaic_on
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.grid import Grid
from microwaveprop.base.times import iso
from microwaveprop.present.style.layers import DUCT_CHANCE, SCORE, BandLayer
from microwaveprop.present.style.remarks import is_abroad
from microwaveprop.science.scoring.bands import Band
from microwaveprop.science.scoring.composite import NO_SCORE
from microwaveprop.science.weather.fields import FIELDS
from microwaveprop.science.weather.hours import MADE_UP
from microwaveprop.store.database import Transaction
from microwaveprop.store.grids import StoredHour, read_at

_TIME_ENCODING = {"units": "minutes since 1970-01-01", "calendar": "standard", "dtype": "float64"}
_MOST_BYTES = 1.2e9  # before compression; compressed, they fit in 1 GB of memory
_writing = threading.Lock()  # HDF5 is not safe across threads


def check_size(grid: Grid, hours: int, bands: int) -> None:
    size = grid.cells * hours * (2 * bands + 4 * len(FIELDS))
    if size > _MOST_BYTES:
        raise InputError(
            f"{hours} hours of this region are {size / 1e9:.1f} GB of values, and a file may hold "
            f"{_MOST_BYTES / 1e9:g} GB: choose one hour with --time, or a smaller --region."
        )


def write_netcdf(
    tx: Transaction, stacks: Sequence[Sequence[StoredHour]], grid: Grid, bands: Sequence[Band]
) -> bytes:
    """Write one time step for each stack of hours. Only one variable is in memory at once."""
    mosaics = [mosaic_on(tx, stack, grid) for stack in stacks]
    coordinates = _coordinates([stack[0] for stack in stacks], grid, bands)
    shown = [hour for mosaic in mosaics for hour in mosaic.hours] or stacks[0]
    attributes = _attributes(shown, grid)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grid.nc"
        for name, variable in _variables(tx, mosaics, bands):
            _append(path, xr.Dataset({name: variable}, coordinates, attributes))
        return path.read_bytes()


def _variables(
    tx: Transaction, mosaics: Sequence[Mosaic], bands: Sequence[Band]
) -> Iterator[tuple[str, tuple[Any, ...]]]:
    def by_band(layer: BandLayer, long_name: str, units: str) -> tuple[Any, ...]:
        values = np.empty((len(bands), len(mosaics), *mosaics[0].shape), np.uint8)
        for at, mosaic in enumerate(mosaics):
            values[:, at] = mosaic.paint(
                lambda hour, cells: layer.read_bands(tx, hour, bands, cells),
                np.uint8(NO_SCORE),
                len(bands),
            )
        about = {
            "long_name": long_name,
            "units": units,
            "valid_range": np.array([0, 100], "i1"),
            "_FillValue": np.int8(-1),
        }
        # CF prefers signed bytes, in which NO_SCORE (255) reads as -1.
        return ("frequency", "time", "lat", "lon"), values.view("i1"), about

    def through_time(name: str) -> Array:
        def read(hour: StoredHour, cells: Array) -> Array:
            return read_at(tx, hour, name, cells)

        return np.stack([mosaic.paint(read, np.float32(np.nan)) for mosaic in mosaics])

    yield "score", by_band(SCORE, "Propagation score beyond the horizon", "1")
    yield "duct_chance", by_band(DUCT_CHANCE, "Chance of a duct that carries the band", "percent")
    for name, field in FIELDS.items():
        about = {"long_name": field.description, "units": field.units}
        if field.standard_name:
            about["standard_name"] = field.standard_name
        yield name, (("time", "lat", "lon"), through_time(name), about)


def _append(path: Path, dataset: xr.Dataset) -> None:
    encoding: dict[Any, Any] = {name: {"_FillValue": None} for name in dataset.coords}
    for name in ("time", "cycle"):
        encoding[name] |= _TIME_ENCODING
    for key, values in dataset.data_vars.items():
        chunks = (*(1 for _ in values.shape[:-2]), *values.shape[-2:])
        encoding[key] = {"zlib": True, "complevel": 1, "chunksizes": chunks}
    with _writing:
        dataset.to_netcdf(path, "a" if path.exists() else "w", engine="netcdf4", encoding=encoding)


def _coordinates(hours: Sequence[StoredHour], grid: Grid, bands: Sequence[Band]) -> dict[str, Any]:
    def times(moments: Iterable[datetime]) -> Array:
        return np.array([moment.replace(tzinfo=None) for moment in moments], "datetime64[ns]")

    def axis(name: str, letter: str, **more: str) -> dict[str, str]:
        return {"standard_name": name, "long_name": name, "axis": letter, **more}

    about_frequency = {"standard_name": "radiation_frequency", "units": "GHz"}
    about_cycle = {"standard_name": "forecast_reference_time", "long_name": "Model run"}
    return {
        "frequency": ("frequency", [band.frequency_ghz for band in bands], about_frequency),
        "band": ("frequency", [band.name for band in bands], {"long_name": "Name of the band"}),
        "time": ("time", times(hour.valid_time for hour in hours), axis("time", "T")),
        "cycle": ("time", times(hour.cycle for hour in hours), about_cycle),
        "model": ("time", [hour.model for hour in hours], {"long_name": "The finest model"}),
        "levels": ("time", [hour.levels for hour in hours], {"long_name": "Kind of model levels"}),
        "lat": ("lat", grid.lats, axis("latitude", "Y", units="degrees_north")),
        "lon": ("lon", grid.lons, axis("longitude", "X", units="degrees_east")),
    }


def _attributes(hours: Sequence[StoredHour], grid: Grid) -> dict[str, str]:
    newest = max(hour.published_at for hour in hours)
    made_up = any(hour.made_up for hour in hours)
    caution = {"comment": UNCALIBRATED_ABROAD} if is_abroad(grid) else {}
    return {
        "Conventions": "CF-1.8",
        "title": MADE_UP if made_up else "Microwave tropospheric propagation forecast",
        "source": ", ".join(sorted({hour.model for hour in hours})),
        "weights": ", ".join(sorted({hour.weights_name for hour in hours})),
        "history": f"{iso(newest)} scored by microwaveprop {__version__}",
        "references": "Scoring calibrated by W5ISP for the North Texas Microwave Society",
        **caution,
    }
