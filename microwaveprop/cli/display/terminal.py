"""Tables and bars for a terminal."""

import sys
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Column, Table

from microwaveprop.cli.display.headings import heading_of
from microwaveprop.cli.display.output import print_json

_WIDTH_IN_A_PIPE = 120


def console(stderr: bool = False) -> Console:
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _WIDTH_IN_A_PIPE
    # Without markup, users' own text cannot be taken for a style.
    return Console(stderr=stderr, width=width, markup=False, highlight=False, emoji=False)


def table(*headings: str) -> Table:
    """A plain table. A heading that starts with > is aligned to the right."""
    columns = (
        Column(text.lstrip(">"), justify="right" if text[:1] == ">" else "left", overflow="fold")
        for text in headings
    )
    return Table(
        *columns, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 1, 0, 0)
    )


def shown(value: Any) -> str:
    """A value in a table."""
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{round(value, _decimals(value)):g}"
    if isinstance(value, list | tuple):
        return " ".join(map(shown, value))
    return "-" if value is None else str(value)


def print_records(
    records: Sequence[dict[str, Any]], as_json: bool, if_none: str = "", as_rows: bool = False
) -> None:
    """Print a table with a row for each record. A single record gets a row for each field."""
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
            rows.add_row(heading_of(name), shown(value))
    else:
        rows = table(*(_heading(name, value) for name, value in records[0].items()))
        for record in records:
            rows.add_row(*map(shown, record.values()))
    console().print(rows)


def _heading(name: str, value: Any) -> str:
    words = heading_of(name)
    return words if isinstance(value, str) else f">{words}"


def _decimals(value: float) -> int:
    if abs(value) < 1:
        return 3
    return 2 if abs(value) < 100 else 1
