"""Records as CSV."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

_COORDINATES = re.compile(r"[-+]?[\d.]+(, ?[-+]?[\d.]+)?")


def write_csv(records: Sequence[Mapping[str, Any]]) -> bytes:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(records[0] if records else ())
    writer.writerows(map(_inert, record.values()) for record in records)
    return buffer.getvalue().encode()


def _inert(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula is marked as text."""
    runs = isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@")
    return f"'{value}" if runs and not _COORDINATES.fullmatch(value) else value
