"""Contest and station logs: Cabrillo, ADIF, ADX, EDI and CSV, told apart by their content.

Only the fields of `Logged` are ever read, so names and addresses go nowhere.
"""

import html
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from microwaveprop.errors import InputError, quoted
from microwaveprop.readers.table import MAX_ROWS, NoHeaderError, RowError, Table
from microwaveprop.readers.text import LONGEST_LINE, decode, lines_of, read_bytes

_TOO_MANY = f"{{}} has more than the limit of {MAX_ROWS:,} records."
_RECORD_MARKS, _MAX_TAGS = ("<eor>", "<call:", "<record>", "qso:"), 15_000_000


class Logged(NamedTuple):
    """One record, as it is written."""

    line: int
    time: datetime
    band: str
    mode: str
    my_call: str
    my_grid: str
    call: str
    grid: str
    propagation: str = ""


class Skipped(NamedTuple):
    line: int
    reason: str


Records = Iterator[Logged | Skipped]

_TAG = re.compile(r"<([\w.-]{1,80})(?::(\d{1,9})(?::\w*)?)?>")
_NEXT_TAG = re.compile(r"<(?:\w{1,80}:\d|eor>)", re.IGNORECASE)
_FOLLOWED_BY_TAG = re.compile(r"\s*(?://[^<]{0,200})?(?:<|\Z)")
_XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_RECORD = re.compile(r"(?is)<record\s*>(.*?)(?:(</record\s*>)|(?=<record\s*>)|\Z)")
_XML_FIELD = re.compile(r"<(\w{1,80})(?:\s[^<>]{0,200})?>([^<]{0,200})</\1\s*>")
_SHORT_WAVE_M = ("160", "60", "40", "30", "20", "17", "15", "12")
_EDI_MODES = dict(enumerate(("", "SSB", "CW", "SSB", "CW", "AM", "FM", "RTTY", "SSTV", "ATV")))
_COLUMNS = {
    "date": "qso date,utc date,day",
    "time": "time on,utc,utc time,start time,qso time,datetime,date time,timestamp",
    "band": "",
    "frequency": "freq",
    "mode": "",
    "my_call": "mycall,station callsign,operator,station1,from",
    "my_grid": "mygrid,my gridsquare,my locator,grid1",
    "call": "callsign,call sign,their call,station2,to",
    "grid": "gridsquare,locator,their grid,grid2",
    "propagation": "prop mode",
}


def read_log(path: Path) -> Records:
    for count, record in enumerate(_records(path), 1):
        if count > MAX_ROWS:
            raise InputError(_TOO_MANY.format(path))
        yield record


def _records(path: Path) -> Records:
    # ADIF's lengths count the line ends as they are.
    text = decode(read_bytes(path), str(path), keep_line_ends=True)
    if any(text.count(mark) + text.count(mark.upper()) > MAX_ROWS for mark in _RECORD_MARKS):
        raise InputError(_TOO_MANY.format(path))
    if text.count("<") > _MAX_TAGS:
        raise InputError(f"{path} has more than the limit of {_MAX_TAGS:,} tags.")
    if re.search(r"<ADX[\s>]", text[:5000], re.IGNORECASE):
        return _adx(text)
    if re.search(r"<(eoh|eor)>|<call:\d", text, re.IGNORECASE):
        return _adif(text)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if re.search(r"^\[(REG1TEST|QSORecords)", text, re.IGNORECASE | re.MULTILINE):
        return _edi(text)
    if re.search(r"^[ \t]*(START-OF-LOG|QSO):", text, re.IGNORECASE | re.MULTILINE):
        return _cabrillo(text)
    try:
        return _csv(Table(text, str(path), _COLUMNS, ("call", "grid")))
    except NoHeaderError:
        raise InputError(
            f"{path} is not Cabrillo, ADIF or EDI, nor a table with the columns call and grid."
        ) from None


def _logged(line: int, date: str, time: str, *rest: str) -> Logged | Skipped:
    digits, clock = (
        re.sub(r"[-/.]", "", date.strip()),
        time.strip().upper().replace(":", "").rstrip("Z"),
    )
    if len(digits) == 6:
        digits = ("19" if digits > "70" else "20") + digits
    clock = clock.zfill(4) if len(clock) == 3 else clock
    try:
        if len(digits) != 8 or len(clock) not in (4, 6) or not (digits + clock).isdecimal():
            raise ValueError
        moment = datetime.fromisoformat(f"{digits}T{clock}").replace(tzinfo=UTC)
    except ValueError:
        return Skipped(line, f"the date and time {quoted(f'{date} {time}')} cannot be read")
    return Logged(line, moment, *(text.strip() for text in rest))


