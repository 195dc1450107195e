"""Finds which rows of a table belong to one balloon. Pressure shows that better than time."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.times import HOUR, MINUTE, floor_time

_LAUNCHED_EARLY = 90 * MINUTE
_NEAR_GROUND_HPA, _JITTER_HPA = 50, 5
_FEWEST_LEVELS = 3


class Ascent(NamedTuple):
    station: str
    time: datetime | None
    rows: list[int]


def find_ascents(
    stations: Sequence[str], times: Sequence[datetime | None], pressure_hpa: Array
) -> list[Ascent]:
    """Group the rows into ascents.

    A row without a station or a time takes that of the row above, or else the first in the table.
    """
    moments: dict[str, dict[datetime | None, list[int]]] = defaultdict(lambda: defaultdict(list))
    station, time = next(filter(None, stations), ""), next(filter(None, times), None)
    for at, (own_station, own_time) in enumerate(zip(stations, times, strict=True)):
        station, time = own_station or station, own_time or time
        moments[station][time].append(at)
    pressure_hpa = np.where(pressure_hpa > 0, pressure_hpa, np.nan)
    found = [
        flight._replace(rows=rows)
        for station, rows_at in moments.items()
        for flight in _flights(station, rows_at, pressure_hpa)
        for rows in _climbs(flight.rows, pressure_hpa)
    ]
    return _with_nominal_times(found)


def _flights(
    station: str, rows_at: dict[datetime | None, list[int]], pressure_hpa: Array
) -> list[Ascent]:
    """Split one station's rows into flights, by their times.

    A flight begins after a long pause, or after a short one if the pressure is back at the
    ground's.
    """
    if None in rows_at:
        return [Ascent(station, None, rows_at[None])]
    found: list[Ascent] = []
    before, reached_hpa, ground_hpa = None, np.nan, np.nan
    for time in sorted(filter(None, rows_at)):
        here_hpa = pressure_hpa[rows_at[time]]
        lowest_hpa = np.fmax.reduce(here_hpa)
        is_back = lowest_hpa > max(reached_hpa + _JITTER_HPA, ground_hpa - _NEAR_GROUND_HPA)
        if before is None or time - before > HOUR or (is_back and time - before > MINUTE):
            found.append(Ascent(station, time, []))
            ground_hpa = lowest_hpa
        found[-1].rows.extend(rows_at[time])
        before, reached_hpa = time, np.fmin.reduce(here_hpa)
    return found


def _climbs(rows: list[int], pressure_hpa: Array) -> list[list[int]]:
    """Split the rows wherever the pressure returns to the ground's although the time shows no gap."""
    own_hpa = pressure_hpa[rows]
    starts = [0, *(np.flatnonzero(np.diff(own_hpa) > _NEAR_GROUND_HPA) + 1)]
    parts = [rows[start:end] for start, end in pairwise([*starts, len(rows)])]
    from_ground = own_hpa[starts] > own_hpa[0] - _NEAR_GROUND_HPA
    return parts if from_ground.all() and min(map(len, parts)) >= _FEWEST_LEVELS else [rows]


def _with_nominal_times(found: list[Ascent]) -> list[Ascent]:
    """Give each ascent the synoptic hour that it was launched for.

    If two ascents would get the same hour, both keep their own times.
    """
    named = [each._replace(time=each.time and _nominal(each.time)) for each in found]
    counts = Counter((each.station, each.time) for each in named)
    return [
        new if counts[new.station, new.time] == 1 else old
        for new, old in zip(named, found, strict=True)
    ]


def _nominal(launch: datetime) -> datetime:
    return max(launch, floor_time(launch + _LAUNCHED_EARLY, 6 * HOUR))
