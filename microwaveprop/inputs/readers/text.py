"""Files as people save them: compressed or not, in any common encoding."""

import codecs
import gzip
import io
import json
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from microwaveprop.base.errors import InputError

MAX_FILE_BYTES, MAX_LINES, LONGEST_LINE = 200_000_000, 5_000_000, 100_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit_bytes: int = MAX_FILE_BYTES) -> bytes:
    """The file's content, unpacked if it is gzip."""
    try:
        with path.open("rb") as file:
            return unpacked(file.read(limit_bytes + 1), str(path), limit_bytes)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def unpacked(data: bytes, name: str, limit_bytes: int = MAX_FILE_BYTES) -> bytes:
    if data[:2] == b"\x1f\x8b" and len(data) <= limit_bytes:
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit_bytes + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError(f"{name} is cut short or damaged, and does not unpack.") from None
    if len(data) > limit_bytes:
        raise InputError(f"{name} holds more than the limit of {limit_bytes / 1e6:g} MB.")
    return data


def read_text(path: Path, limit_bytes: int = MAX_FILE_BYTES) -> str:
    return decode(read_bytes(path, limit_bytes), str(path))


def decode(data: bytes, name: str, keep_line_ends: bool = False) -> str:
    """Text from bytes. What is not Unicode is read as Windows-1252."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if encoding is None and head.count(0) > len(head) // 3:  # UTF-16 without a byte order mark
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8", "replace" if encoding else "strict")
    except UnicodeDecodeError:
        text = data.decode("utf-8", "replace")
        wide = len(text) - len(text.encode("ascii", "ignore"))
        if 2 * text.count("\ufffd") > wide:  # else it is UTF-8 with a stray byte
            text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise InputError(f"{name} has more than the limit of {MAX_LINES:,} lines.")
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        kind = "a workbook or archive; save it as CSV" if data[:2] == b"PK" else "not a text file"
        raise InputError(f"{name} is {kind}.")
    return text if keep_line_ends else text.replace("\r\n", "\n").replace("\r", "\n")


def lines_of(text: str) -> Iterator[str]:
    """Yield the lines with their line ends, cut to a length that no valid line reaches."""
    for line in re.finditer(r".*\n|.+", text):
        yield text[line.start() : min(line.end(), line.start() + LONGEST_LINE)]


def parse_json(text: str, name: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name} is not whole JSON (line {error.lineno}: {error.msg}).") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} is not JSON that can be read.") from None
