"""A model's files at their source: which are there, and one hour's fields."""

import zlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import (
    BadReplyError,
    NotPublishedError,
    SourceError,
    UnusableSourceError,
    clause,
)
from microwaveprop.base.times import HOUR, floor_time
from microwaveprop.inputs.grib import fields, selection
from microwaveprop.inputs.grib.fields import HOURLY_RAIN, Field
from microwaveprop.inputs.grib.heights import derived_heights
from microwaveprop.inputs.grib.index import Index
from microwaveprop.inputs.grib.levels import drop_impossible
from microwaveprop.inputs.grib.remote import RemoteGrib
from microwaveprop.inputs.grib.samples import Samples, sea_level_field
from microwaveprop.inputs.grib.sampling import Places
from microwaveprop.inputs.models.description import Levels, Model
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.field_cache import kept_or_fetched
from microwaveprop.inputs.transport.base import Transport, within
from microwaveprop.inputs.transport.opening import open_transport

_PATIENCE_S = 10


@dataclass(frozen=True)
class ModelFiles:
    """A model and its address. It is all that a worker process needs, and it pickles."""

    model: Model
    url: str
    s3_endpoint_url: str | None = None
    cache: Path | None = None  # the folder for what need not be fetched with every hour
    winds: bool = True  # aloft, in a forecast

    @classmethod
    def of(cls, settings: Settings, model: Model) -> "ModelFiles":
        return cls(
            replace(model, key=settings.key_of(model)),
            settings.url_of(model),
            settings.s3_endpoint_url,
            settings.home / "model-cache",
            settings.plan_of(model).winds,
        )

    @property
    def transport(self) -> Transport:
        return open_transport(self.url, self.s3_endpoint_url, source=self.model.source)

    def file(self, cycle: datetime, lead_h: int, levels: Levels, name: str = "") -> RemoteGrib:
        key = self.model.file_key(cycle, lead_h, levels, name)
        return RemoteGrib(self.transport, key, cycle, cycle + lead_h * HOUR)

    def has(self, cycle: datetime, lead_h: int, levels: Levels, name: str = "") -> bool:
        index_key = self.file(cycle, lead_h, levels, name).index_key
        return within(_PATIENCE_S, self.transport.name, partial(self.transport.exists, index_key))

    def is_published(self, cycle: datetime, lead_h: int, levels: Levels) -> bool:
        """Whether the hour can be had on these levels, or on the pressure levels in their place."""
        return self.has(cycle, lead_h, levels) or (
            levels == "native" and self.has(cycle, lead_h, "pressure")
        )

    def newest_cycle(
        self, now: datetime, leads: Sequence[int], levels: Levels, every: timedelta = HOUR
    ) -> datetime:
        """The newest cycle that has these hours.

        If it is still arriving, the one before is used.
        """
        begun = []
        for cycle in self.model.recent_cycles(now):
            if cycle != floor_time(cycle, every):
                continue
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
        """One hour's fields. If the native levels fail, pressure levels are used, with a note."""
        try:
            return self.read_product(cycle, lead_h, levels, places, lean=True)
        except UnusableSourceError:
            raise
        except SourceError as native_error:
            if levels == "pressure":
                raise
            try:
                samples = self.read_product(cycle, lead_h, "pressure", places, lean=True)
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
        lean: bool = False,
    ) -> Samples:
        """Read one hour on one kind of levels.

        `numbers` chooses other levels than a forecast uses. With `lean`, fields that can be
        derived, cached or done without are not downloaded.
        """
        model, file = self.model, self.file(cycle, lead_h, levels)
        kind = model.levels[levels]
        winds = kind.winds and (self.winds or not lean)
        static: list[Field] = []
        heights: list[Field] = []

        def choose(index: Index) -> list[Field]:
            derived = lean and {fields.ELEVATION, fields.SURFACE_PRESSURE} <= index.keys()
            listed = levels == "native" or not derived
            aloft = selection.level_fields(
                index, kind.level, numbers or kind.numbers, winds, listed
            )
            self._check_listed(file, levels, {field.number for field in aloft})
            surface = selection.surface_fields(index, model.has_rain_rate)
            static[:] = [field for field in surface if lean and field in model.static]
            if derived and kind.coordinate:
                heights[:] = [field for field in aloft if field.name == "HGT"]
            wanted = surface + selection.mast_fields(index, kind.mast_m) + aloft
            return [field for field in wanted if field not in static + heights]

        samples = file.read(choose, places)
        samples.humidity_over_ice = model.humidity_over_ice
        if static:
            self._add_static(samples, file, static, places)
        self._add_supplement(samples, lead_h, levels, places)
        drop_impossible(samples)
        heights = [f for f in heights if Field("TMP", f.level, f.number) in samples.values]
        if heights and kind.coordinate:
            samples.values |= derived_heights(samples.values, heights, kind.coordinate)
        self._complete(samples, lead_h, levels, places)
        if lead_h == 0 and HOURLY_RAIN in model.fields:  # an analysis has no accumulated rain
            rain = self._borrow(samples, cycle - HOUR, 1, HOURLY_RAIN, levels, places)
            if rain is not None:
                samples.values[HOURLY_RAIN] = rain
        if pressure := sea_level_field(samples.values):
            earlier = samples.valid_time - 3 * HOUR
            its_cycle = min(cycle, floor_time(earlier, model.every))
            samples.earlier_sea_level_pa = self._borrow(
                samples, its_cycle, (earlier - its_cycle) // HOUR, pressure, levels, places
            )
        return samples

    def _check_listed(self, file: RemoteGrib, levels: Levels, listed: set[float]) -> None:
        kind, lacking = self.model.levels[levels], selection.lacks_surface(file.index)
        if lacking or len(listed) < 2:
            raise BadReplyError(f"{file.index_key} lists no {lacking or f'{levels} levels'}.")
        gap: float | None = None
        if levels == "native":
            gap = selection.gap_in_hybrid_levels(file.index, kind.numbers)
        elif kind.supplement:
            gap = max(set(kind.numbers) - listed - set(kind.supplement.numbers), default=None)
        if gap:
            raise BadReplyError(f"{file.index_key} lists level {gap} only in part.")

    def _add_static(
        self, samples: Samples, file: RemoteGrib, static: list[Field], places: Places
    ) -> None:
        """Add the fields that never change, from the cache if an earlier hour put them there."""
        origin = f"{self.url} {self.s3_endpoint_url} {self.model.key} {static}"
        name = f"{self.model.source}-{zlib.crc32(origin.encode()):08x}"

        def fetch() -> Array:
            found = _more_of(samples, file, static, places)
            return np.stack([found[field] for field in static])

        rows = kept_or_fetched(self.cache, name, samples, len(static), fetch)
        samples.values.update(zip(static, rows, strict=True))

    def _add_supplement(
        self, samples: Samples, lead_h: int, levels: Levels, places: Places
    ) -> None:
        """Add the levels that are in a second file. If that fails, the hour gets a note."""
        kind = self.model.levels[levels]
        if kind.mast_m and not selection.mast_fields(samples.values, kind.mast_m):
            samples.notes.append(f"The model's files lack the level at {kind.mast_m:g} m.")
        if kind.supplement is None:
            return
        present = selection.complete_levels(samples.values, kind.level, heights=False)
        numbers = set(kind.supplement.numbers) - set(present)
        if not numbers:
            return
        heights = bool(selection.complete_levels(samples.values, kind.level))
        file = self.file(samples.cycle, lead_h, levels, kind.supplement.file)
        try:
            wanted = selection.level_fields(file.index, kind.level, numbers, kind.winds, heights)
            if lacking := numbers - {field.number for field in wanted}:
                raise BadReplyError(f"{file.index_key} lists level {max(lacking)} only in part.")
            samples.values |= _more_of(samples, file, wanted, places)
        except SourceError as error:
            samples.notes.append(
                f"Without the {len(numbers)} levels of {kind.supplement.file}, more ducts are "
                f"missed: {clause(error)}."
            )

    def _complete(self, samples: Samples, lead_h: int, levels: Levels, places: Places) -> None:
        """Look in the hour's other file for surface fields that the index lacked, or add a note.

        An index may have been cut short.
        """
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
        """One surface field of the given hour, from either of its files.

        Returns None if neither has it, since the score can do without.
        """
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


def _more_of(
    samples: Samples, file: RemoteGrib, wanted: Collection[Field], places: Places
) -> dict[Field, Array]:
    """All of these fields, at the samples' own points."""
    more = file.read(lambda index: index.keys() & wanted, places)
    if more.sampling is not samples.sampling or len(more.values) < len(wanted):
        raise BadReplyError(f"{file.key} lacks fields of its hour, or has them on another grid.")
    return more.values
