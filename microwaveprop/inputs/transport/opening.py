"""The transport that an address calls for."""

from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from microwaveprop.inputs.transport.base import Transport
from microwaveprop.inputs.transport.folder import Folder


@cache
def open_transport(
    url: str,
    s3_endpoint_url: str | None = None,
    headers: tuple[tuple[str, str], ...] = (),
    source: str = "other",
) -> Transport:
    """The transport for a `*_URL` setting. It is kept, so that connections stay open.

    What it downloads is counted for `source`.
    """
    scheme = url.partition("://")[0].lower() if "://" in url else ""
    if not scheme:
        return Folder(Path(url).expanduser())
    if scheme == "file":
        return Folder(Path(unquote(urlsplit(url).path)))
    # Each of these loads a large library, so only the one in use is imported.
    if scheme == "s3":
        from microwaveprop.inputs.transport.bucket import Bucket

        return Bucket(url.rstrip("/"), source, s3_endpoint_url)
    from microwaveprop.inputs.transport.http import Http

    return Http(url.rstrip("/"), source, dict(headers))
