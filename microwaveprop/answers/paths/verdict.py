"""What a margin means for a contact."""

import math
from collections.abc import Sequence
from datetime import timedelta
from statistics import NormalDist

import numpy as np

from microwaveprop.answers.paths.link import Link
from microwaveprop.answers.paths.replies import Availability, PathHour, Signal, Window
from microwaveprop.base.arrays import round_half_up
from microwaveprop.base.constants import M_PER_MILE
from microwaveprop.base.spans import Spans, runs_of
from microwaveprop.base.wording import Wording

YEAR_S = 31_557_600
_GOOD_DB = 10
VERDICTS = (
    (20, "Solid link"),
    (_GOOD_DB, "Good link"),
    (0, "Marginal"),
    (-np.inf, "Not enough signal"),
)
# The RMS error of the median loss on ITU-R Study Group 3's measured links (docs/paths.md).
SPREAD_DB = 7.7
WORTH_SAYING_DB = 3
_HEAVY_RAIN_DB = 20
_TENTH = NormalDist().inv_cdf(0.9)  # the range is taken as the tenth to the ninetieth percentile


def verdict(signal: Signal, v: float) -> str:
    if signal.closed_by_rain:
        return "Rain closes the path"
    if v > 3 and signal.weaker_db < 20:
        return "Terrain blocks this path"
    return next(words for least_db, words in VERDICTS if signal.weaker_db >= least_db)


def grade(terrain_grade: str, signal: Signal) -> str:
    """The terrain's grade knows nothing of scatter and ducts, so a working link raises a bad one."""
    if terrain_grade in ("POOR", "UNLIKELY") and signal.weaker_db >= 0:
        return "GOOD" if signal.weaker_db >= _GOOD_DB else "FAIR"
    return terrain_grade


def closed_by_rain(margin_db: float, rain_db: float) -> bool:
    alone_to_blame = margin_db + rain_db >= 0 and rain_db >= WORTH_SAYING_DB
    return margin_db < 0 and (alone_to_blame or rain_db >= _HEAVY_RAIN_DB)


def success_pct(low_db: float, margin_db: float, high_db: float) -> int:
    """The chance of a margin over 0 dB. It is 50 or more exactly when the margin is not negative.

    The spread is the measured error together with the range on the side where 0 dB lies.
    """
    towards_zero_db = margin_db - low_db if margin_db >= 0 else high_db - margin_db
    chance = NormalDist(0, math.hypot(SPREAD_DB, towards_zero_db / _TENTH)).cdf(margin_db)
    return min(int(round_half_up(100 * chance)), 99 if margin_db >= 0 else 49)


def headline(signal: Signal, caveat: str = "") -> str:
    """The verdict's figures as one sentence. With a caveat, it makes no claim about the usual."""
    usual = f"usually {signal.usual_margin_db:+z.0f} dB"
    if signal.closed_by_rain:
        return f"Rain on the way takes the signal, which is {usual}."
    parts = [f"{signal.margin_db:+z.0f} dB"]
    if signal.margin_high_db - signal.margin_low_db >= WORTH_SAYING_DB:
        parts.append(f"({signal.margin_low_db:+z.0f} to {signal.margin_high_db:+z.0f})")
    change_db = round(signal.margin_db) - round(signal.usual_margin_db)
    compared = "as usual"
    if abs(change_db) >= WORTH_SAYING_DB:
        compared = f"{abs(change_db)} dB {'better' if change_db > 0 else 'worse'} than usual"
    first, back = "", ""
    if signal.shortfall_db:  # the way that decides comes first
        first = f"{signal.weaker_db:+z.0f} dB from B to A; from A to B, "
    elif signal.reverse_margin_db is not None:
        back = f", and {signal.reverse_margin_db:+z.0f} dB from B to A"
    figures = f"{first}{' '.join(parts)} by {signal.mechanism}"
    if caveat:
        return f"{caveat}, {figures}{back}."
    return f"{figures}, {compared}{back}; about {signal.success_pct} % to succeed."


def find_windows(timeline: Sequence[PathHour], spans: Spans) -> list[Window]:
    margins_db = {hour.valid_time: hour.weaker_db for hour in timeline if hour.weaker_db >= 0}
    windows = []
    for run in runs_of(spans, margins_db, lull=timedelta(0)):
        peak = max(run.times, key=margins_db.__getitem__)
        windows.append(
            Window(start=run.start, end=run.end, peak_margin_db=margins_db[peak], peak_time=peak)
        )
    return windows


def describe_windows(
    timeline: Sequence[PathHour],
    windows: Sequence[Window],
    spans: Spans,
    wording: Wording,
    expired: bool,
) -> str | None:
    if len(timeline) < 2:
        return None
    best, last = (
        max(timeline, key=lambda hour: hour.weaker_db),
        wording.time(spans[timeline[-1].valid_time].end),
    )
    if not windows:
        words = f"Closed through {last}"
    elif all(hour.weaker_db >= 0 for hour in timeline):
        words = f"Open through {last}"
    else:
        more = f", and {len(windows) - 3} more times" if len(windows) > 3 else ""
        words = (
            f"Open {', '.join(wording.span(each.start, each.end) for each in windows[:3])}{more}"
        )
    if expired:
        words = f"The forecast has expired, and had it {words[0].lower()}{words[1:]}"
    return f"{words}; at best {best.weaker_db:+z.0f} dB on {wording.time(best.valid_time)}."


def availability(link: Link, margin_db: float, roughness: float, climate: float) -> Availability:
    """Barnett's (1972) outage by multipath, with the length in miles."""
    miles = link.km * 1000 / M_PER_MILE
    fading = roughness * climate * 1e-5 * link.radio.frequency_ghz / 4 * miles**3
    outage = min(fading * 10 ** (-margin_db / 10), 1) if margin_db > 0 else 1
    return Availability(
        percent=100 * (1 - outage),
        downtime_s_per_year=round(outage * YEAR_S, 3),
        roughness=roughness,
        climate=climate,
    )
