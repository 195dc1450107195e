"""The main job: model hours in, scored grids in the database out."""

from collections.abc import Callable, Sequence
from contextlib import closing, nullcontext
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import BaseModel, Field

from microwaveprop.base import clock
from microwaveprop.base.errors import (
    BadReplyError,
    InputError,
    MicrowavepropError,
    SourceError,
    TurnedAwayError,
    UnreachableError,
    UnusableSourceError,
    clause,
    sentence,
)
from microwaveprop.base.geo.grid import CONUS, Grid
from microwaveprop.base.times import HOUR, describe_leads, label, nearest_time
from microwaveprop.ingest.hour import score_model_hour, score_samples
from microwaveprop.ingest.model_columns import keep_columns
from microwaveprop.ingest.parallel import Pool, open_pool, result_of
from microwaveprop.inputs.grib.sampling import grid_places
from microwaveprop.inputs.models import MODELS
from microwaveprop.inputs.models.description import Model
from microwaveprop.inputs.models.hrrr import HRRR
from microwaveprop.inputs.readers.weights_file import load_weights
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources import narr
from microwaveprop.inputs.sources.model_files import ModelFiles
from microwaveprop.science.scoring.weights import Weights
from microwaveprop.science.weather.hours import ProfileLevels, ScoredHour
from microwaveprop.store import grids
from microwaveprop.store.database import Database
from microwaveprop.store.packed_blocks import BlockedHour

if TYPE_CHECKING:
    from microwaveprop.inputs.grib.local import HourKey, LocalFiles

Progress = Callable[[int, int], None]  # steps done, steps in all
CONUS_GRID = "the CONUS grid"


class HourReport(BaseModel):
    valid_time: datetime
    cycle: datetime
    lead_h: int
    model: str
    levels: ProfileLevels
    made_up: bool
    stored: bool
    notes: list[str]
    grids: list[str] = []  # descriptions of the grids that it was stored on


class Failure(BaseModel):
    lead_h: int | None
    reason: str
    unreachable: bool = False
    damaged: bool = False
    turned_away: bool = Field(default=False, exclude=True)
    # The pause that the service asked for.
    wait: timedelta = Field(default=timedelta(0), exclude=True)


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
    leads: Sequence[int] | None = None,
) -> RunReport:
    """Score and store some hours of one of a model's cycles, by default the newest.

    Without `leads`, a worldwide model uses the leads of its plan, and any other model uses the
    hours in the settings. An hour that fails is reported, and the others are still stored. Hours
    stored by this function are never pruned.
    """
    check_region(settings, model)
    files, levels = ModelFiles.of(settings, model), settings.levels_of(model)
    plan = settings.plan_of(model)
    leads = leads or (plan.leads if model.is_worldwide else settings.leads)
    if cycle is None:
        every = plan.every if model.is_worldwide else HOUR
        longest = model.last_long_cycle(clock.now())
        model.check_cycle(longest, leads, clock.now())
        cycle = files.newest_cycle(clock.now(), leads, levels, every)
    else:
        model.check_cycle(cycle, leads, clock.now())
        files.has(cycle, leads[0], levels)  # fails within seconds if nothing answers
    with nullcontext(pool) if pool else open_pool(settings) as workers:
        return run_hours(settings, database, workers, model, cycle, leads, True, progress)


def check_region(settings: Settings, model: Model) -> None:
    if model.is_worldwide and settings.region == "none":
        raise InputError(
            f"MICROWAVEPROP_REGION is none, which leaves {model.name} nothing to fill; set it to "
            "world, or to south,west,north,east."
        )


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
        settings.grid_of(model),
        cycle,
        settings.levels_of(model),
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
        turned_away = isinstance(error, TurnedAwayError)
        report.failures += [
            Failure(
                lead_h=n,
                reason=reason,
                unreachable=unreachable,
                turned_away=turned_away,
                wait=error.wait,
            )
            for n in left
        ]
    report.hours.sort(key=lambda hour: hour.valid_time)
    report.failures.sort(key=lambda failure: failure.lead_h or 0)
    return report


def run_files(
    settings: Settings, database: Database, paths: Sequence[Path], progress: Progress | None = None
) -> RunReport:
    """Score and store every hour in some local GRIB files."""
    from microwaveprop.inputs.grib.local import LocalFiles  # cfgrib is slow to load

    weights, files, report = load_weights(settings), LocalFiles(paths), RunReport()
    problems: list[MicrowavepropError] = list(files.problems)
    between = [key for key in files.hours if (key.valid_time - key.cycle) % HOUR]
    keys = sorted(files.hours.keys() - between)
    if between and not keys:
        problems.append(InputError(f"{files.names(between[0])} holds no whole forecast hour."))
    for done, key in enumerate(keys):
        if progress:
            progress(done, len(keys))
        try:
            hours = [_score_file(settings, files, key, grid, weights) for grid in files.grids(key)]
        except (InputError, BadReplyError) as error:
            problems.append(error)
            continue
        entries = [_publish(database, hour, by_hand=True) for hour in hours]
        entry = next((entry for entry in entries if entry.stored), entries[0])
        entry.grids = [where for each in entries for where in each.grids]
        entry.notes = list(dict.fromkeys(note for each in entries for note in each.notes))
        report.hours.append(entry)
        report.cycle = key.cycle
    if between and report.hours:
        report.hours[0].notes.append(f"Times between whole hours are left out: {len(between)}.")
    reasons = dict.fromkeys(map(sentence, problems))
    report.failures = [Failure(lead_h=None, reason=reason) for reason in reasons]
    return report


def _score_file(
    settings: Settings, files: "LocalFiles", key: "HourKey", grid: Grid, weights: Weights
) -> ScoredHour | BlockedHour:
    """Score one hour of local files on one grid.

    Off the CONUS grid, a file from a known model is read by the same rules as its downloaded hours.
    """
    places, native = grid_places(grid), settings.levels == "native"
    model = MODELS.get(key.model.lower())
    if grid == CONUS or model is None:
        return score_samples(files.read_forecast(key, places, native), grid, weights)
    mast_m = model.levels[settings.levels_of(model)].mast_m
    samples = files.read_forecast(key, places, native, mast_m, model.has_rain_rate)
    samples.humidity_over_ice = model.humidity_over_ice
    return score_samples(samples, grid, weights, model)


def run_narr(settings: Settings, database: Database, time: datetime) -> RunReport:
    """Score and store the NARR analysis nearest to a time."""
    samples = narr.read_analysis(settings, nearest_time(time, narr.STEP), grid_places(CONUS))
    hour = _publish(database, score_samples(samples, CONUS, load_weights(settings)), by_hand=True)
    return RunReport(cycle=samples.cycle, hours=[hour])


def _publish(database: Database, hour: ScoredHour | BlockedHour, by_hand: bool) -> HourReport:
    source = hour.source
    with database.writing() as tx:
        better = grids.publish(tx, hour, pinned=by_hand)
        if better is None or better.cycle != source.cycle:
            keep_columns(tx, hour)
    notes = list(source.notes)
    if better:
        notes.append(f"Kept what was stored already: {better.run_label}.")
    return HourReport(
        valid_time=source.valid_time,
        cycle=source.cycle,
        lead_h=source.lead_h,
        model=source.model,
        levels=source.levels,
        made_up=source.made_up,
        stored=better is None,
        notes=notes,
        grids=[] if better else [_describe(source.grid)],
    )


def _describe(grid: Grid) -> str:
    if grid == CONUS:
        return CONUS_GRID
    where = "the world" if grid.name == "world" else grid.extent
    return f"{where} at {grid.step_deg:g}°"
