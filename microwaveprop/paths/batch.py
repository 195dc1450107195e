"""A table of paths in, a table of results out."""

import logging
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from microwaveprop.errors import InputError, MicrowavepropError, quoted, sentence
from microwaveprop.paths.budget import study_path
from microwaveprop.paths.request import PathRequest
from microwaveprop.paths.terrain import Terrain
from microwaveprop.readers.table import Row, Table
from microwaveprop.readers.text import read_text
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record
from microwaveprop.times import iso

log = logging.getLogger(__name__)
MAX_PATHS = 10_000
_ALIASES = {
    "a": "from,site a",
    "b": "to,site b",
    "band": "frequency,freq",
    "polarization": "polarisation",
}
_RESULTS = (
    *("distance_km", "bearing_deg", "back_bearing_deg", "clearance", "grade", "k", "model"),
    *("margin_db", "verdict", "success_pct", "score", "best_time"),
    *("margin_low_db", "margin_high_db", "usual_margin_db", "mechanism"),
)
_LOSSES = ("free_space", "gas", "rain", "total")
_TEXTS = ("a", "b", "model", "polarization", "obstacles", "units")


def run_batch(
    database: Database,
    terrain: Terrain,
    path: Path,
    defaults: PathRequest,
    progress: Callable[[int, int], None],
) -> list[Record]:
    """Any of a path's options may be a column. A row that fails gets its reason in `error`."""
    columns = dict.fromkeys(vars(defaults), "") | _ALIASES
    table = Table(read_text(path, 20_000_000), str(path), columns, ("a", "b"))
    if not 0 < len(table.rows) <= MAX_PATHS:
        raise InputError(f"{path} must list from 1 to {MAX_PATHS:,} paths.")
    if unused := table.headings.unused:
        log.warning("These columns of %s are not used: %s.", path, ", ".join(map(quoted, unused)))
    blank = dict.fromkeys(
        ("frequency_ghz", *_RESULTS, *(f"{n}_db" for n in _LOSSES), "notes", "error")
    )
    records = []
    for done, row in enumerate(table, 1):
        record: Record = {"a": row.text("a"), "b": row.text("b"), **blank}
        try:
            typed = {name: value for name in table.places if (value := _value(row, name))}
            result = study_path(database, terrain, replace(defaults, **typed)).result()
            record |= result.model_dump(mode="json", include=set(_RESULTS))
            record |= {f"{name}_db": result.loss_db[name] for name in _LOSSES}
            label = ["Made-up demo data."] if result.made_up else []
            notes = " ".join(label + result.notes)
            record |= {"frequency_ghz": result.radio.frequency_ghz, "notes": notes}
        except MicrowavepropError as error:
            record["error"] = sentence(error)
        records.append(record)
        progress(done, len(table.rows))
    return records


def _value(row: Row, name: str) -> Any:
    text = row.text(name)
    if name == "highest":
        return text.lower() in ("1", "y", "yes", "true", "x")
    if not text or name in _TEXTS:
        return text
    if name == "time":
        return iso(row.time(name))
    bare = re.fullmatch(r"[-+−\d.,’ ]+([eE][-+]?\d+)?", text)
    unit = row.table.headings.units[name].replace(" ", "/")
    return f"{row.required_number(name):.9f}{unit}" if bare else text
