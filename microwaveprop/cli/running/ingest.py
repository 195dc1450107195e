"""`ingest`: store one source's observations."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.places import parse_place
from microwaveprop.cli.common import Demo, Json, TimeOption, opened, optional_time, runtime_of
from microwaveprop.cli.display.output import print_json, say
from microwaveprop.cli.running.run import show_report
from microwaveprop.ingest.observations import ingest as ingesting

_SHOWN_REMARKS = 10


def ingest(
    source: Annotated[
        str, typer.Argument(help="rtma, asos, nexrad, raob, snmp, iemre, solar or narr")
    ],
    file: Annotated[
        Path | None,
        typer.Option(help="A saved reply or download, a station table, or the links file."),
    ] = None,
    time: TimeOption = None,
    place: Annotated[str | None, typer.Option(help="For iemre.")] = None,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    source, when = source.lower(), optional_time(time)
    if source == "narr":
        _ingest_narr(file, when, demo, as_json)
        return
    where = None if place is None else parse_place(place)
    with opened(demo) as (settings, database):
        request = ingesting.Request(settings, database, when, file, where)
        result = runtime_of(settings).ingest(source, request)
        if result.new:
            from microwaveprop.ingest.nowcast import FRESH, make_nowcast  # SciPy and ecCodes

            if source in FRESH:
                make_nowcast(database)
    if as_json:
        print_json(result)
        return
    for remarks in (result.rejected, result.notes):
        for remark in remarks[:_SHOWN_REMARKS]:
            say(remark)
        if len(remarks) > _SHOWN_REMARKS:
            say(f"And {len(remarks) - _SHOWN_REMARKS:,} more, which --json lists.")
    print(result.sentence())
    if result.details:
        print("Peak: {:g} dBZ in the cell at {:g}, {:g}.".format(*result.details.values()))


def _ingest_narr(file: Path | None, time: datetime | None, demo: bool, as_json: bool) -> None:
    from microwaveprop.ingest.cycle import run_files, run_narr  # only NARR is scored here

    with opened(demo) as (settings, database):
        if file:
            report = run_files(settings, database, [file])
        elif time:
            report = run_narr(settings, database, time)
        else:
            raise InputError("NARR ended in 2014, so give a --time or a --file.")
    show_report(report, as_json, demo, from_files=True)
