"""ADIF, as tagged text (.adi) or as XML (.adx)."""

import html
import re

from microwaveprop.inputs.readers.logs.records import Logged, Records, Skipped, Unused, dated_record
from microwaveprop.inputs.readers.text import LONGEST_LINE

_TAG = re.compile(r"<([\w.-]{1,80})(?::(\d{1,9})(?::\w*)?)?>")
_NEXT_TAG = re.compile(r"<(?:\w{1,80}:\d|eor>)", re.IGNORECASE)
_FOLLOWED_BY_TAG = re.compile(r"\s*(?://[^<]{0,200})?(?:<|\Z)")
_XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_RECORD = re.compile(r"(?is)<record\s*>(.*?)(?:(</record\s*>)|(?=<record\s*>)|\Z)")
_XML_FIELD = re.compile(r"<(\w{1,80})(?:\s[^<>]{0,200})?>([^<]{0,200})</\1\s*>")


def _from_adif(line: int, fields: dict[str, str], unused: Unused) -> Logged | Skipped:
    date, time = fields.pop("qso_date", ""), fields.pop("time_on", "").strip()
    if not time:
        date, time = fields.pop("qso_date_off", "") or date, fields.pop("time_off", "")
    for name in ("freq", "freq_rx"):
        if fields.get(name, "").strip()[-1:].isdigit():
            fields[name] = f"{fields[name].strip()}MHz"
    return dated_record(line, date, time, fields, unused)


def read_adi(text: str, unused: Unused) -> Records:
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
            yield _from_adif(line, fields, unused)
        if name in ("eor", "eoh"):
            fields = {}
        elif tag[2]:
            fields[name] = _adif_value(text, at, int(tag[2]))
            at += len(fields[name])
    if "call" in fields or "qso_date" in fields:
        yield Skipped(line, "the file ends in the middle of it")


def _adif_value(text: str, start: int, length: int) -> str:
    """The value of a field whose declared length may be wrong.

    Some programs count bytes and others characters. A wrong length must not swallow the next field.
    """
    end = start + length
    inner = _NEXT_TAG.search(text, start, min(end + 90, len(text)))
    if inner and inner.start() < end:
        sound = end <= len(text) and _FOLLOWED_BY_TAG.match(text, end) and text[start:end].isascii()
        end = end if sound else inner.start()
    return text[start:end]


def read_adx(text: str, unused: Unused) -> Records:
    """Read ADX with regular expressions.

    Programs leave a bare < or & in comments, on which an XML parser would fail.
    """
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
        yield _from_adif(
            line, {name.lower(): html.unescape(value) for name, value in fields}, unused
        )
