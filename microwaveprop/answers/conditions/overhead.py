"""The hours in which a duct is likely over a place.

That is weather, and not yet an opening for any station. The replies' keys for it say "opening"
only because the releases named them so.
"""

from collections.abc import Mapping
from datetime import datetime

from pydantic import BaseModel

from microwaveprop.base.spans import Spans, runs_of
from microwaveprop.base.wording import Wording
from microwaveprop.science.scoring.bands import Band
from microwaveprop.science.scoring.tiers import LIKELY_PCT


class Opening(BaseModel):
    """Hours in which a duct overhead is likely. `end` is the first moment after them."""

    start: datetime
    end: datetime
    peak_time: datetime
    peak_chance: int


class NextOpening(Opening):
    band: str


def likely_ducts(chances: Mapping[datetime, int], spans: Spans) -> list[Opening]:
    found = []
    for run in runs_of(spans, (time for time, chance in chances.items() if chance >= LIKELY_PCT)):
        peak = max(run.times, key=chances.__getitem__)
        found.append(
            Opening(start=run.start, end=run.end, peak_time=peak, peak_chance=chances[peak])
        )
    return found


def next_duct(
    band: Band,
    chances: Mapping[datetime, int],
    spans: Spans,
    now: datetime,
    outlook_from: datetime | None,
    wording: Wording,
) -> tuple[NextOpening | None, str]:
    """The first likely duct that is not over, or None, and a sentence that says so."""
    if not chances:
        return None, "Ducts overhead are unknown: there is no profile of the air here."
    found = next((each for each in likely_ducts(chances, spans) if each.end > now), None)
    if found is None:
        return None, _describe_none(band, chances, now, wording)
    if found.start <= now:
        endless = found.end > max(chances)
        when = "now, " + (
            "as far as the forecast goes" if endless else f"until {wording.time(found.end)}"
        )
    elif outlook_from and found.start >= outlook_from:
        when = f"from {wording.time(found.start)}, in the outlook days, when only the broad pattern holds"
    else:
        when = wording.span(found.start, found.end)
    peak = f"its chance peaks at {found.peak_chance} % on {wording.time(found.peak_time)}"
    return NextOpening(
        band=band.name, **dict(found)
    ), f"A duct overhead for {band.label} is likely {when}; {peak}."


def _describe_none(
    band: Band, chances: Mapping[datetime, int], now: datetime, wording: Wording
) -> str:
    last, ahead = wording.time(max(chances)), [time for time in chances if time >= now]
    if not ahead:
        return (
            f"The next duct overhead for {band.label} is unknown: the stored forecast ended {last}."
        )
    best = max(ahead, key=chances.__getitem__)
    when = f" on {wording.time(best)}" if chances[best] else ""
    return (
        f"No duct overhead is likely for {band.label} through {last}, where the stored forecast ends; "
        f"the best chance is {chances[best]} %{when}."
    )
