"""A lasting name for each opening in a visitor's feed, although nothing is stored.

An opening is named after the day on which it ends, since its start is lost once it is under way.
That day changes in the early evening, when few openings end. One that moves across that hour would
be named anew, so the server also remembers for a while what it last gave each station.
"""

from collections.abc import Hashable, Sequence
from datetime import date, datetime, timedelta
from itertools import count
from threading import Lock
from typing import NamedTuple
from uuid import NAMESPACE_URL, UUID, uuid5

from cachetools import TTLCache

from microwaveprop.answers.openings.replies import BandOpening
from microwaveprop.base.spans import LULL

_DAY_CHANGES_H = 17.25  # in solar time


class Known(NamedTuple):
    id: UUID
    since: datetime  # the cycle that first had it
    start: datetime
    end: datetime


_last_given: TTLCache[Hashable, list[Known]] = TTLCache(20_000, 8 * 24 * 3600)
_lock = Lock()


def identify(
    station: str, lon: float, openings: Sequence[BandOpening], cycle: datetime
) -> list[Known]:
    """`station` names one station on one band."""
    with _lock:
        earlier, found = list(_last_given.get(station, ())), dict[int, Known]()
        for n, opening in enumerate(openings):
            near = (
                old
                for old in earlier
                if old.start - LULL <= opening.end and opening.start - LULL <= old.end
            )
            if old := next(near, None):
                earlier.remove(old)  # if an opening splits, its later part is new
                found[n] = old._replace(start=opening.start, end=opening.end)
        # From the last, so that an opening keeps its name when an earlier one that day has passed.
        for n in reversed(range(len(openings))):
            if n not in found:
                opening, taken = openings[n], {each.id for each in found.values()}
                day = _day_of(opening, lon)
                names = (uuid5(NAMESPACE_URL, f"{station} {day} {number}") for number in count())
                name = next(name for name in names if name not in taken)
                found[n] = Known(name, cycle, opening.start, opening.end)
        _last_given[station] = given = [found[n] for n in range(len(openings))]
    return given


def _day_of(opening: BandOpening, lon: float) -> date | str:
    if opening.open_ended and opening.under_way:
        return "lasting"
    # The end of the forecast moves with every cycle, so one that lasts until then goes by its start.
    moment = opening.start + timedelta(hours=12) if opening.open_ended else opening.end
    return (moment + timedelta(hours=lon / 15 - _DAY_CHANGES_H)).date()
