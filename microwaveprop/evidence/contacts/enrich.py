"""Gathers the weather of contacts and of their baseline times. Every step is saved as it ends."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from itertools import takewhile

from pydantic import BaseModel

from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base import clock
from microwaveprop.base.errors import MicrowavepropError, SourceError, UnusableSourceError, sentence
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.evidence.contacts import gathering
from microwaveprop.evidence.contacts.columns import model_columns
from microwaveprop.ingest.observations.daily import ingest_solar
from microwaveprop.ingest.observations.ingest import Request
from microwaveprop.ingest.parallel import open_pool, result_of
from microwaveprop.inputs.sources import narr
from microwaveprop.store import contacts
from microwaveprop.store.contacts import ROLES, Need, Slots
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record

MODEL, RADAR = Slots("model", HOUR), Slots("nexrad", 30 * MINUTE)
ASOS, RAOB, IEMRE = Slots("asos", HOUR), Slots("raob", 12 * HOUR), Slots("iemre", HOUR)
_SETTLED = 8 * HOUR  # before then, a gap in an archive may still be filled
_EVER, _ANYWHERE = datetime(1940, 1, 1, tzinfo=UTC), (-180, -90, 180, 90)
_MOST_FAILURES = 3


@dataclass(frozen=True)
class _Source:
    name: str
    slots: Slots
    roles: Sequence[str]
    span: tuple[datetime, datetime | None]
    bounds: tuple[float, float, float, float]
    mb: float  # the approximate download for one time
    # None for the models, which are fetched in the process pool.
    gather: Callable[[Request, Need], gathering.Found] | None = None


_NARR_ENDS, _OWN = narr.LAST + HOUR / 2, ROLES[:1]
_RADAR_BEGINS = datetime(2010, 11, 14, tzinfo=UTC)
_SOURCES = (
    _Source("narr", MODEL, ROLES, (narr.FIRST, _NARR_ENDS), (-170, 10, -50, 75), 15),
    _Source("hrrr", MODEL, ROLES, (_NARR_ENDS, None), (-134, 21, -61, 53), 460),
    _Source(
        "nexrad", RADAR, ROLES, (_RADAR_BEGINS, None), (-125, 25, -66, 50), 2, gathering.radar_boxes
    ),
    _Source("asos", ASOS, _OWN, (_EVER, None), _ANYWHERE, 0.05, gathering.surface_reports),
    _Source(
        "raob", RAOB, _OWN, (_EVER, None), (-170, 10, -50, 75), 2.6, gathering.sounding_figures
    ),
    _Source(
        "iemre",
        IEMRE,
        _OWN,
        (_EVER, None),
        (CONUS.west, CONUS.south, CONUS.east, CONUS.north),
        0.05,
        gathering.reanalysis,
    ),
)


class Step(BaseModel):
    source: str
    pending: int  # how many times are still to fetch; for terrain, how many paths
    download_mb: float | None  # an estimate
    done: int = 0
    gaps: int = 0
    error: str | None = None


class Enrichment:
    """Finds out what the contacts lack when it is created, and fetches that in `run`."""

    def __init__(self, database: Database, terrain: Terrain, by_hand: bool = True) -> None:
        self.database, self.terrain, self.settings = database, terrain, terrain.settings
        self._request, self._by_hand = Request(self.settings, database, by_hand=False), by_hand
        used, settled = self.settings.allows, clock.now() - _SETTLED
        with database.writing() as tx:
            contacts.refresh_statistics(tx)
            self._needs = {
                s.name: contacts.needs(
                    tx, s.slots, s.roles, (s.span[0], s.span[1] or settled), s.bounds
                )
                for s in _SOURCES
                if used(s.name)
            }
            self._paths = contacts.without_path(tx, "terrain")
            self._days = [day for day in contacts.days_without_solar(tx) if day < settled.date()]
        self.steps = {
            s.name: Step(source=s.name, pending=len(needs), download_mb=round(len(needs) * s.mb, 1))
            for s in _SOURCES
            if (needs := self._needs.get(s.name)) is not None
        }
        if used("solar"):
            self.steps["solar"] = Step(
                source="solar", pending=bool(self._days), download_mb=5.5 if self._days else 0
            )
        self.steps["terrain"] = Step(source="terrain", pending=len(self._paths), download_mb=None)

    def run(
        self,
        progress: Callable[[int, int], None] = lambda done, total: None,
        may_spend: Callable[[float], bool] = lambda mb: True,
    ) -> list[Step]:
        """Fetch from each source in turn. If one fails, the others still run.

        `may_spend` is asked before each download.
        """
        total, done = sum(step.pending for step in self.steps.values()), 0
        for name, step in self.steps.items():
            try:
                for found in self._work(name, may_spend) if step.pending else ():
                    step.done, step.gaps, done = step.done + 1, step.gaps + (not found), done + 1
                    progress(done, total)
            except MicrowavepropError as error:
                step.error = sentence(error)
        return list(self.steps.values())

    def _work(self, name: str, may_spend: Callable[[float], bool]) -> Iterator[bool]:
        """Do one source's work, and yield for each finished piece whether it found anything."""
        if name == "solar" and may_spend(self.steps[name].download_mb or 0):
            ingest_solar(replace(self._request, time=_EVER))
            yield True
        for contact in self._paths if name == "terrain" else ():
            if not may_spend(0):
                return
            before = self.terrain.downloaded_mb
            figures = gathering.terrain_figures(self.terrain, contact)
            with self.database.writing() as tx:
                contacts.save_path(tx, contact["id"], name, figures)
            yield figures is not None
            if not may_spend(self.terrain.downloaded_mb - before):
                return
        if source := next((source for source in _SOURCES if source.name == name), None):
            affordable = takewhile(lambda _: may_spend(source.mb), self._needs[name])
            for found in self._gather(source, affordable):
                # Refund it: an absent hour downloaded nothing.
                if not found and source.slots is MODEL:
                    may_spend(-source.mb)
                yield found

    def _gather(self, source: _Source, needs: Iterator[Need]) -> Iterator[bool]:
        failures = 0
        with closing(self._results(source, needs)) as results:
            for need, result in results:
                try:
                    found = result()
                except SourceError as error:  # nothing is stored, so the next run tries again
                    self.steps[source.name].error, failures = sentence(error), failures + 1
                    if isinstance(error, UnusableSourceError) or failures >= _MOST_FAILURES:
                        return
                    continue
                failures, key = 0, {"source": source.slots.source, "time": need.time}
                points = zip(need.lats, need.lons, found, strict=True)
                with self.database.writing() as tx:
                    contacts.save_points(
                        tx, (key | {"lat": y, "lon": x} | row for y, x, row in points)
                    )
                yield any(row["data"] for row in found)

    def _results(
        self, source: _Source, needs: Iterator[Need]
    ) -> Generator[tuple[Need, Callable[[], list[Record]]], None, None]:
        if gather := source.gather:

            def here(need: Need) -> list[Record]:
                return [{"data": data} for data in gather(self._request, need)]

            yield from ((need, partial(here, need)) for need in needs)
            return
        # In the background one process is enough, and it leaves the rest of the machine to the
        # forecast.
        settings = (
            self.settings if self._by_hand else self.settings.model_copy(update={"processes": 1})
        )
        with (
            open_pool(settings) as pool,
            closing(pool.each(partial(model_columns, settings.for_workers()), needs)) as each,
        ):
            yield from ((need, partial(result_of, future)) for need, future in each)
