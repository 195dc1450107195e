"""Reception reports as PSK Reporter and wspr.live write them."""

import csv
import io
import json
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.locator import tidy_locator
from microwaveprop.base.times import parse_time
from microwaveprop.science.scoring.bands import Band, band_at, try_band

PSKREPORTER, WSPR = "pskreporter", "wspr"
WSPR_COLUMNS = ("time", "band", "frequency", "tx_sign", "tx_loc", "rx_sign", "rx_loc", "snr")
# Each form's names for the time, band, frequency, two calls with their locators, SNR and mode.
_FORMS = (
    (PSKREPORTER, ("t", "b", "f", "sc", "sl", "rc", "rl", "rp", "md")),
    (PSKREPORTER, ("t", "band", "freq_hz", "tx", "tx_loc", "rx", "rx_loc", "snr", "mode")),
    (WSPR, WSPR_COLUMNS),
)
# The columns of wspr.live's `SELECT *` when saved without a header, keyed by their number.
_FIRST = "id time band rx_sign rx_lat rx_lon rx_loc tx_sign tx_lat tx_lon tx_loc distance azimuth"
_UNHEADED = {
    18: f"{_FIRST} frequency power snr drift code".split(),
    20: f"{_FIRST} rx_azimuth frequency power snr drift version code".split(),
}
_named_band = lru_cache(256)(try_band)


@dataclass(frozen=True, slots=True)
class Report:
    source: str
    time: datetime
    band: Band | None
    frequency_hz: float | None
    tx: str
    tx_grid: str
    rx: str
    rx_grid: str
    snr_db: float
    mode: str


def parse_message(line: str | bytes) -> Report | None:
    """A message of the MQTT feed, or None if it cannot be read."""
    return _report(_json(line), set())


def read_reports(text: str, name: str, unused: set[str]) -> Iterator[Report | None]:
    """Yield each row's report, or None if it cannot be read.

    The names of fields that are not needed are added to `unused`.
    """
    known = False
    try:
        rows = _rows(text.strip())
        for row in rows:
            known = known or _form(row) is not None
            yield _report(row, unused)
    except csv.Error:
        known = False
    if not known and rows != []:
        raise InputError(
            f"{name} is not PSK Reporter's JSON lines or CSV, nor a whole reply of wspr.live "
            "in JSON or TSV."
        )


def _rows(text: str) -> list[Any] | Iterator[Any]:
    whole = _json(text)
    if isinstance(whole, dict):
        whole = whole.get("data", [whole])
    if isinstance(whole, list):
        return whole
    if "{" in text[:2000]:  # `mosquitto_sub -v` puts the topic before each message
        lines = (line for line in text.split("\n") if line.strip())
        return (_json(line[line.find("{") :]) for line in lines)
    first = text.partition("\n")[0]
    table = io.StringIO(text, newline="")
    if "\t" not in first:
        return csv.DictReader(table)
    heading = _UNHEADED.get(first.count("\t") + 1) if first[0].isdigit() else None
    return csv.DictReader(table, heading, delimiter="\t", quoting=csv.QUOTE_NONE)


def _json(text: str | bytes) -> Any:
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    return None


def _form(row: Any) -> tuple[str, tuple[str, ...]] | None:
    if not isinstance(row, Mapping):
        return None
    return next(((source, names) for source, names in _FORMS if names[3] in row), None)


def _report(row: Any, unused: set[str]) -> Report | None:
    if not (form := _form(row)):
        return None
    source, names = form
    unused.update(name for name in row if name and name not in names)
    time, band, hertz, tx, tx_grid, rx, rx_grid, snr, *mode = (row.get(name) for name in names)
    try:
        # wspr.live's band is in whole megahertz, so its 10 is not 10 GHz.
        named = band_at(float(band) / 1000) if source == WSPR else _named_band(_text(band))
        report = Report(
            source=source,
            time=_time(time),
            band=named,
            frequency_hz=float(hertz) if hertz else None,
            tx=_text(tx).replace(".", "/"),
            tx_grid=tidy_locator(_text(tx_grid)),
            rx=_text(rx).replace(".", "/"),
            rx_grid=tidy_locator(_text(rx_grid)),
            snr_db=float(snr),
            mode=_text(mode[0]) if mode else "WSPR",
        )
    except (TypeError, ValueError, OverflowError, OSError):
        return None
    return report if math.isfinite(report.snr_db) else None


def _text(value: object) -> str:
    return "" if value is None else str(value).strip().upper()


def _time(value: Any) -> datetime:
    if isinstance(value, str) and "-" in value:
        return parse_time(value)
    return datetime.fromtimestamp(int(float(value)), UTC)
