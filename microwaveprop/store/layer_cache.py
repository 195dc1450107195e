"""Layers that a web server keeps in memory, since each outlook would take hundreds of small reads.

An entry is named by its hour's version, so a replaced hour is never answered from its old layers.
"""

from collections.abc import Callable, Mapping, Sequence
from threading import Lock

import numpy as np
from cachetools import LRUCache, TTLCache

from microwaveprop.base.arrays import Array

_SCORES_S, _SCORES_BYTES = 600, 120_000_000  # room for two days of the CONUS grid
_FIELDS_BYTES = 92_000_000  # what the path engine reads of a usual HRRR cycle
_MASKS = 1000  # of 12 kB each


class LayerCache:
    def __init__(self, most_score_bytes: int = _SCORES_BYTES) -> None:
        self._scores: TTLCache[str, Array] = TTLCache(
            most_score_bytes, _SCORES_S, getsizeof=np.size
        )
        self._masks: LRUCache[tuple[str, str], Array] = LRUCache(_MASKS)
        self._fields: dict[str, dict[str, Array]] = {}  # by version and name
        self._field_bytes = 0
        self._scores_lock, self._masks_lock, self._fields_lock = Lock(), Lock(), Lock()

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

    def fields(
        self, version: str, names: Sequence[str], read: Callable[[str], Array], cells: int
    ) -> list[Array] | None:
        """Whole layers of one hour, or None if there is no room for them.

        Nothing is pushed out to make room. Each week reads the hours in the same order, and would
        push out the very layers that the next one needs first.
        """
        with self._fields_lock:
            kept = self._fields.setdefault(version, {})
            if lacking := [name for name in names if name not in kept]:
                if self._field_bytes + 4 * cells * len(lacking) > _FIELDS_BYTES:
                    return None
                for name in lacking:
                    kept[name] = read(name)
                    self._field_bytes += kept[name].nbytes
            return [kept[name] for name in names]

    def keep_fields_of(self, versions: set[str]) -> None:
        """Forget the layers of any other hour."""
        with self._fields_lock:
            for version in self._fields.keys() - versions:
                self._field_bytes -= sum(each.nbytes for each in self._fields.pop(version).values())

    def known_bits(self, version: str, name: str, read: Callable[[], Array]) -> Array:
        """One bit for each cell, from the lowest bit up, set where the layer has a value."""
        with self._masks_lock:
            bits = self._masks.get((version, name))
        if bits is None:
            bits = np.packbits(~np.isnan(read()), bitorder="little")
            with self._masks_lock:
                self._masks[version, name] = bits
        return bits
