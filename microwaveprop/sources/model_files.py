"""A model's files at their source: which are there, and one hour's fields."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from microwaveprop.arrays import Array
from microwaveprop.errors import (
    BadReplyError,
    NotPublishedError,
    SourceError,
    UnusableSourceError,
    clause,
)
from microwaveprop.grib import fields, selection
from microwaveprop.grib.fields import HOURLY_RAIN, Field
from microwaveprop.grib.index import Index
from microwaveprop.grib.remote import RemoteGrib
from microwaveprop.grib.samples import Samples, sea_level_field
from microwaveprop.grib.sampling import Places
from microwaveprop.models.description import Levels, Model
from microwaveprop.settings import Settings
from microwaveprop.times import HOUR
from microwaveprop.transport.base import Transport, within
from microwaveprop.transport.opening import open_transport

_PATIENCE_S = 10


@dataclass(frozen=True)
class ModelFiles:
    """A model and its address. It is all that a worker process needs, and it pickles."""

    model: Model
    url: str
    s3_endpoint_url: str | None = None

    @classmethod
    def of(cls, settings: Settings, model: Model) -> "ModelFiles":
        return cls(model, settings.url_of(model), settings.s3_endpoint_url)

    @property
    def transport(self) -> Transport:
        return open_transport(self.url, self.s3_endpoint_url)

    def file(self, cycle: datetime, lead_h: int, levels: Levels) -> RemoteGrib:
        key = self.model.file_key(cycle, lead_h, levels)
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
        for cycle in self.model.recent_cycles(now):
            if self.model.last_lead_h(cycle) >= max(leads) and self.is_published(
                cycle, min(leads), levels
            ):
                if self.has(cycle, max(leads), levels):
                    return cycle
                begun.append(cycle)
                if len(begun) == 2:
                    break
        if not begun:
            raise self.nothing_recent(now, "; name an older one with --cycle")
        whole = (cycle for cycle in begun if self.is_published(cycle, max(leads), levels))
        return next(whole, begun[0])

    def nothing_recent(self, now: datetime, advice: str = "") -> NotPublishedError:
        cycles = self.model.recent_cycles(now)
        span = f"the last {(cycles[0] - cycles[-1]) // HOUR} hours"
        return NotPublishedError(
            f"{self.transport.name} has no {self.model.name} cycle from {span}{advice}."
        )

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
        numbers: Collection[float] | None = None,
    ) -> Samples:
        """`numbers` chooses other levels than those of a forecast."""
        file, kind = self.file(cycle, lead_h, levels), self.model.levels[levels]

        def choose(index: Index) -> list[Field]:
            aloft = selection.level_fields(index, kind.level, numbers or kind.numbers, kind.winds)
            lacking = selection.lacks_surface(index)
            if lacking or len({field.number for field in aloft}) < 2:
                raise BadReplyError(f"{file.index_key} lists no {lacking or f'{levels} levels'}.")
            if levels == "native" and (gap := selection.gap_in_hybrid_levels(index, kind.numbers)):
                raise BadReplyError(f"{file.index_key} lists level {gap} only in part.")
            return selection.surface_fields(index) + aloft

        samples = file.read(choose, places)
        self._complete(samples, lead_h, levels, places)
        if lead_h == 0:  # an analysis has accumulated no rain yet
            rain = self._borrow(samples, cycle - HOUR, 1, HOURLY_RAIN, levels, places)
            if rain is not None:
                samples.values[HOURLY_RAIN] = rain
        if pressure := sea_level_field(samples.values):
            earlier = (cycle, lead_h - 3) if lead_h >= 3 else (samples.valid_time - 3 * HOUR, 0)
            samples.earlier_sea_level_pa = self._borrow(samples, *earlier, pressure, levels, places)
        return samples

    def _complete(self, samples: Samples, lead_h: int, levels: Levels, places: Places) -> None:
        """An index may be cut short. What it lacks is sought in the other file, or else noted."""
        expected = [field for field in self.model.fields if field.window_h <= lead_h]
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
        for product in dict.fromkeys((levels, *self.model.levels)):
            try:
                file = self.file(cycle, lead_h, product)
                other = file.read(lambda index: index.keys() & {field}, places)
            except UnusableSourceError:
                raise
            except SourceError:
                continue
            return other.values[field] if other.sampling is samples.sampling else None
        return None
