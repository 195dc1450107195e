"""Options and output that the commands share."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any

import typer

from microwaveprop.times import parse_time

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table

    from microwaveprop.settings import Settings
    from microwaveprop.store.database import Database

Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Demo = Annotated[bool, typer.Option("--demo", help="Use the made-up demo data; needs no network.")]
BandOption = Annotated[
    str | None, typer.Option("--band", "-b", metavar="BAND", help="Such as 10G, 1296 or 3cm.")
]
TimeOption = Annotated[
    str | None,
    typer.Option("--time", "-t", metavar="TIME", help="ISO 8601, UTC by default.  [default: now]"),
]
PLACE_HELP = "A locator such as EM12ov, or a latitude and longitude such as 33.93,-118.40."
TAKES_PLACES = {"ignore_unknown_options": True}  # so that -33.9,151.2 is not read as an option
_WIDTH_IN_A_PIPE = 120


def optional_time(text: str | None) -> datetime | None:
    return None if text is None else parse_time(text)


@contextmanager
def opened(demo: bool, **overrides: Any) -> Iterator[tuple["Settings", "Database"]]:
    from microwaveprop.settings import load_settings

    settings = load_settings(demo, **overrides)
    if not settings.database_url:
        from microwaveprop.store.embedded import start_early

        start_early(settings.home)
    from microwaveprop.store.database import Database

    with Database(settings) as database:
        if settings.demo:
            say("These are made-up demo data.")
        yield settings, database


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _WIDTH_IN_A_PIPE
    # Without markup, users' own text cannot be taken for a style.
    return Console(stderr=stderr, width=width, markup=False, highlight=False, emoji=False)


def table(*headings: str) -> "Table":
    """A plain table. A heading that starts with > is aligned to the right."""
    from rich import box
    from rich.table import Column, Table

    columns = (
        Column(text.lstrip(">"), justify="right" if text[:1] == ">" else "left", overflow="fold")
        for text in headings
    )
    return Table(
        *columns, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 1, 0, 0)
    )


def say(message: str) -> None:
    """Progress and remarks, which never mix with the result."""
    print(message, file=sys.stderr, flush=True)


def print_json(result: object) -> None:
    from pydantic_core import to_jsonable_python

    print(json.dumps(to_jsonable_python(result, inf_nan_mode="null"), indent=2))


def print_outcome(result: object, as_json: bool, words: str) -> None:
    if as_json:
        print_json(result)
    else:
        print(words)


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a line now and then in a log."""
    if not sys.stderr.isatty():

        def log(done: int, total: int) -> None:
            if done and (done == total or done % max(total // 20, 1) == 0):
                say(f"{description}: {done} of {total}")

        yield log
        return
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console(stderr=True), transient=True) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def shown(value: Any) -> str:
    """A value in a table."""
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{round(value, 3 if abs(value) < 1 else 2 if abs(value) < 100 else 1):g}"
    if isinstance(value, list | tuple):
        return " ".join(map(shown, value))
    return "-" if value is None else str(value)


def print_records(
    records: Sequence[dict[str, Any]], as_json: bool, if_none: str = "", as_rows: bool = False
) -> None:
    """A table with a row for each record; a lone record runs down the page."""
    if as_json:
        print_json(records)
        return
    if not records:
        print(if_none)
        return
    if len(records) == 1 and not as_rows:
        rows = table("", "")
        rows.show_header = False
        for name, value in records[0].items():
            rows.add_row(name, shown(value))
    else:
        rows = table(
            *(
                ">" * (not isinstance(v, str)) + name.replace("_", " ")
                for name, v in records[0].items()
            )
        )
        for record in records:
            rows.add_row(*map(shown, record.values()))
    console().print(rows)
