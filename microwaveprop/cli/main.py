"""The `microwaveprop` command: its subcommands, and how failures reach the user."""

import logging
import signal
import sys
from typing import Annotated, NoReturn

import typer

from microwaveprop import __version__
from microwaveprop.base.errors import InputError, MicrowavepropError, sentence
from microwaveprop.base.startup import tune_process
from microwaveprop.cli.commands import LazyGroup
from microwaveprop.cli.display.encoding import tolerate_any_terminal

app = typer.Typer(
    cls=LazyGroup,
    help="Forecasts of when and where the amateur microwave bands will open.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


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
    tolerate_any_terminal()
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
