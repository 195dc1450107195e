"""Fetches past forecasts for regular paths from GFS's archive."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime

import numpy as np
from pydantic import BaseModel

from microwaveprop.base import clock
from microwaveprop.base.errors import InputError
from microwaveprop.base.times import HOUR, floor_time
from microwaveprop.evidence.signals.keeping import LEADS_H, Due, RegularPath, regular_paths
from microwaveprop.ingest.cycle import Progress, run_hours
from microwaveprop.ingest.parallel import open_pool
from microwaveprop.inputs.models.gfs import GFS
from microwaveprop.inputs.settings import Settings
from microwaveprop.runtime import Runtime
from microwaveprop.store import grids, path_forecasts
from microwaveprop.store.database import Database

_ARRIVED_AFTER = 6 * HOUR  # a cycle counts as issued once all of it has been published


class Archived(BaseModel):
    paths: int
    hours: int = 0  # model hours that were fetched
    forecasts: int = 0
    without_terrain: int = 0  # how many of those forecasts have no margin
    problems: list[str] = []

    def describe(self) -> str:
        if not self.paths:
            return "No path was heard regularly in that time, so no forecast was fetched."
        words = [f"Kept {self.forecasts:,} archived forecasts for {self.paths} regular paths."]
        if self.without_terrain:
            words.append(f"{self.without_terrain:,} have no margin, for want of terrain.")
        if self.problems:
            words.append(f"{self.problems[-1]} Cycles with gaps: {len(self.problems)}.")
            words.append("The same command fetches only what is missing.")
        return " ".join(words)


def download_mb(start: datetime, end: datetime) -> float:
    """An upper bound on the download of model hours for this period, not counting terrain."""
    hours = sum(map(len, _by_cycle(start, end).values()))
    return hours * GFS.plans["normal"].hour_mb["pressure"]


def fetch_archived(
    runtime: Runtime,
    database: Database,
    start: datetime,
    end: datetime,
    progress: Progress | None = None,
) -> Archived:
    """Fetch and store the archived forecasts for this period.

    Rows are stored after each cycle, and rows that are stored already are not fetched again.
    """
    paths = regular_paths(runtime, database, start, end)
    report = Archived(paths=len(paths))
    if not paths:
        return report
    if start < GFS.archive_start + max(LEADS_H) * HOUR:
        report.problems.append(f"GFS's archive begins on {GFS.archive_start:%Y-%m-%d}.")
    settings = runtime.settings.model_copy(update={"region": _box_around(paths)})
    cycles = _by_cycle(start, end)
    with _scratch_database(settings, database) as scratch, open_pool(settings) as pool:
        for done, (cycle, due) in enumerate(cycles.items()):
            if progress:
                progress(done, len(cycles))
            with database.reading() as tx:
                kept = path_forecasts.read(tx, [each.time for each in due])
            lacking = {path: path.lacking(due, kept) for path in paths}
            leads = {(each.time - cycle) // HOUR for own in lacking.values() for each in own}
            if not leads:
                continue
            with scratch.writing() as tx:
                grids.prune(tx, clock.now())
            scratch.vacuum()
            run = run_hours(settings, scratch, pool, GFS, cycle, sorted(leads), by_hand=False)
            rows = [row for path, own in lacking.items() for row in path.forecasts(scratch, own)]
            with database.writing() as tx:
                report.forecasts += path_forecasts.keep(tx, rows)
            report.hours += len(run.hours)
            report.without_terrain += sum(row["margin_db"] is None for row in rows)
            if run.failures:
                report.problems.append(run.failure_sentence())
            if any(failure.unreachable or failure.turned_away for failure in run.failures):
                report.problems[-1] += " No later cycle was tried."
                break
    return report


def _by_cycle(start: datetime, end: datetime) -> dict[datetime, list[Due]]:
    """The forecasts for every sixth hour from `start` to `end`, at each lead, grouped by cycle."""
    cycles: dict[datetime, list[Due]] = {}
    time = floor_time(start, GFS.every)
    while time < min(end, clock.now()):
        for lead_h in LEADS_H:
            issued = time - lead_h * HOUR
            cycle = issued - _ARRIVED_AFTER
            if time >= start and cycle >= GFS.archive_start:
                cycles.setdefault(cycle, []).append(Due(time, lead_h, issued))
        time += GFS.every
    return dict(sorted(cycles.items()))


def _box_around(paths: Sequence[RegularPath]) -> str:
    lat, lon = np.concatenate([(path.lat, path.lon) for path in paths], axis=1)
    if np.ptp(lon) > 180 or np.abs(lon).max() > 178 or np.abs(lat).max() > 88:
        return "world"
    edges = (lat.min() - 1, lon.min() - 1, lat.max() + 1, lon.max() + 1)
    return ",".join(f"{edge:.0f}" for edge in edges)


@contextmanager
def _scratch_database(settings: Settings, database: Database) -> Iterator[Database]:
    """A temporary database for the archived hours.

    In the main one they would mix with the live forecast, and its newer cycles would replace them.
    """
    # The name is fixed, so that the next run clears what a killed run left.
    folder = settings.home / "archive-scratch"
    with database.exclusive("archive") as alone:
        if not alone:
            raise InputError("Archived forecasts are being fetched already; wait for that to end.")
        scratch = Database(settings.model_copy(update={"home": folder, "database_url": None}))
        try:
            yield scratch
        finally:
            scratch.release()
            shutil.rmtree(folder, ignore_errors=True)
