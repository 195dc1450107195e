"""Layers that a web server keeps in memory, since each outlook would take hundreds of small reads.

An entry is named by its hour's version, so a replaced hour is never answered from its old layers.
"""

from collections.abc import Callable, Mapping
from threading import Lock

import numpy as np
from cachetools import LRUCache, TTLCache

from microwaveprop.base.arrays import Array

_SCORES_S, _SCORES_BYTES = 600, 120_000_000  # room for two days of the CONUS grid
_MASKS = 1000  # of 12 kB each


class LayerCache:
    def __init__(self, most_score_bytes: int = _SCORES_BYTES) -> None:
        self._scores: TTLCache[str, Array] = TTLCache(
            most_score_bytes, _SCORES_S, getsizeof=np.size
        )
        self._masks: LRUCache[tuple[str, str], Array] = LRUCache(_MASKS)
        self._scores_lock, self._masks_lock = Lock(), Lock()

    def scores(
        self,
        readers: Mapping[str, Callable[[], Array]],
        hour_bytes: int,
        stored_versions: Callable[[], set[str]],
    ) -> list[Array] | None:
        """The scores of some hours, given a reader for each hour's version.

        Returns None if they do not all fit. Evicting and reading whole hours again would cost far
        more than the small reads that the cache saves.
        """
        room = self._scores
        if len(readers) * hour_bytes > room.maxsize:
            return None
        with self._scores_lock:
            found = {version: room.get(version) for version in readers}
            lacking = [version for version, scores in found.items() if scores is None]
            needed_bytes = len(lacking) * hour_bytes
            if room.currsize + needed_bytes > room.maxsize:
                for replaced in set(room) - stored_versions():
                    del room[replaced]
            if room.currsize + needed_bytes > room.maxsize:
                return None
            for version in lacking:
                found[version] = room[version] = readers[version]()
        return [scores for scores in found.values() if scores is not None]

    def known_bits(self, version: str, name: str, read: Callable[[], Array]) -> Array:
        """One bit for each cell, from the lowest bit up, set where the layer has a value."""
        with self._masks_lock:
            bits = self._masks.get((version, name))
        if bits is None:
            bits = np.packbits(~np.isnan(read()), bitorder="little")
            with self._masks_lock:
                self._masks[version, name] = bits
        return bits
