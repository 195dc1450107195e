"""The main job: model hours in, scored grids in the database out."""

from collections.abc import Callable, Sequence
from contextlib import closing, nullcontext
from datetime import datetime
from functools import partial
from pathlib import Path

from pydantic import BaseModel

from microwaveprop import clock
from microwaveprop.errors import (
    BadReplyError,
    InputError,
    MicrowavepropError,
    SourceError,
    UnreachableError,
    UnusableSourceError,
    clause,
    sentence,
)
from microwaveprop.forecast.hour import score_model_hour, score_samples
from microwaveprop.forecast.parallel import Pool, open_pool, result_of
from microwaveprop.forecast.verification import keep_columns
from microwaveprop.geo.grid import CONUS
from microwaveprop.grib.sampling import grid_places
from microwaveprop.models.description import Model
from microwaveprop.models.hrrr import HRRR
from microwaveprop.readers.weights_file import load_weights
from microwaveprop.settings import Settings
from microwaveprop.sources import narr
from microwaveprop.sources.model_files import ModelFiles
from microwaveprop.store import grids
from microwaveprop.store.database import Database
from microwaveprop.times import describe_leads, label, nearest_time
from microwaveprop.weather.hours import ProfileLevels, ScoredHour

Progress = Callable[[int, int], None]  # steps done, steps in all


class HourReport(BaseModel):
    valid_time: datetime
    cycle: datetime
    lead_h: int
    model: str
    levels: ProfileLevels
    made_up: bool
    stored: bool
    notes: list[str]


class Failure(BaseModel):
    lead_h: int | None
    reason: str
    unreachable: bool = False
    damaged: bool = False


class RunReport(BaseModel):
    cycle: datetime | None = None
    hours: list[HourReport] = []
    failures: list[Failure] = []

    def failure_sentence(self) -> str:
        """Everything that went wrong, in one sentence."""
        first = self.failures[0]
        leads = [failure.lead_h for failure in self.failures if failure.lead_h is not None]
        if not leads or self.cycle is None:
            return sentence("; ".join(f.reason.removesuffix(".") for f in self.failures))
        kept = f" (the other {len(self.hours)} are stored)" if self.hours else ""
        return (
            f"Could not get {describe_leads(leads)} of the {label(self.cycle)} cycle{kept}: "
            f"{clause(first.reason)}."
        )


def run_cycle(
    settings: Settings,
    database: Database,
    cycle: datetime | None = None,
    progress: Progress | None = None,
    pool: Pool | None = None,
    model: Model = HRRR,
) -> RunReport:
    """Score and store the settings' hours of one of a model's cycles, by default the newest.

    An hour that fails is reported and costs no other. These hours are never pruned.
    """
    files, leads = ModelFiles.of(settings, model), settings.leads
    if cycle is None:
        cycle = files.newest_cycle(clock.now(), leads, settings.levels)
    else:
        model.check_cycle(cycle, leads, clock.now())
        files.has(cycle, leads[0], settings.levels)  # fails within seconds if nothing answers
    with nullcontext(pool) if pool else open_pool(settings) as workers:
        return run_hours(settings, database, workers, model, cycle, leads, True, progress)


def run_hours(
    settings: Settings,
    database: Database,
    pool: Pool,
    model: Model,
    cycle: datetime,
    leads: Sequence[int],
    by_hand: bool,
    progress: Progress | None = None,
) -> RunReport:
    """Score these hours in this order, and publish each as it is ready."""
    report, left = RunReport(cycle=cycle), list(leads)
    work = partial(
        score_model_hour,
        ModelFiles.of(settings, model),
        cycle,
        settings.levels,
        load_weights(settings),
    )
    if progress:
        progress(0, len(leads))
    try:
        with closing(pool.each(work, leads)) as finished:
            for lead_h, future in finished:
                try:
                    report.hours.append(_publish(database, result_of(future), by_hand))
                except UnusableSourceError:
                    raise
                except SourceError as error:
                    damaged = isinstance(error, BadReplyError)
                    report.failures.append(
                        Failure(lead_h=lead_h, reason=sentence(error), damaged=damaged)
                    )
                left.remove(lead_h)
                if progress:
                    progress(len(leads) - len(left), len(leads))
    except UnusableSourceError as error:
        reason = sentence(error)
        unreachable = isinstance(error, UnreachableError)
        report.failures += [Failure(lead_h=n, reason=reason, unreachable=unreachable) for n in left]
    report.hours.sort(key=lambda hour: hour.valid_time)
    report.failures.sort(key=lambda failure: failure.lead_h or 0)
    return report


def run_files(
    settings: Settings, database: Database, paths: Sequence[Path], progress: Progress | None = None
) -> RunReport:
    """Score and store every hour in some local GRIB files."""
    from microwaveprop.grib.local import LocalFiles  # cfgrib is slow to load

    weights, files, report = load_weights(settings), LocalFiles(paths), RunReport()
    problems: list[MicrowavepropError] = list(files.problems)
    for done, key in enumerate(sorted(files.hours)):
        if progress:
            progress(done, len(files.hours))
        try:
            samples = files.read_forecast(key, grid_places(CONUS), settings.levels == "native")
            hour = score_samples(samples, CONUS, weights)
        except (InputError, BadReplyError) as error:
            problems.append(error)
            continue
        report.hours.append(_publish(database, hour, by_hand=True))
        report.cycle = key.cycle
    reasons = dict.fromkeys(map(sentence, problems))
    report.failures = [Failure(lead_h=None, reason=reason) for reason in reasons]
    return report


def run_narr(settings: Settings, database: Database, time: datetime) -> RunReport:
    """Score and store the NARR analysis nearest to a time."""
    samples = narr.read_analysis(settings, nearest_time(time, narr.STEP), grid_places(CONUS))
    hour = _publish(database, score_samples(samples, CONUS, load_weights(settings)), by_hand=True)
    return RunReport(cycle=samples.cycle, hours=[hour])


def _publish(database: Database, hour: ScoredHour, by_hand: bool) -> HourReport:
    source = hour.source
    with database.writing() as tx:
        better = grids.publish(tx, hour, pinned=by_hand)
        if better is None or better.cycle != source.cycle:
            keep_columns(tx, hour)
    notes = [f"Kept what was stored already: {better.run_label}."] if better else source.notes
    return HourReport(
        valid_time=source.valid_time,
        cycle=source.cycle,
        lead_h=source.lead_h,
        model=source.model,
        levels=source.levels,
        made_up=source.made_up,
        stored=better is None,
        notes=list(notes),
    )
