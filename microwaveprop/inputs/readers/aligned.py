"""Tables aligned with spaces, where only the positions of a row's cells show which is blank."""

import re
from itertools import pairwise

_CELL = re.compile(r"\S+")
_NUMBERS = re.compile(r"\s*[-+]?\d[\d.,]*(?:[-/:]\d\S*)?\s|\s*\w+\s+[-+]?\d")
Span = tuple[int, int]


def fill_blanks(text: str, width: int) -> tuple[str, list[int]]:
    """The text with NA in each blank cell, and the lines whose cells could not be placed.

    Those lines stay as they are. `width` is the number of columns.
    """
    lines = text.split("\n")
    rows = {
        at: [cell.span() for cell in _CELL.finditer(line)]
        for at, line in enumerate(lines)
        if _NUMBERS.match(line)
    }
    columns = _columns([spans for spans in rows.values() if len(spans) == width])
    if not columns:  # no row is full, so take the columns' positions from the headings
        worded = ([cell.span() for cell in _CELL.finditer(line)] for line in lines)
        columns = next((spans for spans in worded if len(spans) == width), [])
    spaced = any("  " in lines[at].strip() for at in rows)
    unplaced = []
    for at, spans in rows.items():
        if len(spans) >= width:
            continue
        cells = {_place(span, columns): lines[at][slice(*span)] for span in spans}
        if spaced and None not in cells and len(cells) == len(spans):
            lines[at] = " ".join(cells.get(column, "NA") for column in range(width))
        else:
            unplaced.append(at + 1)
    return "\n".join(lines), unplaced


def _columns(full_rows: list[list[Span]]) -> list[Span]:
    """Where each column starts and ends, or nothing if they run into each other."""
    columns = [
        (min(start for start, _ in spans), max(end for _, end in spans))
        for spans in zip(*full_rows, strict=True)
    ]
    return columns if all(left[1] <= right[0] for left, right in pairwise(columns)) else []


def _place(cell: Span, columns: list[Span]) -> int | None:
    touched = [at for at, (start, end) in enumerate(columns) if start < cell[1] and cell[0] < end]
    return touched[0] if len(touched) == 1 else None
