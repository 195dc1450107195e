"""Scores, duct chances and weather as a CF-conforming dataset."""

import tempfile
import threading
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from microwaveprop import __version__
from microwaveprop.arrays import Array
from microwaveprop.products.layers import DUCT_CHANCE, SCORE, BandLayer
from microwaveprop.scoring.bands import Band
from microwaveprop.store import grids
from microwaveprop.store.database import Transaction
from microwaveprop.times import iso
from microwaveprop.weather.fields import FIELDS
from microwaveprop.weather.hours import MADE_UP

_TIME_ENCODING = {"units": "minutes since 1970-01-01", "calendar": "standard", "dtype": "float64"}
_writing = threading.Lock()  # HDF5 is not safe across threads


def build_dataset(
    tx: Transaction, hours: Sequence[grids.StoredHour], bands: Sequence[Band]
) -> xr.Dataset:
    def through_time(name: str) -> Array:
        return np.stack(
            [grids.read_layer(tx, hour, name).reshape(hour.grid.shape) for hour in hours]
        )

    def by_band(layer: BandLayer, long_name: str, units: str) -> tuple[Any, ...]:
        each_hour = [layer.read_bands(tx, hour, bands) for hour in hours]
        values = np.stack(each_hour, axis=1).reshape(len(bands), len(hours), *hours[0].grid.shape)
        about = {
            "long_name": long_name,
            "units": units,
            "valid_range": np.array([0, 100], "i1"),
            "_FillValue": np.int8(-1),
        }
        # As signed bytes, which CF prefers, the mark for no value reads -1.
        return ("frequency", "time", "lat", "lon"), values.view("i1"), about

    variables: dict[str, Any] = {
        "score": by_band(SCORE, "Propagation score beyond the horizon", "1"),
        "duct_chance": by_band(DUCT_CHANCE, "Chance of a duct that carries the band", "percent"),
    }
    for name, field in FIELDS.items():
        about = {"long_name": field.description, "units": field.units}
        if field.standard_name:
            about["standard_name"] = field.standard_name
        variables[name] = (("time", "lat", "lon"), through_time(name), about)
    return xr.Dataset(variables, _coordinates(hours, bands), _attributes(hours))


def write_netcdf(dataset: xr.Dataset) -> bytes:
    encoding: dict[Any, Any] = {name: {"_FillValue": None} for name in dataset.coords}
    for name in ("time", "cycle"):
        encoding[name] |= _TIME_ENCODING
    for key, values in dataset.data_vars.items():
        chunks = (*(1 for _ in values.shape[:-2]), *values.shape[-2:])
        encoding[key] = {"zlib": True, "complevel": 1, "chunksizes": chunks}
    with _writing, tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grid.nc"
        dataset.to_netcdf(path, engine="netcdf4", encoding=encoding)
        return path.read_bytes()


def _coordinates(hours: Sequence[grids.StoredHour], bands: Sequence[Band]) -> dict[str, Any]:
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
        "levels": ("time", [hour.levels for hour in hours], {"long_name": "Kind of model levels"}),
        "lat": ("lat", hours[0].grid.lats, axis("latitude", "Y", units="degrees_north")),
        "lon": ("lon", hours[0].grid.lons, axis("longitude", "X", units="degrees_east")),
    }


def _attributes(hours: Sequence[grids.StoredHour]) -> dict[str, str]:
    newest = max(hour.published_at for hour in hours)
    made_up = any(hour.made_up for hour in hours)
    return {
        "Conventions": "CF-1.8",
        "title": MADE_UP if made_up else "Microwave tropospheric propagation forecast",
        "source": ", ".join(sorted({hour.model for hour in hours})),
        "weights": ", ".join(sorted({hour.weights_name for hour in hours})),
        "history": f"{iso(newest)} scored by microwaveprop {__version__}",
        "references": "Scoring calibrated by W5ISP for the North Texas Microwave Society",
    }
