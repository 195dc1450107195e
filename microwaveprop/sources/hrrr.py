"""NOAA's High-Resolution Rapid Refresh: its files, its timetable, and one hour's fields."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from typing import get_args

from microwaveprop.arrays import Array
from microwaveprop.errors import (
    BadReplyError,
    InputError,
    NotPublishedError,
    SourceError,
    UnusableSourceError,
    clause,
)
from microwaveprop.grib import fields, selection
from microwaveprop.grib.fields import HOURLY_RAIN, Field, Level
from microwaveprop.grib.index import Index
from microwaveprop.grib.remote import RemoteGrib
from microwaveprop.grib.samples import Samples, sea_level_field
from microwaveprop.grib.sampling import Places
from microwaveprop.settings import Levels, Settings
from microwaveprop.times import HOUR, MINUTE, floor_time, label
from microwaveprop.transport.base import Transport, within
from microwaveprop.transport.opening import open_transport

ARCHIVE_START = datetime(2014, 7, 30, 18, tzinfo=UTC)
_PRODUCTS = {"native": "nat", "pressure": "prs"}
_CYCLES_SEARCHED = 24
_PATIENCE_S = 10
_ALWAYS_THERE = (fields.WIND_U, fields.WIND_V, fields.CLOUD, fields.PWAT)


def file_key(cycle: datetime, lead_h: int, levels: Levels) -> str:
    return f"hrrr.{cycle:%Y%m%d}/conus/hrrr.t{cycle:%H}z.wrf{_PRODUCTS[levels]}f{lead_h:02}.grib2"


def last_lead_h(cycle: datetime) -> int:
    """The furthest hour that a cycle can have. Before December 2020 some stop sooner."""
    return 18 if cycle.hour % 6 else 48


def usual_arrival(cycle: datetime, lead_h: int) -> datetime:
    """f00 is published about 52 minutes after the cycle's time, f18 at 77 and f48 at 110."""
    return cycle + (52 + 1.4 * lead_h) * MINUTE


def recent_cycles(now: datetime) -> list[datetime]:
    return [floor_time(now) - age * HOUR for age in range(_CYCLES_SEARCHED + 1)]


def check_cycle(cycle: datetime, now: datetime) -> None:
    if cycle != floor_time(cycle):
        raise InputError(f"HRRR runs on the hour, so there is no cycle at {label(cycle)}.")
    if not ARCHIVE_START <= cycle <= now:
        when = "lies in the future" if cycle > now else "is before HRRR's archive begins, in 2014"
        raise InputError(f"The cycle {label(cycle)} {when}.")


