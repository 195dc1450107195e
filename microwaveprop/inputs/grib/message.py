"""One GRIB message, as ecCodes sees it."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import cached_property

import eccodes
import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import BadReplyError
from microwaveprop.base.times import HOUR
from microwaveprop.inputs.grib.fields import (
    LEVELS,
    NUMBERED_LEVELS,
    PARAMETERS,
    Field,
    Level,
    grib1_field,
)
from microwaveprop.inputs.grib.octets import read_keys, split_sections
from microwaveprop.science.weather.hours import DEMO_MODEL

DEMO_PROCESS = 254  # unassigned in NCEP's table of generating processes (ON388, table A)
_MODELS = {
    81: "GFS",
    83: "HRRR",
    84: "NAM",
    96: "GFS",
    104: "NBM",
    105: "RAP",
    109: "RTMA",
    140: "NARR",
    DEMO_PROCESS: DEMO_MODEL,
}
_NAM_REPLACES_ETA = datetime(2005, 1, 25, tzinfo=UTC)
_DISCIPLINES = {discipline for discipline, _, _ in PARAMETERS}
_PLAIN_TEMPLATES, _WINDOW_TEMPLATES = (0, 1), (8, 11)
_MEAN_OR_SUM = (0, 1)
_GRIB1_MEAN_OR_SUM = (3, 4)
_UNIT_MINUTES = {0: 1, 1: 60, 2: 1440, 10: 180, 11: 360, 12: 720, 13: 1 / 60}  # code table 4.4
_MISSING = 1e30  # the default, 9999, is a real height
_WORTH_COMPILING_POINTS = 500_000
_MAX_POINTS = 50_000_000


class Message:
    """A view of an ecCodes handle. The caller remains responsible for releasing it."""

    def __init__(self, handle: int) -> None:
        self.handle = handle

    def integer(self, key: str) -> int:
        return int(eccodes.codes_get_long(self.handle, key))

    def real(self, key: str) -> float:
        return float(eccodes.codes_get_double(self.handle, key))

    def text(self, key: str) -> str:
        return str(eccodes.codes_get_string(self.handle, key))

    def array(self, key: str) -> Array:
        if self.integer("numberOfDataPoints") > _MAX_POINTS:
            raise BadReplyError(f"A GRIB message claims more than {_MAX_POINTS:,} points.")
        return np.asarray(eccodes.codes_get_double_array(self.handle, key))

    @cached_property
    def field(self) -> Field | None:
        """Which field this is, or None for one that we have no use for."""
        if self.integer("edition") == 1:
            summed = self.integer("timeRangeIndicator") in _GRIB1_MEAN_OR_SUM
            return grib1_field(
                self.integer("indicatorOfParameter"),
                self.integer("indicatorOfTypeOfLevel"),
                self.integer("level"),
                self.integer("P2") - self.integer("P1") if summed else 0,
            )
        discipline = self.integer("discipline")
        if discipline not in _DISCIPLINES:
            return None
        template = self.integer("productDefinitionTemplateNumber")
        if template in _WINDOW_TEMPLATES:
            if self.integer("typeOfStatisticalProcessing") not in _MEAN_OR_SUM:
                return None
        elif template not in _PLAIN_TEMPLATES:
            return None
        code = (discipline, self.integer("parameterCategory"), self.integer("parameterNumber"))
        name = PARAMETERS.get(code)
        level = LEVELS.get(self.integer("typeOfFirstFixedSurface"))
        if name is None or level is None:
            return None
        number = 0.0
        if level in NUMBERED_LEVELS:
            if self.integer("typeOfSecondFixedSurface") != 255:  # a layer, not a level
                return None
            scale = self.integer("scaleFactorOfFirstFixedSurface") + 2 * (level is Level.ISOBARIC)
            number = self.integer("scaledValueOfFirstFixedSurface") / 10 ** min(scale, 30)
        return Field(name, level, number, self._window / HOUR)

    @cached_property
    def cycle(self) -> datetime:
        year, month, day, hour, minute = map(
            self.integer, ("year", "month", "day", "hour", "minute")
        )
        return datetime(year, month, day, hour, minute, tzinfo=UTC)

    @property
    def valid_time(self) -> datetime:
        if self.integer("edition") == 1:  # NARR dates its three hours of rain by their start
            return self.cycle + self.integer("startStep") * HOUR
        start = self._duration("forecastTime", "indicatorOfUnitOfTimeRange")
        return self.cycle + start + self._window

    @property
    def model(self) -> str:
        process = self.integer("generatingProcessIdentifier")
        name = _MODELS.get(process, f"Model {process}")
        return "Eta" if name == "NAM" and self.cycle < _NAM_REPLACES_ETA else name

    def values_at(self, points: Array) -> Array:
        """Single-precision values at these positions in the message; NaN where it has none."""
        large = _WORTH_COMPILING_POINTS < self.integer("numberOfDataPoints") <= _MAX_POINTS
        packing = "dataRepresentationTemplateNumber"
        if large and self.integer("edition") == 2 and self.integer(packing) == 3:
            from microwaveprop.inputs.grib.unpack import unpack_at  # Numba is slow to load

            if (unpacked := unpack_at(self, points)) is not None:
                return unpacked
        eccodes.codes_set_double(self.handle, "missingValue", _MISSING)
        values = self.array("values").take(points).astype(np.float32)
        values[values >= np.float32(_MISSING)] = np.nan
        return values

    @property
    def grid_key(self) -> str | bytes:
        return self.text("md5GridSection")

    def data_section(self) -> memoryview:
        start, end = self.integer("offsetBeforeData"), self.integer("offsetAfterData")
        return memoryview(eccodes.codes_get_message(self.handle))[start:end]

    @cached_property
    def _window(self) -> timedelta:
        if self.integer("productDefinitionTemplateNumber") not in _WINDOW_TEMPLATES:
            return timedelta()
        return self._duration("lengthOfTimeRange", "indicatorOfUnitForTimeRange")

    def _duration(self, count_key: str, unit_key: str) -> timedelta:
        count = self.integer(count_key)
        return timedelta(minutes=count and count * _UNIT_MINUTES[self.integer(unit_key)])


class _Bytes(Message):
    """A message in memory. ecCodes opens it only for keys that `read_keys` cannot read."""

    def __init__(self, data: memoryview) -> None:
        self._data, self._sections = data, split_sections(data)
        self._keys = read_keys(data, self._sections)

    @cached_property
    def handle(self) -> int:  # type: ignore[override]
        return int(eccodes.codes_new_from_message(self._data))

    def integer(self, key: str) -> int:
        return int(self._keys[key]) if key in self._keys else super().integer(key)

    def real(self, key: str) -> float:
        return self._keys[key] if key in self._keys else super().real(key)

    @property
    def grid_key(self) -> str | bytes:
        return bytes(self._sections[3]) if self._sections else super().grid_key

    def data_section(self) -> memoryview:
        return self._sections[7][5:]


# What a damaged header or data section raises while it is read; pyproj's are RuntimeErrors.
DAMAGE = (
    eccodes.CodesInternalError,
    ArithmeticError,
    LookupError,
    RuntimeError,
    ValueError,
    struct.error,
)


@contextmanager
def open_message(data: bytes | memoryview, origin: str) -> Iterator[Message]:
    """The message that fills these bytes exactly."""
    length = int.from_bytes(data[8:16] if data[7:8] == b"\2" else data[4:7], "big")
    if data[:4] != b"GRIB" or length > len(data) or data[length - 4 : length] != b"7777":
        raise BadReplyError(f"The index of {origin} does not match the file.")
    message = None
    try:
        yield (message := _Bytes(memoryview(data)[:length]))
    except DAMAGE:
        raise BadReplyError(f"{origin} holds a damaged GRIB message.") from None
    finally:
        if message is not None and "handle" in vars(message):
            eccodes.codes_release(message.handle)
