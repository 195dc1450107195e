"""The contest formats, Cabrillo and EDI, whose header applies to every record."""

import re

from microwaveprop.base.geo.locator import is_locator
from microwaveprop.inputs.readers.logs.records import (
    Logged,
    Records,
    Skipped,
    Unused,
    dated_record,
    note_unused,
    unless_short_wave,
)
from microwaveprop.inputs.readers.text import lines_of

_REPORT = re.compile(r"[-+]?\d+|5NN|[1-5][1-9][AS]")
_AURORAL = re.compile(r"[1-5][1-9]A", re.IGNORECASE)
_CATEGORIES = ("CATEGORY", "CATEGORY-OPERATOR", "CATEGORY-TRANSMITTER", "CATEGORY-STATION")
_CABRILLO_READ = ("START-OF-LOG", "CONTEST", "GRID-LOCATOR", *_CATEGORIES)
_EDI_READ = ("tname", "pcall", "pwwlo", "pband", "psect")
_EDI_MODES = dict(enumerate(("", "SSB", "CW", "SSB", "CW", "AM", "FM", "RTTY", "SSTV", "ATV")))


def _marks(contest: str, category: str, reports: list[str]) -> dict[str, str]:
    return {
        "contest_id": contest,
        "swl": "Y" if re.search(r"(?i)\bSWL\b", category) else "",
        "eme": "Y" if re.search(r"(?i)\bEME\b", category) else "",
        "prop_mode": "aurora" if any(map(_AURORAL.fullmatch, reports)) else "",
    }


def read_cabrillo(text: str, unused: Unused) -> Records:
    header, ended = dict[str, str](), False
    for number, line in enumerate(lines_of(text), 1):
        tag, _, rest = (part.strip() for part in line.upper().partition(":"))
        if tag == "START-OF-LOG":
            header, ended = {}, False
        elif tag == "END-OF-LOG":
            ended = True
        elif tag == "X-QSO":
            yield Skipped(number, "the log itself marks it as not to be counted")
        elif tag == "QSO" and ended:
            yield Skipped(number, "it comes after END-OF-LOG")
        elif tag == "QSO":
            yield _cabrillo_record(number, rest.split(maxsplit=30), header, unused)
        elif tag in _CABRILLO_READ:
            header[tag] = rest[:200]
        elif rest and not ended and re.fullmatch(r"[A-Z-]{1,40}", tag):
            note_unused(unused, tag)


def _cabrillo_record(
    line: int, words: list[str], header: dict[str, str], unused: Unused
) -> Logged | Skipped:
    # Some contests put a report or a serial number between a call and its grid.
    reports = [word for word in words[4:] if _REPORT.fullmatch(word)]
    exchange = [word for word in words[4:] if word not in reports]
    if len(exchange) == 3 and not is_locator(exchange[1]) and is_locator(exchange[2]):
        exchange.insert(1, header.get("GRID-LOCATOR", ""))
    if len(exchange) < 4:
        return Skipped(line, "it lacks one of the two calls and two grids")
    if reports:
        note_unused(unused, "reports and serial numbers")
    if exchange[4:]:
        note_unused(unused, "words after the second locator")
    names = ("station_callsign", "my_gridsquare", "call", "gridsquare")
    fields = dict(zip(names, exchange, strict=False))
    fields |= {"band": unless_short_wave(words[0]), "mode": words[1]}
    category = " ".join(header.get(tag, "") for tag in _CATEGORIES)
    fields |= _marks(header.get("CONTEST", ""), category, reports)
    return dated_record(line, words[2], words[3], fields, unused)


def read_edi(text: str, unused: Unused) -> Records:
    header, in_records = dict[str, str](), False
    for number, line in enumerate(map(str.strip, lines_of(text)), 1):
        if line.startswith("["):
            in_records = line.lower().startswith("[qsorecords")
            header = {} if line.lower().startswith("[reg1test") else header
        elif not in_records:
            key, _, value = (part.strip() for part in line.partition("="))
            if key.lower() in _EDI_READ:
                header.setdefault(key.lower(), value[:200])
            elif value and re.fullmatch(r"\w{5}", key):
                note_unused(unused, key)
        elif line.strip(";"):
            date, time, call, mode, *rest = line.split(";", 15) + [""] * 10
            if any(rest[:5] + rest[6:]):
                note_unused(unused, "reports, serial numbers and points")
            fields = {
                "band": header.get("pband", ""),
                "mode": _EDI_MODES[int(mode)] if re.fullmatch("[0-9]", mode) else "",
                "station_callsign": header.get("pcall", ""),
                "my_gridsquare": header.get("pwwlo", ""),
                "call": call,
                "gridsquare": rest[5],
            }
            fields |= _marks(header.get("tname", ""), header.get("psect", ""), [rest[0], rest[2]])
            yield dated_record(number, date, time, fields, unused)
