"""WSJT-X's wsjtx.log: a table without headings, and without one's own call or locator."""

import re

from microwaveprop.inputs.readers.logs.records import (
    Records,
    Skipped,
    Unused,
    dated_record,
    note_unused,
)
from microwaveprop.inputs.readers.text import lines_of

_MOMENT = r"(\d{4}-\d\d-\d\d),(\d\d:\d\d(?::\d\d)?),"
# Early versions wrote no time of ending.
LINE = re.compile(rf"{_MOMENT}(?:{_MOMENT})?([^,\n]*),([^,\n]*),(\d+\.\d+),([^,\n]*)(.*)")
_AFTER_MODE = ("rst_sent", "rst_rcvd", "tx_pwr", "comment", "name")


def read_wsjtx(text: str, unused: Unused) -> Records:
    for number, line in enumerate(map(str.strip, lines_of(text)), 1):
        if match := LINE.fullmatch(line):
            date, time, _, time_off, call, grid, mhz, mode, rest = match.groups("")
            cells = rest.split(",")[1:]
            fields = dict(zip(_AFTER_MODE, cells, strict=False))
            fields |= {"call": call, "gridsquare": grid, "freq": f"{mhz}MHz", "mode": mode}
            fields["time_off"] = time_off
            # Commas in a comment are not quoted, so the last cell may be a name.
            if len(cells) > len(_AFTER_MODE) and cells[-1].isupper():
                fields["prop_mode"] = cells[-1]
            elif any(cells[len(_AFTER_MODE) :]):
                note_unused(unused, "NAME")
            yield dated_record(number, date, time, fields, unused)
        elif line.strip(","):
            yield Skipped(number, "it is not a line of wsjtx.log")
