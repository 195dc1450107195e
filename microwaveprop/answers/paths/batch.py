"""A table of paths in, a table of results out."""

import logging
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from microwaveprop.answers.paths.budget import study_path
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.stations.rig import parse_frequency_ghz
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base.errors import InputError, MicrowavepropError, quoted, sentence
from microwaveprop.base.quantities import METRES, split_datum
from microwaveprop.base.times import iso
from microwaveprop.inputs.readers.table import Row, Table
from microwaveprop.inputs.readers.text import read_text
from microwaveprop.science.scoring.bands import nearest_band
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record

log = logging.getLogger(__name__)
MAX_PATHS = 10_000
_ALIASES = {
    "a": "from,site a",
    "b": "to,site b",
    "band": "wavelength",
    "frequency": "freq",
    "obstacles": "obstacle",
    "polarization": "polarisation",
}
_RESULTS = (
    *("distance_km", "bearing_deg", "back_bearing_deg", "clearance", "grade", "k", "model"),
    *("margin_db", "verdict", "success_pct", "score", "best_time"),
    *("margin_low_db", "margin_high_db", "usual_margin_db", "mechanism"),
)
_LATER = ("reverse_margin_db", "clear_horizon_margin_db")  # last, so that no column moves
_LOSSES = ("free_space", "gas", "rain", "total")
_TEXTS = ("a", "b", "model", "polarization", "units", "tz")
_YES, _NO = ("1", "y", "yes", "true", "x"), ("0", "n", "no", "false")
_BARE = re.compile(r"[-+−\d.,’ ]+([eE][-+]?\d+)?")


def read_paths(path: Path) -> Table:
    """Any of a path's options may be a column."""
    columns = dict.fromkeys(vars(PathRequest()), "") | _ALIASES
    table = Table(read_text(path, 20_000_000), str(path), columns, ("a", "b"))
    table.refuse_doubled()
    if not 0 < len(table.rows) <= MAX_PATHS:
        raise InputError(f"{path} must list from 1 to {MAX_PATHS:,} paths.")
    if note := table.unused_note():
        log.warning("%s", note)
    return table


def request_of(row: Row, defaults: PathRequest) -> PathRequest:
    typed = {name: _value(row, name) for name in row.table.places if row.text(name)}
    if frequency := typed.pop("frequency", ""):
        band = typed.get("band", frequency)
        if len({nearest_band(parse_frequency_ghz(text)) for text in (band, frequency)}) > 1:
            raise row.error(f"the frequency {quoted(frequency)} is not in the band {quoted(band)}")
        typed["band"] = frequency
    return replace(defaults, **typed)


def run_batch(
    database: Database,
    terrain: Terrain,
    path: Path,
    defaults: PathRequest,
    progress: Callable[[int, int], None],
) -> list[Record]:
    """A row that fails gets its reason in `error`."""
    table = read_paths(path)
    blank = dict.fromkeys(
        ("frequency_ghz", *_RESULTS, *(f"{n}_db" for n in _LOSSES), "notes", "error", *_LATER)
    )
    records = []
    for done, row in enumerate(table, 1):
        record: Record = {"a": row.text("a"), "b": row.text("b"), **blank}
        try:
            result = study_path(database, terrain, request_of(row, defaults)).result()
            record |= result.model_dump(mode="json", include={*_RESULTS, *_LATER})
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
    """A filled cell as it would be typed, with what its heading says of it."""
    text = row.text(name)
    if name in _TEXTS:
        return text
    if name == "highest":
        if text.lower() not in (*_YES, *_NO):
            raise row.error(f"highest is {quoted(text)}, and must be yes or no")
        return text.lower() in _YES
    if name == "time":
        return iso(row.time(name))
    if name == "obstacles":
        return _obstacles(row)
    return _with_heading(row, name, text, row.table.headings.units[name].replace(" ", "/"))


def _obstacles(row: Row) -> str:
    units = row.table.headings.units["obstacles"].split() or ["", ""]
    pairs = []
    for pair in re.split("[,;]", row.text("obstacles")):
        where, colon, tall = pair.partition(":")
        if len(units) == 2 and all(unit in ("", *METRES) for unit in units):
            where = _with_unit(row, "obstacles", where.strip(), units[0])
            tall = _with_heading(row, "obstacles", tall, units[1])
        elif _BARE.fullmatch(where.strip()) or _BARE.fullmatch(split_datum(tall)[0]):
            raise row.error("the heading of the obstacles needs two units, such as (mi:ft)")
        else:
            tall = _with_heading(row, "obstacles", tall, "")
        pairs.append(f"{where}:{tall}" if colon else pair)
    return ",".join(pairs)


def _with_heading(row: Row, name: str, text: str, unit: str) -> str:
    """A cell's own unit and datum outrank its heading's."""
    plain, datum = split_datum(text)
    datum = datum or row.table.headings.datum(name)
    return f"{_with_unit(row, name, plain, unit)} {datum or ''}".strip()


def _with_unit(row: Row, name: str, text: str, unit: str) -> str:
    if not _BARE.fullmatch(text):
        return text
    return f"{row.number_in(text, name):.9f}".rstrip("0").removesuffix(".") + unit