@dataclass(frozen=True)
class Hrrr:
    """The source's address. It is all that a worker process needs, and it pickles."""

    url: str
    s3_endpoint_url: str | None = None

    @classmethod
    def of(cls, settings: Settings) -> "Hrrr":
        return cls(settings.hrrr_url, settings.s3_endpoint_url)

    @property
    def transport(self) -> Transport:
        return open_transport(self.url, self.s3_endpoint_url)

    def file(self, cycle: datetime, lead_h: int, levels: Levels) -> RemoteGrib:
        key = file_key(cycle, lead_h, levels)
        return RemoteGrib(self.transport, key, cycle, cycle + lead_h * HOUR)

    def has(self, cycle: datetime, lead_h: int, levels: Levels) -> bool:
        index_key = self.file(cycle, lead_h, levels).index_key
        return within(_PATIENCE_S, self.transport.name, partial(self.transport.exists, index_key))

    def is_published(self, cycle: datetime, lead_h: int, levels: Levels) -> bool:
        """Whether the hour can be had on these levels, or on the pressure levels in their place."""
        return self.has(cycle, lead_h, levels) or (
            levels == "native" and self.has(cycle, lead_h, "pressure")
        )

    def newest_cycle(self, now: datetime, leads: Sequence[int], levels: Levels) -> datetime:
        """The newest cycle that has these hours. One still arriving gives way to the one before."""
        begun = []
        for cycle in recent_cycles(now):
            if last_lead_h(cycle) >= max(leads) and self.is_published(cycle, min(leads), levels):
                if self.has(cycle, max(leads), levels):
                    return cycle
                begun.append(cycle)
                if len(begun) == 2:
                    break
        if not begun:
            raise self.nothing_recent("; name an older one with --cycle")
        whole = (cycle for cycle in begun if self.is_published(cycle, max(leads), levels))
        return next(whole, begun[0])

    def nothing_recent(self, advice: str = "") -> NotPublishedError:
        span = f"the last {_CYCLES_SEARCHED} hours"
        return NotPublishedError(f"{self.transport.name} has no HRRR cycle from {span}{advice}.")

    def read_hour(self, cycle: datetime, lead_h: int, levels: Levels, places: Places) -> Samples:
        """One hour's fields. Native levels that fail give way to pressure levels, with a note."""
        try:
            return self.read_product(cycle, lead_h, levels, places)
        except UnusableSourceError:
            raise
        except SourceError as native_error:
            if levels == "pressure":
                raise
            try:
                samples = self.read_product(cycle, lead_h, "pressure", places)
            except NotPublishedError:
                raise native_error from None
            samples.notes.append(
                f"Pressure levels stand in for native ones, so thin ducts are missed: "
                f"{clause(native_error)}."
            )
            return samples

    def read_product(
        self,
        cycle: datetime,
        lead_h: int,
        levels: Levels,
        places: Places,
        choose_levels: Callable[[Index], list[Field]] | None = None,
    ) -> Samples:
        file = self.file(cycle, lead_h, levels)

        def choose(index: Index) -> list[Field]:
            aloft = (choose_levels or _FORECAST_LEVELS[levels])(index)
            lacking = selection.lacks_surface(index)
            if lacking or len({field.number for field in aloft}) < 2:
                raise BadReplyError(f"{file.index_key} lists no {lacking or f'{levels} levels'}.")
            if levels == "native" and (gap := selection.gap_in_hybrid_levels(index)):
                raise BadReplyError(f"{file.index_key} lists level {gap} only in part.")
            return selection.surface_fields(index) + aloft

        samples = file.read(choose, places)
        self._complete(samples, lead_h, levels, places)
        if lead_h == 0:  # an analysis has accumulated no rain yet
            rain = self._borrow(samples, cycle - HOUR, 1, HOURLY_RAIN, levels, places)
            samples.values |= {} if rain is None else {HOURLY_RAIN: rain}
        if pressure := sea_level_field(samples.values):
            earlier = (cycle, lead_h - 3) if lead_h >= 3 else (samples.valid_time - 3 * HOUR, 0)
            samples.earlier_sea_level_pa = self._borrow(samples, *earlier, pressure, levels, places)
        return samples

    def _complete(self, samples: Samples, lead_h: int, levels: Levels, places: Places) -> None:
        """An index may be cut short. What it lacks is sought in the other file, or else noted."""
        expected = [*_ALWAYS_THERE, *([HOURLY_RAIN] if lead_h else [])]
        if not sea_level_field(samples.values):
            expected.append(fields.SEA_LEVEL_PRESSURES[0])
        for field in (field for field in expected if field not in samples.values):
            found = self._borrow(samples, samples.cycle, lead_h, field, levels, places)
            if found is None:
                samples.notes.append(f"The model's files lack {field}.")
            else:
                samples.values[field] = found

    def _borrow(
        self,
        samples: Samples,
        cycle: datetime,
        lead_h: int,
        field: Field,
        levels: Levels,
        places: Places,
    ) -> Array | None:
        """One surface field of another hour, from either of its files; the score can do without."""
        for product in dict.fromkeys((levels, *get_args(Levels))):
            try:
                file = self.file(cycle, lead_h, product)
                other = file.read(lambda index: index.keys() & {field}, places)
            except UnusableSourceError:
                raise
            except SourceError:
                continue
            return other.values[field] if other.sampling is samples.sampling else None
        return None


_FORECAST_LEVELS: dict[str, Callable[[Index], list[Field]]] = {
    "native": partial(selection.level_fields, level=Level.HYBRID, numbers=selection.NATIVE_LEVELS),
    "pressure": partial(
        selection.level_fields,
        level=Level.ISOBARIC,
        numbers=selection.PRESSURE_LEVELS_HPA,
        winds=False,
    ),
}
