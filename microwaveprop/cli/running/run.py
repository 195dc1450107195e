"""`run`: score a cycle, or local GRIB files."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from microwaveprop.base import clock
from microwaveprop.base.errors import InputError, SourceError, UnreachableError, quoted, sentence
from microwaveprop.base.times import describe_leads, label, parse_leads
from microwaveprop.cli.common import Demo, Json, opened, optional_time, runtime_of
from microwaveprop.cli.display.output import print_json, say
from microwaveprop.cli.display.progress import progress
from microwaveprop.ingest.parallel import open_pool
from microwaveprop.inputs.models import MODELS
from microwaveprop.inputs.models.description import Model
from microwaveprop.inputs.models.hrrr import HRRR
from microwaveprop.inputs.settings import load_settings
from microwaveprop.science.weather.hours import MADE_UP, describe_levels

if TYPE_CHECKING:
    from microwaveprop.ingest.cycle import RunReport


def run(
    more_files: Annotated[list[Path] | None, typer.Argument(hidden=True, metavar="")] = None,
    model_name: Annotated[
        str | None, typer.Option("--model", metavar="|".join(MODELS), help="[default: hrrr]")
    ] = None,
    cycle: Annotated[
        str | None, typer.Option(metavar="TIME", help="Such as 2019-05-30T00.  [default: newest]")
    ] = None,
    hours: Annotated[
        str | None,
        typer.Option(
            metavar="LIST",
            help="Forecast hours, such as 0-24 or 0,3,168.  [default: 0-18; a week of GFS]",
        ),
    ] = None,
    levels: Annotated[
        str | None,
        typer.Option(
            metavar="native|pressure",
            help="Pressure levels are 40 % of the download, and miss thin ducts.",
        ),
    ] = None,
    file: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE...", help="Score local GRIB2 files of any NCEP model instead."),
    ] = None,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    if more_files and not file:
        raise InputError(f"To score {more_files[0]}, put --file before it.")
    if file and (model_name or cycle or hours or demo):
        raise InputError(
            "--file scores every hour in the files, without --model, --cycle, --hours or --demo."
        )
    if levels not in (None, "native", "pressure"):
        raise InputError("--levels is either native or pressure.")
    model, wanted, leads = _model(model_name, levels), optional_time(cycle), None
    if hours is not None and model.is_worldwide:  # The HOURS setting is for the finest model only.
        last_h = model.last_lead_h(model.last_long_cycle(clock.now()))
        leads, hours = parse_leads(hours, last_h, model.step_h), None

    with ExitStack() as stack:
        pool = None
        if not file:
            pool = stack.enter_context(open_pool(load_settings(demo, hours=hours, levels=levels)))
            pool.preload("microwaveprop.ingest.hour", "microwaveprop.inputs.grib.unpack", "pyproj")
        settings, database = stack.enter_context(opened(demo, hours=hours, levels=levels))
        # This loads while the pool's processes and the embedded database start.
        from microwaveprop.ingest.cycle import check_region, run_cycle, run_files

        if not file:
            check_region(settings, model)
            with progress("Making up weather") as advance:
                wanted = runtime_of(settings).prepare_cycle(model, wanted, advance, leads)
        with progress("Scoring hours") as advance:
            try:
                if file:
                    report = run_files(settings, database, file + (more_files or []), advance)
                else:
                    report = run_cycle(settings, database, wanted, advance, pool, model, leads)
            except UnreachableError as error:
                raise UnreachableError(
                    f"{sentence(error)[:-1]}; --demo runs on made-up weather without a network."
                ) from None
    show_report(report, as_json, demo, from_files=bool(file))


def _model(name: str | None, levels: str | None) -> Model:
    model = HRRR if name is None else MODELS.get(name.strip().lower())
    if model is None:
        raise InputError(f"{quoted(name or '')} is not a model: give {' or '.join(MODELS)}.")
    if levels and levels not in model.levels:
        raise InputError(f"{model.name} has no {levels} levels here; leave out --levels.")
    return model


def show_report(report: "RunReport", as_json: bool, demo: bool, from_files: bool) -> None:
    for note in dict.fromkeys(f"f{h.lead_h:02}: {n}" for h in report.hours for n in h.notes):
        say(note)
    if as_json:
        print_json(report)
    elif report.hours:
        _summarise(report, " --demo" if demo else "")
    if report.failures:
        if from_files:
            raise InputError(report.failure_sentence())
        raise SourceError(report.failure_sentence())


def _summarise(report: "RunReport", flag: str) -> None:
    from microwaveprop.ingest.cycle import CONUS_GRID

    runs: dict[str, list[int]] = {}
    for hour in report.hours:
        if hour.stored:
            levels = describe_levels(hour.levels)
            name = f"the {hour.model} run of {label(hour.cycle)}, on {levels}"
            if hour.grids != [CONUS_GRID]:
                name += f", for {' and for '.join(hour.grids)}"
            runs.setdefault(name, []).append(hour.lead_h)
    for name, leads in runs.items():
        count = "1 hour" if len(leads) == 1 else f"{len(leads)} hours"
        print(f"Stored {count} ({describe_leads(leads)}) of {name}.")
    if not runs:
        print("Stored nothing: every hour is there already from a better run.")
    if report.hours[0].made_up:
        print(f"{MADE_UP}.")
    if not report.failures:
        say(f"Next: microwaveprop export{flag} -o map.png, or microwaveprop conditions{flag} PLACE")
