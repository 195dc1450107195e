"""Whole GRIB files on disk, of any NCEP model."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.grid import CONUS, Grid
from microwaveprop.base.times import HOUR
from microwaveprop.inputs.grib import selection
from microwaveprop.inputs.grib.fields import ELEVATION, SURFACE_PRESSURE, Field, Level
from microwaveprop.inputs.grib.files import GribFile, Position
from microwaveprop.inputs.grib.footprint import is_lat_lon, own_grid
from microwaveprop.inputs.grib.levels import drop_impossible, note_incomplete
from microwaveprop.inputs.grib.message import Message
from microwaveprop.inputs.grib.samples import Samples, sea_level_field, shortest_window
from microwaveprop.inputs.grib.sampling import Places, grid_places
from microwaveprop.inputs.grib.screen import estimate_screen, levels_to_estimate_from

_FEWEST_NATIVE_LEVELS = 5  # NAM's files carry one or two as extras, which make no profile
_LOWEST_5_KM = range(1, 19)  # of the levels that HRRR and RAP share
_LOWEST_PRESSURE_HPA = 300  # 5 km above the highest ground
_NO_GROUND = "The file has no ground height or surface pressure, so no duct can be sought."
_NO_PROFILE = "The file's native levels are too few, or lack level 1, so no duct can be sought."


class HourKey(NamedTuple):
    valid_time: datetime
    cycle: datetime
    model: str
    grid: str


class LocalFiles:
    """A catalogue of the hours in some files. An hour may be spread over several of them."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.hours: dict[HourKey, dict[Field, tuple[GribFile, Position]]] = {}
        self.problems: list[InputError] = []
        for path in paths:
            try:
                file = GribFile(path)
                entries = _catalogue(file)
            except InputError as error:
                self.problems.append(error)
                continue
            for key, field, position in entries:
                self.hours.setdefault(key, {}).setdefault(field, (file, position))

    def names(self, key: HourKey) -> str:
        return ", ".join(sorted({file.path.name for file, _ in self.hours[key].values()}))

    def grids(self, key: HourKey) -> list[Grid]:
        """Where an hour belongs: on the CONUS grid, on one of its own, or on both."""
        with self._message(key, next(iter(self.hours[key]))) as message:
            if not grid_places(CONUS).on(message).inside.any():
                return [own_grid(message)]
            if not is_lat_lon(message):
                return [CONUS]
            own = own_grid(message)
        return [CONUS, own] if (CONUS.cells_at(*own.centres()) < 0).any() else [CONUS]

    def read_forecast(
        self,
        key: HourKey,
        places: Places,
        native: bool = True,
        mast_m: float | None = None,
        rain_rate: bool = False,
    ) -> Samples:
        """Read the fields that a forecast needs of one hour.

        The earlier pressure and the rain may come from other hours in the files.
        """
        available = self.hours[key]
        lacking = selection.lacks_surface(available)
        stand_ins = levels_to_estimate_from(available) if lacking else []
        stand_ins = [number for number in stand_ins if number >= _LOWEST_PRESSURE_HPA]
        if lacking and not stand_ins:
            raise InputError(f"{self.names(key)} has no {lacking}, so it cannot be scored.")
        wanted = selection.surface_fields(available, rain_rate)
        aloft = _levels(available, key.model, native)
        notes = note_incomplete(available, aloft)
        if aloft and not available.keys() & {ELEVATION, SURFACE_PRESSURE}:
            aloft, notes = [], [_NO_GROUND]
        elif not aloft and any(field.level is Level.HYBRID for field in available):
            notes = [_NO_PROFILE]
        wanted += selection.mast_fields(available, mast_m) + aloft
        wanted += [Field(name, Level.ISOBARIC, n) for n in stand_ins for name in ("TMP", "RH")]
        samples = self.read(key, wanted, places)
        samples.notes += notes
        if stand_ins:
            estimate_screen(samples, stand_ins)
        drop_impossible(samples)
        if not samples.sampling.inside.any():
            raise InputError(f"{self.names(key)} is too small to cover a cell of the forecast.")

        pressure = sea_level_field(available)
        for other in sorted(self.hours, reverse=True):
            if (other.model, other.grid) != (key.model, key.grid):
                continue
            earlier = other.valid_time == key.valid_time - 3 * HOUR
            if earlier and pressure in self.hours[other] and samples.earlier_sea_level_pa is None:
                samples.earlier_sea_level_pa = self.read(other, [pressure], places).values[pressure]
            dry = shortest_window(samples.values, "APCP", Level.SURFACE) is None
            rain = shortest_window(self.hours[other], "APCP", Level.SURFACE)
            if dry and rain and other.valid_time == key.valid_time:
                samples.values |= self.read(other, [rain], places).values
        return samples

    def read(self, key: HourKey, wanted: Sequence[Field], places: Places) -> Samples:
        values = {}
        for field in wanted:
            with self._message(key, field) as message:
                sampling = places.on(message)
                values[field] = message.values_at(sampling.points)
        return Samples(key.model, key.cycle, key.valid_time, sampling, values)

    def _message(self, key: HourKey, field: Field) -> AbstractContextManager[Message]:
        file, position = self.hours[key][field]
        return file.message(position)


def _levels(available: dict[Field, Any], model: str, native: bool) -> list[Field]:
    hybrid = selection.complete_levels(available, Level.HYBRID)
    if native and len(hybrid) >= _FEWEST_NATIVE_LEVELS:
        numbers = _LOWEST_5_KM if model in ("HRRR", "RAP") else hybrid
        return selection.level_fields(available, Level.HYBRID, numbers)
    return selection.level_fields(available, Level.ISOBARIC, range(_LOWEST_PRESSURE_HPA, 1001))


def _catalogue(file: GribFile) -> list[tuple[HourKey, Field, Position]]:
    entries = []
    with file.messages() as messages:
        for position, message in messages:
            if message.field:
                grid = message.text("md5GridSection")
                key = HourKey(message.valid_time, message.cycle, message.model, grid)
                entries.append((key, message.field, position))
    if not entries:
        raise InputError(f"{file.path} holds none of the GRIB fields that microwaveprop reads.")
    return entries
