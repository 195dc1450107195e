"""A file cache for fields that barely change from one model hour to the next."""

import fcntl
import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.inputs.grib.samples import Samples

_KEPT_S = 24 * 3600  # a file serves cycles within this time of the one that filled it
_CYCLE_OCTETS, _CHECK_OCTETS = 8, 4


def kept_or_fetched(
    folder: Path | None, name: str, samples: Samples, rows: int, fetch: Callable[[], Array]
) -> Array:
    """Values as (row, point) for these samples' points, from the cache or else from `fetch`.

    A cache file that is missing, old or damaged is treated as absent.
    """
    if folder is None:
        return fetch()
    points = samples.sampling.points
    path = folder / f"{name}-{rows}-{zlib.crc32(points.tobytes()):08x}"
    cycle_s = int(samples.cycle.timestamp())
    with _turn(path):
        values = _load(path, cycle_s)
        if values is None or values.size != rows * len(points):
            values = fetch()
            if np.isfinite(values).all():  # a gap in one hour must not spread to the next
                _save(path, cycle_s, values)
    return values.reshape(rows, len(points))


@contextmanager
def _turn(path: Path) -> Iterator[None]:
    """Lock the cache file, so that parallel workers wait for the one that fetches."""
    with ExitStack() as stack:
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            fcntl.flock(stack.enter_context(path.with_suffix(".lock").open("w")), fcntl.LOCK_EX)
        yield


def _load(path: Path, cycle_s: int) -> Array | None:
    try:
        content = memoryview(path.read_bytes())
    except OSError:
        return None
    check, body = content[:_CHECK_OCTETS], content[_CHECK_OCTETS:]
    if len(body) <= _CYCLE_OCTETS or zlib.crc32(body) != int.from_bytes(check):
        return None
    if abs(cycle_s - int.from_bytes(body[:_CYCLE_OCTETS])) >= _KEPT_S:
        return None
    return np.frombuffer(body[_CYCLE_OCTETS:], "<f4")


def _save(path: Path, cycle_s: int, values: Array) -> None:
    """Write a checksum, the cycle's time and the values, in that order."""
    body = cycle_s.to_bytes(_CYCLE_OCTETS) + values.astype("<f4").tobytes()
    draft = path.with_suffix(f".{os.getpid()}.part")
    try:
        draft.write_bytes(zlib.crc32(body).to_bytes(_CHECK_OCTETS) + body)
        draft.replace(path)
    except OSError:
        with suppress(OSError):
            draft.unlink()
