"""`ingest`, `observations`, `nowcast` and `links`."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from microwaveprop.cli.common import (
    PLACE_HELP,
    Demo,
    Json,
    TimeOption,
    opened,
    optional_time,
    print_json,
    print_records,
    say,
)
from microwaveprop.errors import InputError

_SHOWN_REJECTIONS = 10


def ingest(
    source: Annotated[
        str, typer.Argument(help="rtma, asos, nexrad, raob, snmp, iemre, solar or narr")
    ],
    file: Annotated[
        Path | None, typer.Option(help="A saved reply, a station table, or the links file.")
    ] = None,
    time: TimeOption = None,
    place: Annotated[str | None, typer.Option(help="For iemre.")] = None,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Store one source's observations: the newest, those of a time, or a file's."""
    from microwaveprop.geo.places import parse_place
    from microwaveprop.observations import ingest as ingesting

    source, when = source.lower(), optional_time(time)
    if source == "narr":
        _ingest_narr(file, when, demo, as_json)
        return
    where = None if place is None else parse_place(place)
    with opened(demo) as (settings, database):
        from microwaveprop.assembly import open_runtime

        request = ingesting.Request(settings, database, when, file, where)
        result = open_runtime(settings).ingest(source, request)
        if result.new:
            from microwaveprop.forecast.nowcast import FRESH, make_nowcast

            if source in FRESH:
                make_nowcast(database)
    if as_json:
        print_json(result)
        return
    for reason in result.rejected[:_SHOWN_REJECTIONS]:
        say(reason)
    print(result.sentence())
    if result.details:
        print("Peak: {:g} dBZ in the cell at {:g}, {:g}.".format(*result.details.values()))


def _ingest_narr(file: Path | None, time: datetime | None, demo: bool, as_json: bool) -> None:
    from microwaveprop.cli.run import show_report
    from microwaveprop.forecast.cycle import run_files, run_narr

    with opened(demo) as (settings, database):
        if file:
            report = run_files(settings, database, [file])
        elif time:
            report = run_narr(settings, database, time)
        else:
            raise InputError("NARR ended in 2014, so give a --time or a --file.")
    show_report(report, as_json, demo, from_files=True)


def observations(
    source: Annotated[str, typer.Argument(help="rtma, asos, nexrad, raob, iemre or solar")],
    place: Annotated[list[str] | None, typer.Argument(metavar="PLACE", help=PLACE_HELP)] = None,
    time: TimeOption = None,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Show the stored observations of a source at a place."""
    from microwaveprop.geo.places import parse_place
    from microwaveprop.observations.lookup import look_up

    where, when = parse_place(" ".join(place)) if place else None, optional_time(time)
    with opened(demo) as (_, database):
        print_records(look_up(database, source.lower(), where, when), as_json)


def nowcast(time: TimeOption = None, demo: Demo = False, as_json: Json = False) -> None:
    """Rescore the present with the fresh observations, as the workers do."""
    from microwaveprop.forecast.nowcast import make_nowcast

    when = optional_time(time)
    with opened(demo) as (_, database):
        used = make_nowcast(database, when)
    print_records(
        list(map(vars, used)), as_json, "There is no model hour, or nothing fresh for it."
    )


def links(demo: Demo = False, as_json: Json = False) -> None:
    """Show each commercial link's level, baseline, fade and line-of-sight score."""
    from microwaveprop.forecast.links import scored_links

    hidden = None if as_json else {"lat", "lon", "tx_dbm", "baseline_samples"}
    with opened(demo) as (_, database):
        found = [link.model_dump(exclude=hidden) for link in scored_links(database)]
    print_records(found, as_json, "No link has been polled in the last seven days.")
