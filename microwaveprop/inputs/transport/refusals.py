"""How a service says "not now": with Retry-After, or with a web page in place of data."""

import re
from datetime import UTC, timedelta
from email.utils import parsedate_to_datetime
from urllib.parse import urlsplit

from microwaveprop.base import clock

_LONGEST_WAIT_S = 24 * 3600  # so that one wrong header cannot silence a source for good
_PAGE = re.compile(
    rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?"
    rb"<(!doctype\s+html|!--|(html|head|body|title|meta|script|center|div|h1|p)[\s>])",
    re.IGNORECASE,
)


def is_page(body: bytes) -> bool:
    """Whether a body is a web page, judged by its start: some services label JSON as HTML."""
    return _PAGE.match(body[:1000]) is not None


def asked_wait(retry_after: str) -> timedelta:
    """The wait that Retry-After asks for, in seconds or as a date (RFC 9110, section 10.2.3).

    A header that cannot be read gives zero.
    """
    if re.fullmatch(r"[0-9]+(\.[0-9]*)?", retry_after.strip()):
        seconds = float(retry_after)
    else:
        try:
            until = parsedate_to_datetime(retry_after)
            seconds = (until.replace(tzinfo=until.tzinfo or UTC) - clock.now()).total_seconds()
        except (ValueError, OverflowError):
            seconds = 0
    return timedelta(seconds=min(max(seconds, 0), _LONGEST_WAIT_S))


def shown(url: str) -> str:
    """An address without its password or query, which may hold a token."""
    parts = urlsplit(url)
    host = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}" if parts.netloc else ""
    return host + parts.path
