"""`signals import`, `list` and `fetch`."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from microwaveprop.base import clock
from microwaveprop.base.errors import InputError, quoted
from microwaveprop.base.geo.grid import parse_region
from microwaveprop.base.quantities import counted
from microwaveprop.base.when import parse_when
from microwaveprop.cli.common import BandOption, Demo, Json, opened, runtime_of
from microwaveprop.cli.display.output import print_outcome, say
from microwaveprop.cli.display.progress import progress
from microwaveprop.cli.display.terminal import print_records
from microwaveprop.cli.evidence import monitors
from microwaveprop.evidence.signals import wspr
from microwaveprop.evidence.signals.intake import take_in
from microwaveprop.evidence.signals.reports import PSKREPORTER, WSPR, Report, read_reports
from microwaveprop.inputs.readers.text import read_text
from microwaveprop.science.scoring.bands import parse_band
from microwaveprop.store.signals import pair_hours

app = typer.Typer(no_args_is_help=True)
app.add_typer(monitors.app, name="monitor")

_SOURCES = (PSKREPORTER, WSPR, "monitor")
_SHOWN = ("time", "band", "tx", "tx_grid", "rx", "rx_grid", "distance_km", "snr_db", "heard")
_HEADINGS = {"tx": "from", "tx_grid": "from_grid", "rx": "to", "rx_grid": "to_grid"}
_TABLE_ROWS = 100
_FROM = typer.Option("--from", metavar="TIME", help="Such as 2025-08-20 or 2025-08-20T06:00.")
_TO = typer.Option("--to", metavar="TIME", help="Up to, and not including, this time.")


def _moment(text: str) -> datetime:
    return parse_when(text) or clock.now()


@app.command("import")
def import_files(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Store saved reports: PSK Reporter's JSON lines or CSV, or wspr.live's JSON or TSV."""
    unused: set[str] = set()

    def reports() -> Iterator[Report | None]:
        for path in files:
            yield from read_reports(read_text(path), str(path), unused)

    with opened(demo) as (settings, database), database.writing() as tx:
        tally = take_in(tx, reports())
    if unused:
        say(f"Fields that are not used: {', '.join(map(quoted, sorted(unused)))}.")
    kept = f"They are kept for {counted(settings.signal_retention_days, 'day')} from now."
    summary = tally.summary() | {"unused": sorted(unused)}
    words = f"{tally.describe()} {kept}" if tally.heard and not tally.repeated else tally.describe()
    print_outcome(summary, as_json, words)


@app.command("list")
def list_hours(
    start: Annotated[str | None, _FROM] = None,
    end: Annotated[str | None, _TO] = None,
    band: BandOption = None,
    call: Annotated[str, typer.Option(help="A call sign, at either end.")] = "",
    source: Annotated[str, typer.Option(help="pskreporter, wspr or monitor.")] = "",
    heard: Annotated[bool, typer.Option("--heard", help="Leave out the silences.")] = False,
    min_km: Annotated[float | None, typer.Option(help="Only paths at least so long.")] = None,
    limit: Annotated[
        int | None,
        typer.Option(min=1, help=f"Only the newest.  [default: {_TABLE_ROWS}; all as JSON]"),
    ] = None,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """List the hours in which one station heard another, or did not."""
    if source and source not in _SOURCES:
        raise InputError(f"{quoted(source)} is not one of {', '.join(_SOURCES)}.")
    first, last = (_moment(text) if text else None for text in (start, end))
    name = parse_band(band).name if band else None
    with opened(demo) as (settings, database):
        runtime_of(settings).prepare_signals(database)
        with database.reading() as tx:
            rows = pair_hours(
                tx, first, last, name, source or None, call.upper(), heard or None, min_km
            )
    limit = limit or (len(rows) if as_json else _TABLE_ROWS)
    if len(rows) > limit:
        say(f"These are the newest {limit:,} of {len(rows):,}; --limit shows more.")
    shown = [{key: row[key] for key in (*_SHOWN, "inferred", "source")} for row in rows[-limit:]]
    if not as_json:
        shown = [{_HEADINGS.get(key, key): value for key, value in row.items()} for row in shown]
    print_records(shown, as_json, "No such pair-hours are stored.", as_rows=True)


@app.command()
def fetch(
    start: Annotated[str, _FROM],
    end: Annotated[str, _TO] = "now",
    band: Annotated[str, typer.Option("--band", "-b", help="144M, 432M or 1296M.")] = "144M",
    region: Annotated[
        str, typer.Option(help="That holds both ends: world, conus or south,west,north,east.")
    ] = "world",
    spots_only: Annotated[bool, typer.Option("--spots-only", help="Fetch no forecasts.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only give the download.")] = False,
    as_json: Json = False,
) -> None:
    """Fetch past spots from wspr.live (non-commercial use only), and what was forecast for them."""
    from microwaveprop.evidence.signals import archive  # it loads the whole forecast

    first, last = _moment(start), min(_moment(end), clock.now())
    wanted = wspr.Wanted(first, last, parse_band(band), parse_region(region))
    weather_mb = 0 if spots_only else archive.download_mb(first, last)
    say(wspr.TERMS)
    with opened(False) as (settings, database):
        if dry_run:
            spots = wspr.count_spots(settings, wanted)
            spots_mb = spots * wspr.BYTES_A_SPOT / 1e6
            sizes = {"spots": spots, "spots_mb": spots_mb, "forecasts_mb": weather_mb}
            words = (
                f"It would fetch {counted(spots, 'spot')} (about {spots_mb:,.1f} MB) "
                f"and up to {weather_mb:,.0f} MB of archived forecasts."
            )
            print_outcome(sizes | {"terms": wspr.TERMS}, as_json, words)
            return
        with progress("Spots") as advance:
            tally = wspr.fetch_spots(settings, database, wanted, advance)
        result, words = tally.summary() | {"terms": wspr.TERMS}, tally.describe()
        if not spots_only:
            say(f"The spots are stored. Their forecasts take up to {weather_mb:,.0f} MB.")
            with progress("Cycles") as advance:
                kept = archive.fetch_archived(runtime_of(settings), database, first, last, advance)
            result["forecasts"], words = kept, f"{words}\n{kept.describe()}"
    print_outcome(result, as_json, words)
