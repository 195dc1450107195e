"""The `microwaveprop` command: its subcommands, and how failures reach the user."""

import logging
import signal
import sys
from typing import Annotated, NoReturn

import typer

from microwaveprop import __version__
from microwaveprop.cli import (
    conditions,
    contacts,
    export,
    observe,
    paths,
    research,
    run,
    service,
    sounding,
    terrain,
    watch,
)
from microwaveprop.cli.common import TAKES_PLACES
from microwaveprop.errors import InputError, MicrowavepropError, sentence
from microwaveprop.startup import tune_process

app = typer.Typer(
    help="Forecasts of when and where the amateur microwave bands will open.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command()(service.up)
app.command()(service.serve)
app.command()(service.work)
app.command()(service.status)
app.command()(service.doctor)
app.command()(run.run)
app.command(context_settings=TAKES_PLACES)(conditions.conditions)
app.command()(export.export)
app.command(context_settings=TAKES_PLACES)(paths.path)
app.command(context_settings=TAKES_PLACES)(paths.scatter)
app.command(context_settings=TAKES_PLACES)(paths.coverage)
app.add_typer(watch.app, name="watch")
app.add_typer(terrain.app, name="terrain")
app.command()(observe.ingest)
app.command(context_settings=TAKES_PLACES)(observe.observations)
app.command()(observe.nowcast)
app.command()(observe.links)
app.add_typer(contacts.app, name="contacts")
app.command()(research.backtest)
app.command()(research.recalibrate)
app.command()(sounding.sounding)
app.command()(sounding.verify)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"microwaveprop {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Exit with 0 on success, 2 for bad input and 1 for any other failure."""
    tune_process()
    logging.basicConfig(level=logging.WARNING, format="%(message)s")
    # Leave as on Ctrl-C, so that the embedded database is stopped too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        app(arguments, prog_name="microwaveprop")
    except MicrowavepropError as error:
        _fail(sentence(error), 2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        subject = f"{error.filename}: " if error.filename else ""
        _fail(sentence(f"{subject}{error.strerror or error}"), 1)


def _fail(message: str, status: int) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(status)
