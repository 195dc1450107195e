"""Output for terminals that lack some characters, such as ASCII and Windows-1252 ones."""

import codecs
import io
import sys
import unicodedata

_STAND_INS = {"°": " deg", "×": "x", "…": "...", "→": "->", "≥": ">=", "≤": "<=", "±": "+/-"}
_STAND_INS |= dict.fromkeys("−–—─·", "-") | dict.fromkeys("‘’", "'") | dict.fromkeys("“”", '"')


def tolerate_any_terminal() -> None:
    codecs.register_error("nearest", _nearest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="nearest")


def _nearest(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _STAND_INS.get(character) or unaccented or "?"
