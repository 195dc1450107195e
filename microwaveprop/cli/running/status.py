"""`status`: the forecast's age, and how each source fares."""

from typing import Annotated

import typer
from rich.table import Table

from microwaveprop.base.errors import MicrowavepropError
from microwaveprop.base.times import describe_age, label
from microwaveprop.cli.common import Demo, Json, is_made_up, opened
from microwaveprop.cli.display.band_table import show_origin
from microwaveprop.cli.display.output import print_json
from microwaveprop.cli.display.terminal import console, table
from microwaveprop.service.status import read_status
from microwaveprop.service.traffic import describe_bytes
from microwaveprop.store.downloads import Downloaded


def status(
    check: Annotated[bool, typer.Option("--check", help="Fail unless the workers run.")] = False,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    with opened(demo) as (settings, database):
        result = read_status(settings, database, is_made_up(settings))
    if check and not result.workers_running:
        raise MicrowavepropError("No worker has run in the last three minutes.")
    if as_json:
        print_json(result)
        return
    out = console()
    if result.present:
        first, last = result.hours[0].valid_time, result.hours[-1].valid_time
        out.print(f"Stored hours: {len(result.hours)}, from {label(first)} to {label(last)}")
        show_origin(out, result.present)
        for run in result.runs:
            words = f"Newest {run.model} run: {label(run.cycle)}, {run.cycle_age_h:g} h old"
            out.print(f"{words} (stale)" if run.stale else words)
    else:
        out.print("No forecast is stored yet.")
    if not result.workers_running:
        out.print("The workers are not running.", style="yellow")
    rows = table("Job", "State", "Last success", ">Age", "Last error")
    for job in result.sources:
        rows.add_row(
            job.source,
            job.state,
            label(job.last_success) if job.last_success else "-",
            describe_age(result.time - job.last_success) if job.last_success else "-",
            f"{job.last_error_time:%b %d %H:%MZ}: {job.last_error}" if job.last_error else "-",
        )
    out.print()
    out.print(rows)
    for job in result.sources:
        if job.next_try:
            out.print(f"The next try of {job.source} is at {job.next_try:%b %d %H:%MZ}.")
    if result.downloads:
        out.print()
        out.print(_downloads(result.downloads))


def _downloads(sources: list[Downloaded]) -> Table:
    rows = table("Downloaded from", ">Last 24 hours", ">In all")
    together = Downloaded(
        "all sources",
        sum(each.last_24h_bytes for each in sources),
        sum(each.total_bytes for each in sources),
    )
    for each in (*sources, together):
        rows.add_row(each.source, *map(describe_bytes, (each.last_24h_bytes, each.total_bytes)))
    return rows
