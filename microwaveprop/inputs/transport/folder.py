"""A local folder laid out like the service."""

from pathlib import Path

from microwaveprop.base.errors import NotPublishedError, SourceError, UnreachableError
from microwaveprop.inputs.transport.base import Query, Span, Transport


class Folder(Transport):
    def __init__(self, root: Path) -> None:
        super().__init__(str(root))
        self.root = root

    def _fetch(self, key: str, span: Span | None, query: Query, limit_bytes: int) -> bytes:
        if not self.root.exists():
            raise UnreachableError(f"The folder {self.root} does not exist.")
        start, end = span or (0, None)
        try:
            with (self.root / key).open("rb") as file:
                file.seek(start)
                size = limit_bytes + 1 if end is None else min(end - start, limit_bytes + 1)
                body = self._collect(key, [file.read(size)], limit_bytes)
        except (FileNotFoundError, NotADirectoryError):
            raise NotPublishedError(f"{self.name} has no {key}.") from None
        except OSError as error:
            raise SourceError(f"Cannot read {self.root / key}: {error.strerror}.") from None
        if span and (not body or (end is not None and len(body) < end - start)):
            self._check_reply(key, 416, span, {})
        return body
