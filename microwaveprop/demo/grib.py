"""Writing real GRIB2, with an index as NCEP writes it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path

import eccodes
import numpy as np
import pyproj

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.grid import Grid
from microwaveprop.base.times import HOUR
from microwaveprop.inputs.grib.fields import LEVELS, NUMBERED_LEVELS, PARAMETERS, Field, Level
from microwaveprop.inputs.grib.message import DEMO_PROCESS
from microwaveprop.present.formats.files import publish

_CODES = {name: code for code, name in reversed(PARAMETERS.items())}
_SURFACES = {level: code for code, level in reversed(LEVELS.items())}


@dataclass(frozen=True)
class LambertGrid:
    """By default HRRR's projection and domain, with every eighth point."""

    nx: int = 226
    ny: int = 133
    spacing_m: float = 24_000
    first_lat: float = 21.138123
    first_lon: float = -122.719528
    parallel: float = 38.5
    meridian: float = -97.5

    @cached_property
    def points(self) -> tuple[Array, Array]:
        """Latitudes and longitudes, in the order of a message's values."""
        cone = dict.fromkeys(("lat_0", "lat_1", "lat_2"), self.parallel)
        project = pyproj.Proj({"proj": "lcc", "lon_0": self.meridian, "R": 6_371_229, **cone})
        x0, y0 = project(self.first_lon, self.first_lat)
        row, column = np.divmod(np.arange(self.nx * self.ny), self.nx)
        lon, lat = project(x0 + column * self.spacing_m, y0 + row * self.spacing_m, inverse=True)
        return lat, lon

    @cached_property
    def template(self) -> bytes:
        keys = {
            "gridDefinitionTemplateNumber": 30,
            "Nx": self.nx,
            "Ny": self.ny,
            "latitudeOfFirstGridPointInDegrees": self.first_lat,
            "longitudeOfFirstGridPointInDegrees": self.first_lon % 360,
            "LoVInDegrees": self.meridian % 360,
            **dict.fromkeys(("LaDInDegrees", "Latin1InDegrees", "Latin2InDegrees"), self.parallel),
            **dict.fromkeys(("DxInMetres", "DyInMetres"), float(self.spacing_m)),
            "scanningMode": 64,
        }
        return _template(keys, self.nx * self.ny)


@dataclass(frozen=True)
class LatLonGrid:
    """A grid laid out like GFS's: from north to south, with longitudes from 0 to 360."""

    cells: Grid

    @cached_property
    def points(self) -> tuple[Array, Array]:
        lat, lon = self.cells.centres()
        return lat[::-1], (lon + 180) % 360 - 180

    @cached_property
    def template(self) -> bytes:
        cells = self.cells
        keys = {
            "Ni": cells.columns,
            "Nj": cells.rows,
            "latitudeOfFirstGridPointInDegrees": float(cells.north),
            "latitudeOfLastGridPointInDegrees": float(cells.south),
            "longitudeOfFirstGridPointInDegrees": float(cells.west % 360),
            "longitudeOfLastGridPointInDegrees": float(cells.east % 360),
            "iDirectionIncrementInDegrees": float(cells.step_deg),
            "jDirectionIncrementInDegrees": float(cells.step_deg),
            "scanningMode": 0,
        }
        return _template(keys, cells.cells)


SourceGrid = LambertGrid | LatLonGrid


def _template(keys: Mapping[str, float], points: int) -> bytes:
    origin = {"centre": 7, "generatingProcessIdentifier": DEMO_PROCESS}
    size = {"shapeOfTheEarth": 6, "numberOfDataPoints": points}
    handle = eccodes.codes_grib_new_from_samples("GRIB2")
    return _finished(handle, {**origin, **keys, **size}, np.zeros(points))


def encode(grid: SourceGrid, field: Field, values: Array, cycle: datetime, lead_h: int) -> bytes:
    discipline, category, number = _CODES[field.name]
    keys: dict[str, float] = {"productDefinitionTemplateNumber": 8} if field.window_h else {}
    keys |= {
        "dataDate": int(f"{cycle:%Y%m%d}"),
        "dataTime": int(f"{cycle:%H%M}"),
        "discipline": discipline,
        "parameterCategory": category,
        "parameterNumber": number,
        "typeOfFirstFixedSurface": _SURFACES[field.level],
        "scaleFactorOfFirstFixedSurface": 0,
        "scaledValueOfFirstFixedSurface": round(
            field.number * (100 if field.level is Level.ISOBARIC else 1)
        ),
        "forecastTime": lead_h - round(field.window_h),
        "bitsPerValue": 16,  # whole bytes pack several times faster
    }
    if field.window_h:
        end = cycle + lead_h * HOUR
        keys |= {"typeOfStatisticalProcessing": 1, "lengthOfTimeRange": round(field.window_h)}
        for part in ("year", "month", "day", "hour"):
            keys[f"{part}OfEndOfOverallTimeInterval"] = getattr(end, part)
    return _finished(eccodes.codes_new_from_message(grid.template), keys, values)


def write_grib(
    path: Path, grid: SourceGrid, fields: Mapping[Field, Array], cycle: datetime, lead_h: int
) -> None:
    """The file and then its index, so that a reader who finds the index finds the file."""
    content, lines = bytearray(), []
    for number, (field, values) in enumerate(fields.items(), 1):
        level = f"{field.number:g} {field.level}" if field.level in NUMBERED_LEVELS else field.level
        when = f"{lead_h} hour fcst" if lead_h else "anl"
        if field.window_h:
            when = f"{lead_h - field.window_h:g}-{lead_h} hour acc fcst"
        lines.append(f"{number}:{len(content)}:d={cycle:%Y%m%d%H}:{field.name}:{level}:{when}:\n")
        content += encode(grid, field, values, cycle, lead_h)
    publish(path, bytes(content))
    publish(path.with_name(f"{path.name}.idx"), "".join(lines).encode())


def _finished(handle: int, keys: Mapping[str, float], values: Array) -> bytes:
    try:
        for key, value in keys.items():
            eccodes.codes_set(handle, key, value)
        eccodes.codes_set_values(handle, np.asarray(values, float))
        return bytes(eccodes.codes_get_message(handle))
    finally:
        eccodes.codes_release(handle)
