"""Reads logs: Cabrillo, ADIF, ADX, EDI, wsjtx.log and CSV, recognised by their content.

Only the fields of `Logged` are kept, so names and addresses are never stored.
"""

import re
from pathlib import Path

from microwaveprop.base.errors import InputError
from microwaveprop.inputs.readers.logs import adif, contests, tables, wsjtx
from microwaveprop.inputs.readers.logs.records import Records, Unused
from microwaveprop.inputs.readers.table import MAX_ROWS, NoHeaderError
from microwaveprop.inputs.readers.text import decode, read_bytes

_TOO_MANY = f"{{}} has more than the limit of {MAX_ROWS:,} records."
_RECORD_MARKS, _MAX_TAGS = ("<eor>", "<call:", "<record>", "qso:"), 15_000_000


def read_log(path: Path, unused: Unused | None = None) -> Records:
    """Yield a log's records, adding the columns and fields that are not used to `unused`."""
    for count, record in enumerate(_records(path, {} if unused is None else unused), 1):
        if count > MAX_ROWS:
            raise InputError(_TOO_MANY.format(path))
        yield record


def _records(path: Path, unused: Unused) -> Records:
    # ADIF's field lengths include line ends, so those must not be converted.
    text = decode(read_bytes(path), str(path), keep_line_ends=True)
    if any(text.count(mark) + text.count(mark.upper()) > MAX_ROWS for mark in _RECORD_MARKS):
        raise InputError(_TOO_MANY.format(path))
    if text.count("<") > _MAX_TAGS:
        raise InputError(f"{path} has more than the limit of {_MAX_TAGS:,} tags.")
    if re.search(r"<ADX[\s>]", text[:5000], re.IGNORECASE):
        return adif.read_adx(text, unused)
    if re.search(r"<(eoh|eor)>|<call:\d", text, re.IGNORECASE):
        return adif.read_adi(text, unused)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if re.search(r"^\[(REG1TEST|QSORecords)", text, re.IGNORECASE | re.MULTILINE):
        return contests.read_edi(text, unused)
    if re.search(r"^[ \t]*(START-OF-LOG|QSO):", text, re.IGNORECASE | re.MULTILINE):
        return contests.read_cabrillo(text, unused)
    try:
        return tables.read_table(text, str(path), unused)
    except NoHeaderError as error:
        if wsjtx.LINE.search(text[:5000]):
            return wsjtx.read_wsjtx(text, unused)
        raise InputError(
            f"{path} is not Cabrillo, ADIF, EDI or wsjtx.log, "
            f"nor a table with the columns call and grid{error.found_clause}."
        ) from None
