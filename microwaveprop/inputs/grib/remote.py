"""A GRIB file read by byte ranges: several downloads at once, decoded as they arrive."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing
from datetime import datetime
from functools import cached_property
from itertools import islice

from microwaveprop.base.errors import BadReplyError, UnreachableError
from microwaveprop.inputs.grib.fields import Field
from microwaveprop.inputs.grib.index import Index, parse_index
from microwaveprop.inputs.grib.message import open_message
from microwaveprop.inputs.grib.samples import Samples
from microwaveprop.inputs.grib.sampling import Places
from microwaveprop.inputs.transport.base import Span, Transport

_DOWNLOADS = 4
_LARGEST_REQUEST_BYTES, _LONGEST_REQUEST_S = 4_500_000, 900
_MAX_INDEX_BYTES = 2_000_000
_Request = tuple[Span, list[Field]]


class RemoteGrib:
    def __init__(
        self,
        transport: Transport,
        key: str,
        cycle: datetime,
        valid_time: datetime,
        index_key: str | None = None,
        index_parser: Callable[[bytes, str], Index] = parse_index,
    ) -> None:
        self.transport, self.key = transport, key
        self.cycle, self.valid_time = cycle, valid_time
        self.index_key, self._index_parser = index_key or f"{key}.idx", index_parser

    @cached_property
    def index(self) -> Index:
        body = self.transport.read(self.index_key, limit_bytes=_MAX_INDEX_BYTES)
        return self._index_parser(body, self.index_key)

    def read(self, choose: Callable[[Index], Iterable[Field]], places: Places) -> Samples:
        """The fields that `choose` picks from the index, at these places."""
        try:
            return self._read(list(choose(self.index)), places)
        except BadReplyError:
            # An index can lag behind its file. Fetch it again, and retry only if it has changed.
            stale = self.__dict__.pop("index", None)
            if self.index == stale:
                raise
            return self._read(list(choose(self.index)), places)

    def _read(self, fields: list[Field], places: Places) -> Samples:
        samples = None
        with closing(self._messages(fields)) as messages:
            for field, data in messages:
                with open_message(data, self.key) as message:
                    found = (message.field, message.cycle, message.valid_time)
                    if found != (field, self.cycle, self.valid_time):
                        raise BadReplyError(
                            f"{self.key} holds another field or time where its index has {field}."
                        )
                    sampling = places.on(message)
                    samples = samples or Samples(
                        message.model, self.cycle, self.valid_time, sampling
                    )
                    if sampling is not samples.sampling:
                        raise BadReplyError(f"{self.key} has {field} on a different grid.")
                    samples.values[field] = message.values_at(sampling.points)
        if samples is None:
            raise BadReplyError(f"{self.key} holds none of the fields needed.")
        return samples

    def _messages(self, fields: list[Field]) -> Generator[tuple[Field, memoryview], None, None]:
        waiting = iter(_requests(self.index, fields))
        running: deque[tuple[_Request, Future[bytes]]] = deque()
        pool = ThreadPoolExecutor(_DOWNLOADS)

        def start(count: int) -> None:
            for request in islice(waiting, count):
                running.append((request, pool.submit(self.transport.read, self.key, request[0])))

        try:
            start(_DOWNLOADS)
            while running:
                (span, members), download = running.popleft()
                if not wait([download], _LONGEST_REQUEST_S).done:
                    raise UnreachableError(f"{self.transport.name} sends {self.key} too slowly.")
                body = memoryview(download.result())
                start(1)
                for field in members:
                    first, end = self.index[field]
                    yield field, body[first - span.start : end and end - span.start]
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def _requests(index: Index, fields: list[Field]) -> list[_Request]:
    """Neighbouring messages joined into one request, since S3 serves one range at a time."""
    requests: list[_Request] = []
    for field in sorted(set(fields), key=lambda f: index[f].start):
        span, members = index[field], [field]
        if requests and requests[-1][0].end == span.start and span.end is not None:
            before, earlier_members = requests[-1]
            if span.end - before.start <= _LARGEST_REQUEST_BYTES:
                requests.pop()
                span, members = Span(before.start, span.end), earlier_members + members
        requests.append((span, members))
    return requests
