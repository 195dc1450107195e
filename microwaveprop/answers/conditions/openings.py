"""Runs of forecast hours that are open, and the next one in words."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import NamedTuple

from pydantic import BaseModel

from microwaveprop.base.times import HOUR, dated_label, describe_span, ends_of, short_label
from microwaveprop.science.scoring.bands import Band
from microwaveprop.science.scoring.tiers import LIKELY_PCT

JOINED = 2 * HOUR  # a lull of up to this length does not end an opening


class Run(NamedTuple):
    start: datetime
    end: datetime  # the first moment after it
    peak_time: datetime
    open_ended: bool  # it lasts to the end of the series


class Opening(BaseModel):
    """Hours in which a duct is likely. `end` is the first moment after them."""

    start: datetime
    end: datetime
    peak_time: datetime
    peak_chance: int


class NextOpening(Opening):
    band: str


def find_runs(series: Mapping[datetime, float], open_times: Iterable[datetime]) -> list[Run]:
    """Group the open times into runs. Each time in the series lasts until the next."""
    opened = sorted(open_times)
    if not opened:
        return []
    times = sorted(series)
    ends = dict(zip(times, ends_of(times), strict=True))
    runs: list[list[datetime]] = []
    for time in opened:
        if not runs or time - ends[runs[-1][-1]] > JOINED:
            runs.append([])
        runs[-1].append(time)
    return [
        Run(run[0], ends[run[-1]], max(run, key=series.__getitem__), run[-1] == times[-1])
        for run in runs
    ]


def duct_openings(chances: Mapping[datetime, int]) -> list[Opening]:
    likely = [time for time, chance in chances.items() if chance >= LIKELY_PCT]
    return [
        Opening(start=start, end=end, peak_time=peak_time, peak_chance=chances[peak_time])
        for start, end, peak_time, _ in find_runs(chances, likely)
    ]


def next_opening(
    band: Band, chances: Mapping[datetime, int], now: datetime, outlook_from: datetime | None
) -> tuple[NextOpening | None, str]:
    """The first opening that is not over, or None, and a sentence that says so."""
    if not chances:
        return None, "Openings are unknown: there is no profile of the air here."
    last = max(chances)
    found = next((each for each in duct_openings(chances) if each.end > now), None)
    if found is None:
        return None, _describe_none(band, chances, now)
    peak = f"the duct chance peaks at {found.peak_chance} % on {short_label(found.peak_time)}"
    if found.start <= now:
        until = (
            "as far as the forecast goes" if found.end > last else f"until {dated_label(found.end)}"
        )
        words = f"An opening on {band.label} is likely under way, {until}; {peak}."
    elif outlook_from and found.start >= outlook_from:
        words = (
            f"The next opening on {band.label} may begin {dated_label(found.start)}, in the "
            f"outlook days, when only the broad pattern holds; {peak}."
        )
    else:
        span = describe_span(found.start, found.end)
        words = f"The next likely opening on {band.label} is {span}; {peak}."
    return NextOpening(band=band.name, **dict(found)), words


def _describe_none(band: Band, chances: Mapping[datetime, int], now: datetime) -> str:
    last, ahead = dated_label(max(chances)), [time for time in chances if time >= now]
    if not ahead:
        return f"The next opening on {band.label} is unknown: the stored forecast ended {last}."
    best = max(ahead, key=chances.__getitem__)
    when = f" on {dated_label(best)}" if chances[best] else ""
    return (
        f"No opening is likely on {band.label} through {last}, where the stored forecast ends; "
        f"the best duct chance is {chances[best]} %{when}."
    )
