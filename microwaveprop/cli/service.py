"""`up`, `serve`, `work`, `status` and `doctor`."""

import logging
import time
from typing import Annotated

import typer

from microwaveprop.cli.common import Demo, Json, console, opened, print_json, print_records, table
from microwaveprop.errors import MicrowavepropError

Host = Annotated[str | None, typer.Option(help="The address to listen on.  [default: 127.0.0.1]")]
Port = Annotated[int | None, typer.Option(min=0, max=65535, help="[default: 8000]")]


def up(host: Host = None, port: Port = None, demo: Demo = False) -> None:
    """Run the database, the workers and the map until Ctrl-C."""
    _serve(host, port, demo, with_workers=True)


def serve(host: Host = None, port: Port = None, demo: Demo = False) -> None:
    """Serve the map and the API, without the workers."""
    _serve(host, port, demo, with_workers=False)


def work(
    demo: Demo = False, supervised: Annotated[bool, typer.Option(hidden=True)] = False
) -> None:
    """Run the scheduled workers, without the map."""
    from microwaveprop.cli.processes import run_workers

    _log_as_a_service()
    with opened(demo) as (settings, database):
        run_workers(settings, database, supervised)


def _serve(host: str | None, port: int | None, demo: bool, with_workers: bool) -> None:
    from contextlib import nullcontext, suppress

    from microwaveprop.assembly import open_runtime
    from microwaveprop.cli.processes import supervised_workers
    from microwaveprop.weather.hours import MADE_UP
    from microwaveprop.web.server import address_of, listen, serve_until_stopped

    _log_as_a_service()
    with (
        suppress(KeyboardInterrupt),
        opened(demo, host=host, port=port) as (settings, database),
        listen(settings.host, settings.port) as listener,
        supervised_workers(demo) if with_workers else nullcontext(),
    ):
        label = f" ({MADE_UP.lower()})" if settings.demo else ""
        greeting = f"microwaveprop is at {address_of(listener)}{label}. Ctrl-C stops it."
        serve_until_stopped(open_runtime(settings), database, listener, greeting)


def _log_as_a_service() -> None:
    logging.Formatter.converter = time.gmtime
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%dT%H:%M:%SZ", force=True)
    logging.getLogger("microwaveprop").setLevel(logging.INFO)


def status(
    check: Annotated[bool, typer.Option("--check", help="Fail unless the workers run.")] = False,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Show how fresh the forecast is, and each source's last success and last error."""
    from microwaveprop.cli.band_table import show_origin
    from microwaveprop.forecast.status import read_status
    from microwaveprop.times import describe_age, label

    with opened(demo) as (settings, database):
        result = read_status(settings, database, settings.demo)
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


def doctor(demo: Demo = False, as_json: Json = False) -> None:
    """Check the installation, and each configured source with one small request."""
    from microwaveprop.forecast.doctor import examine
    from microwaveprop.settings import load_settings

    settings = load_settings(demo)
    findings = examine(settings, not settings.demo)
    print_records([finding.model_dump() for finding in findings], as_json)
    if failed := [finding.check for finding in findings if finding.state == "failed"]:
        raise MicrowavepropError(f"These checks failed: {', '.join(failed)}.")
