"""Which changes in what a watch follows are worth a message."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal
from uuid import uuid4

from microwaveprop.alerts.measures import Series
from microwaveprop.base.spans import LULL, runs_of
from microwaveprop.base.times import HOUR
from microwaveprop.store.rows import Record

News = Literal["new", "changed", "cancelled"]
_MOVED, _PEAK_CHANGED = 3 * HOUR, 10
_SLACK = 3  # Hysteresis: an announced hour stays open until it falls this far below the threshold.


def find_spells(
    series: Series, threshold: float, known: list[Record], scale: int = 1
) -> list[Record]:
    """A watch for openings takes them as they are. The others compare each hour with a threshold."""
    values = series.values

    def is_open(time: datetime) -> bool:
        told = any(old["starts"] <= time < old["ends"] for old in known)
        return values[time] >= threshold - _SLACK * scale * told

    if series.openings is None:
        runs = runs_of(series.spans, filter(is_open, values))
        spells = [(run.start, run.end, max(run.times, key=values.__getitem__)) for run in runs]
    else:
        spells = [(each.start, each.end, each.peak_time) for each in series.openings]
    return [
        {
            "starts": start,
            "ends": end,
            "open_ended": end > max(values),
            "peak": values[peak_time],
            "peak_time": peak_time,
            "cancelled": False,
        }
        for start, end, peak_time in spells
    ]


def reconcile(
    known: list[Record], series: Series, threshold: float, scale: int = 1
) -> Iterator[tuple[Record, News | None]]:
    """Compare the known openings with a new forecast.

    Yields each opening in its new state, with the kind of message to send, or None for no message.
    """
    first, last = series.spans[min(series.values)].start, series.spans[max(series.values)].end
    live = [old for old in known if not old["cancelled"]]
    for found in find_spells(series, threshold, live, scale):
        same = [old for old in live if _near(old, found)]
        # If an opening splits, its later part is new.
        live = [old for old in live if old not in same]
        if not same:
            if found["peak"] >= threshold:
                yield found | {"id": uuid4()}, "new"
            continue
        old, *absorbed = same
        yield from ((each | {"cancelled": True}, None) for each in absorbed)
        new = old | found
        # The opening is already under way, so it keeps its start.
        if old["starts"] < first and found["starts"] <= first + LULL:
            new["starts"] = old["starts"]
            if old["peak_time"] < first and old["peak"] > found["peak"]:
                new |= {"peak": old["peak"], "peak_time": old["peak_time"]}
        if not _changed_much(new, scale):
            yield new, None
        elif new["peak"] < threshold:
            yield old | {"cancelled": True}, "cancelled"
        else:
            yield new, "changed"
    for old in live:
        # Outside this span the forecast cannot judge it.
        if first < old["ends"] <= last + HOUR:
            if old["starts"] >= first or old["told_ends"] - first >= _MOVED:
                yield old | {"cancelled": True}, "cancelled"
            else:
                yield old | {"ends": first}, None


def _near(old: Record, new: Record) -> bool:
    return bool(new["starts"] - LULL <= old["ends"] and old["starts"] - LULL <= new["ends"])


def _changed_much(opening: Record, scale: int) -> bool:
    """Whether an opening has changed enough for another message.

    It is compared with the last message, so that small changes add up. An end that moves only
    because the forecast now ends elsewhere does not count.
    """
    later = opening["ends"] - opening["told_ends"]
    return bool(
        abs(opening["starts"] - opening["told_starts"]) >= _MOVED
        or abs(opening["peak"] - opening["told_peak"]) >= _PEAK_CHANGED * scale
        or (later >= _MOVED and not opening["told_open_ended"])
        or (later <= -_MOVED and not opening["open_ended"])
    )
