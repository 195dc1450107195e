"""The time that each forecast hour covers, and runs of such hours. There is no other rule for it."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from microwaveprop.base.times import HOUR

LULL = 2 * HOUR  # one of up to this length does not end an opening


class Span(NamedTuple):
    start: datetime
    end: datetime  # the first moment after it

    def holds(self, time: datetime) -> bool:
        return self.start <= time < self.end


Spans = Mapping[datetime, Span]  # by valid time, in order


class Run(NamedTuple):
    start: datetime
    end: datetime
    times: list[datetime]  # its open hours


def spans_of(steps: Mapping[datetime, timedelta]) -> Spans:
    """An hour covers the time up to halfway to its neighbours, or half its step beside a gap."""
    spans = {time: Span(time - steps[time] / 2, time + steps[time] / 2) for time in sorted(steps)}
    for earlier, later in pairwise(list(spans)):
        if later - earlier <= max(steps[earlier], steps[later]):
            halfway = earlier + (later - earlier) / 2
            spans[earlier] = Span(spans[earlier].start, halfway)
            spans[later] = Span(halfway, spans[later].end)
    return spans


def runs_of(spans: Spans, open_times: Iterable[datetime], lull: timedelta = LULL) -> list[Run]:
    groups: list[list[datetime]] = []
    for time in sorted(open_times):
        if not groups or spans[time].start - spans[groups[-1][-1]].end > lull:
            groups.append([])
        groups[-1].append(time)
    return [Run(spans[times[0]].start, spans[times[-1]].end, times) for times in groups]
