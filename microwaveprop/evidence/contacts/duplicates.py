"""Which records of a log are contacts that are known already.

Records are paired one to one, the closest first, so a known contact accounts for only one record
of each station's log. That keeps a rover's next contact apart, however soon it follows.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.locator import locator_centre, to_locator
from microwaveprop.base.times import MINUTE
from microwaveprop.store.rows import Record

CLOCKS_DIFFER = 10 * MINUTE
_MISCOPIED_WITHIN = 3 * MINUTE  # too short a time for a rover to have moved
_SAME_PLACE_KM = 10  # takes in the next subsquare; contests ask a rover to move 16 km
_PHONE = ("PH", "SSB", "USB", "LSB", "FM", "AM", "PHONE")
_ANY = "*"


class _Pair(NamedTuple):
    """A possible match of a new record with a known one. Likelier matches sort first."""

    places_differ: bool
    gap: timedelta
    spelling_differs: bool
    row: int
    known: int
    from_other_end: bool


def new_contacts(rows: Sequence[Record], stored: Sequence[Record]) -> list[Record]:
    """The rows of one file that are neither stored nor in it twice."""
    once: dict[tuple[object, ...], Record] = {}
    for row in rows:
        calls = _base(row["my_call"]), _base(row["call"])
        minute = row["time"].replace(second=0)
        once.setdefault((row["band"], minute, *calls, row["my_grid"], row["grid"]), row)
    rows = list(once.values())

    paired, taken = set[int](), set[tuple[int, bool]]()
    for pair in sorted(_pairs(rows, stored, (False, True))):
        if pair.row not in paired and (pair.known, pair.from_other_end) not in taken:
            paired.add(pair.row)
            taken.add((pair.known, pair.from_other_end))
    rows = [row for at, row in enumerate(rows) if at not in paired]

    # A file may hold the logs of several stations.
    if len({row["my_call"] for row in rows}) < 2:
        return rows
    paired, repeats = set(), set[int]()
    for pair in sorted(_pairs(rows, rows, (True,))):
        if pair.known < pair.row and paired.isdisjoint((pair.row, pair.known)):
            paired |= {pair.row, pair.known}
            repeats.add(pair.row)
    return [row for at, row in enumerate(rows) if at not in repeats]


def _pairs(
    rows: Sequence[Record], known: Sequence[Record], ends: Sequence[bool]
) -> Iterator[_Pair]:
    if not known:
        return
    index: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for at, row in enumerate(known):
        ours, theirs = _base(row["my_call"]), _base(row["call"])
        for squares in product(_squares(row["my_grid"]), _squares(row["grid"])):
            for calls in ((ours, theirs), (_ANY, theirs), (ours, _ANY)):
                index[row["band"], _slot(row), squares, calls].append(at)
    for (at, row), other_end in product(enumerate(rows), ends):
        # The same record may have been stored with --my-grid for its own position.
        for my_grid in filter(None, (row["my_grid"], row.get("default_grid"))):
            grids = (row["grid"], my_grid) if other_end else (my_grid, row["grid"])
            keys = _keys(row, grids, other_end)
            for found in {found for key in keys for found in index.get(key, ())}:
                if likeness := _likeness(row, grids, known[found], other_end):
                    yield _Pair(*likeness, at, found, other_end)


def _keys(row: Record, grids: tuple[str, str], other_end: bool) -> Iterator[tuple[object, ...]]:
    """The index keys under which a match for this record could be found.

    A log may leave out its own call, and a missing call matches any.
    """
    ours, theirs, slot = _base(row["my_call"]), _base(row["call"]), _slot(row)
    if other_end:
        calls = [(theirs, ours or _ANY), ("", ours or _ANY)]
    else:
        calls = [(ours, theirs), ("", theirs)] if ours else [(_ANY, theirs)]
    squares = product(*map(_squares, grids))
    return product([row["band"]], (slot - 1, slot, slot + 1), squares, calls)


def _likeness(
    row: Record, grids: tuple[str, str], known: Record, other_end: bool
) -> tuple[bool, timedelta, bool] | None:
    gap, known_grids = abs(row["time"] - known["time"]), (known["my_grid"], known["grid"])
    places_differ = not all(map(_same_place, grids, known_grids))
    if gap > (_MISCOPIED_WITHIN if places_differ else CLOCKS_DIFFER):
        return None
    if other_end:
        nameless = not row["my_call"] and not known["my_call"]
        # These are two contacts of one station with its neighbours, not the two ends of one.
        if nameless and row["my_grid"] == known["my_grid"]:
            return None
    elif gap >= MINUTE and len({_kind(row["mode"]), _kind(known["mode"])} - {""}) > 1:
        return None
    return places_differ, gap, grids != known_grids


def _slot(row: Record) -> int:
    return int(row["time"].timestamp() // CLOCKS_DIFFER.seconds)


def _base(call: str) -> str:
    """The call without /R, /P or a country's prefix, on which the two logs may not agree."""
    return max(call.split("/"), key=len)


def _kind(mode: str) -> str:
    """Reduce a mode to CW, phone or digital, which is as much as Cabrillo tells."""
    if mode in ("", "CW"):
        return mode
    return "phone" if mode in _PHONE else "digital"


@lru_cache(100_000)
def _squares(locator: str) -> frozenset[str]:
    """The locator's four-character square, and the neighbouring ones if it lies on their border."""
    lat, lon = locator_centre(locator)
    corners = product((lat - 0.003, lat + 0.003), (lon - 0.006, lon + 0.006))
    return frozenset(to_locator(*corner, 4) for corner in corners)


@lru_cache(100_000)
def _same_place(one: str, other: str) -> bool:
    """Whether two locators that share a square are close enough to be the same place."""
    if one == other or min(len(one), len(other)) == 4:
        return True
    return bool(sphere.distance_km(*locator_centre(one), *locator_centre(other)) < _SAME_PLACE_KM)
