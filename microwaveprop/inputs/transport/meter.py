"""Counts the bytes that this process downloads, by source, until `take` collects them."""

import threading
from collections import Counter
from collections.abc import Mapping

_counts: Counter[str] = Counter()
_lock = threading.Lock()


def add(counts: Mapping[str, int]) -> None:
    with _lock:
        _counts.update(counts)


def take() -> dict[str, int]:
    """What was counted since the last time."""
    with _lock:
        taken = dict(+_counts)
        _counts.clear()
    return taken