def _cabrillo(text: str) -> Records:
    ended = False
    for number, line in enumerate(lines_of(text), 1):
        tag, _, rest = line.strip().upper().partition(":")
        ended = tag == "END-OF-LOG" or (ended and tag != "START-OF-LOG")
        if ended:
            continue
        if tag == "X-QSO":
            yield Skipped(number, "the log itself marks it as not to be counted")
        if tag != "QSO":
            continue
        words = rest.split(maxsplit=30)
        # Some contests put a report or a serial number between a call and its grid.
        exchange = [word for word in words[4:] if not re.fullmatch(r"[-+]?\d+", word)]
        if len(exchange) < 4:
            yield Skipped(number, "it lacks one of the two calls and two grids")
        else:
            band = _unless_short_wave(words[0])
            yield _logged(number, words[2], words[3], band, words[1], *exchange[:4])


def _edi(text: str) -> Records:
    header, in_records = dict[str, str](), False
    for number, line in enumerate(map(str.strip, lines_of(text)), 1):
        if line.startswith("["):
            in_records = line.lower().startswith("[qsorecords")
            header = {} if line.lower().startswith("[reg1test") else header
        elif not in_records:
            key, _, value = line.partition("=")
            header.setdefault(key.strip().lower(), value)
        elif line.strip(";"):
            date, time, call, mode, *rest = line.split(";", 15) + [""] * 10
            own = (header.get(key, "") for key in ("pcall", "pwwlo"))
            named = _EDI_MODES[int(mode)] if re.fullmatch("[0-9]", mode) else ""
            yield _logged(number, date, time, header.get("pband", ""), named, *own, call, rest[5])


def _from_adif(line: int, fields: dict[str, str]) -> Logged | Skipped:
    def get(*names: str) -> str:
        return next((fields[name].strip() for name in names if fields.get(name, "").strip()), "")

    return _logged(
        line,
        get("qso_date"),
        get("time_on", "time_off"),
        get("band") or (get("freq") and f"{get('freq')}MHz"),
        get("submode", "mode") if get("mode").upper() != "SSB" else "SSB",
        get("station_callsign", "operator", "owner_callsign"),
        get("my_gridsquare") + get("my_gridsquare_ext"),
        get("call"),
        get("gridsquare") + get("gridsquare_ext"),
        "SAT" if get("sat_name") else get("prop_mode"),
    )


def _adif(text: str) -> Records:
    fields: dict[str, str] = {}
    at = counted = 0
    line = 1
    while tag := _TAG.search(text, at):
        name, at = tag[1].lower(), tag.end()
        if name in ("call", "qso_date", "time_on") and name in fields:
            yield Skipped(line, "it lacks its <eor>, and runs into the next record")
            fields = {}
        if not fields:
            line, counted = line + text.count("\n", counted, at), at
        if name == "eor":
            yield _from_adif(line, fields)
        if name in ("eor", "eoh"):
            fields = {}
        elif tag[2]:
            fields[name] = _adif_value(text, at, int(tag[2]))
            at += len(fields[name])
    if "call" in fields or "qso_date" in fields:
        yield Skipped(line, "the file ends in the middle of it")


def _adif_value(text: str, start: int, length: int) -> str:
    """Some programs count bytes and some characters, and a wrong length must cost only itself."""
    end = start + length
    inner = _NEXT_TAG.search(text, start, min(end + 90, len(text)))
    if inner and inner.start() < end:
        sound = end <= len(text) and _FOLLOWED_BY_TAG.match(text, end) and text[start:end].isascii()
        end = end if sound else inner.start()
    return text[start:end]


def _adx(text: str) -> Records:
    """By pattern: programs leave a bare < or & in comments, where an XML parser would give up."""
    text = _XML_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    line, counted = 1, 0
    for record in _XML_RECORD.finditer(text):
        line, counted = line + text.count("\n", counted, record.start()), record.start()
        if not record[2]:
            yield Skipped(line, "it lacks its </RECORD>")
            continue
        fields = _XML_FIELD.findall(
            record[1][:LONGEST_LINE].replace("<![CDATA[", "").replace("]]>", "")
        )
        yield _from_adif(line, {name.lower(): html.unescape(value) for name, value in fields})


def _csv(table: Table) -> Records:
    short_wave = any(row.text("band") in _SHORT_WAVE_M for row in table)
    in_metres = [*_SHORT_WAVE_M, "6", "2"]
    if short_wave:  # else these two are GHz
        in_metres += ["80", "10"]
    for row in table:
        try:
            time = row.time("date", "time")
        except RowError as error:
            yield Skipped(row.line, error.reason)
            continue
        column = "band" if row.text("band") else "frequency"
        band, unit = row.text(column), table.headings.units.get(column, "")
        if band[-1:].isdigit():
            if not unit and column == "band" and band in in_metres:
                unit = "m"
            band = band + unit if unit else _unless_short_wave(band)
        yield Logged(row.line, time, band, *map(row.text, Logged._fields[3:]))


def _unless_short_wave(frequency: str) -> str:
    """Bare frequencies on 80 and 30 m would pass for 9 and 3 cm, so they get their unit."""
    match = re.fullmatch(r"(?:3([.,]?)[5-9]|10([.,]?)1)(\d*)(?:[.,]\d+)?", frequency)
    if match and (match[1] or match[2]):
        return f"{frequency}MHz"
    return f"{frequency}kHz" if match and len(match[3]) == 2 else frequency
