"""The unusually long paths of the last hour, and whether they confirm an opening."""

import re
from datetime import datetime, timedelta
from itertools import pairwise, zip_longest
from typing import Literal

import numpy as np
from pydantic import BaseModel

from microwaveprop.base import clock
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.locator import locator_centre
from microwaveprop.base.geo.places import Place
from microwaveprop.base.times import HOUR, floor_time
from microwaveprop.science.scoring.bands import BANDS, Band
from microwaveprop.store import pair_history, reports
from microwaveprop.store.database import Database, Transaction
from microwaveprop.store.rows import Record

# Each entry is (highest frequency in GHz, shortest long path in km). These are conventions, not
# measurements.
_LONG_KM = ((0.3, 400), (0.6, 350), (2, 300), (17, 200), (np.inf, 100))
_HISTORY, _SAME_OPENING = timedelta(days=15), timedelta(days=1)
_REGULAR_DAYS, _STRONGER_DB = 3, 10
_NEAR_KM, _FEWEST_PAIRS = 200, 3
_MOST_PATHS, _TRACK_POINTS = 300, 9
_DEAD_AFTER = timedelta(minutes=15)
Feed = Literal["off", "live", "dead"]


class HeardPath(BaseModel):
    time: datetime  # the hour's start
    band: str
    tx: str
    tx_grid: str
    rx: str
    rx_grid: str
    source: str
    distance_km: float
    snr_db: float | None
    usual_snr_db: float | None
    track: list[tuple[float, float]]  # latitudes and longitudes along the great circle


class Opening(BaseModel):
    band: str
    pairs: int  # counting only pairs that share no station
    furthest_km: float


class Heard(BaseModel):
    since: datetime
    made_up: bool
    count: int
    paths: list[HeardPath]  # only each band's longest; `count` includes the rest
    left_out: int
    feed: Feed  # PSK Reporter's
    feed_last_heard: datetime | None
    confirmed: bool | None  # null without a place
    openings: list[Opening]


def heard_now(
    database: Database,
    band: Band | None,
    place: Place | None,
    made_up: bool,
    view: sphere.Bounds | None = None,
    listening: bool = False,
) -> Heard:
    """The unusually long paths of this clock hour and the one before.

    With a place, only the paths that end near it are returned; with a view, only those that
    cross it. `listening` says whether the settings ask for the feed.
    """
    now = clock.now()
    since, past = floor_time(now) - HOUR, (now - _HISTORY, now - _SAME_OPENING)
    by_band, openings = [], []
    with database.reading() as tx:
        last_heard = _feed_last_heard(tx)
        active = pair_history.bands_heard(tx, since)
        for each in (b for b in BANDS if b.name in active and band in (None, b)):
            long_km = next(km for ghz, km in _LONG_KM if each.frequency_ghz <= ghz)
            found = pair_history.heard_with_history(tx, each.name, long_km, (since, now), past)
            found = [row for row in found if _is_unusual(row) and _is_near(row, place)]
            by_band.append([row for row in found if view is None or _crosses(_track(row), view)])
            if place and (pairs := _independent_pairs(found)) >= _FEWEST_PAIRS:
                furthest_km = max(row["distance_km"] for row in found)
                openings.append(Opening(band=each.name, pairs=pairs, furthest_km=furthest_km))
    count, rows = sum(map(len, by_band)), _fair_share(by_band)
    feed: Feed = "live" if last_heard and now - last_heard < _DEAD_AFTER else "dead"
    return Heard(
        since=since,
        made_up=made_up,
        count=count,
        paths=[HeardPath(**row, track=_track(row)) for row in rows],
        left_out=count - len(rows),
        feed=feed if listening else "off",
        feed_last_heard=last_heard,
        confirmed=bool(openings) if place else None,
        openings=openings,
    )


def _feed_last_heard(tx: Transaction) -> datetime | None:
    return next((gap["starts"] for gap in reports.gaps(tx) if gap["ends"] is None), None)


def _fair_share(by_band: list[list[Record]]) -> list[Record]:
    """The bands take turns, each with its longest path, so that a busy one crowds no other out."""

    def longest_first(rows: list[Record]) -> list[Record]:
        return sorted(rows, key=lambda row: -row["distance_km"])

    turns = zip_longest(*map(longest_first, by_band))
    return longest_first([row for turn in turns for row in turn if row][:_MOST_PATHS])


def _crosses(track: list[tuple[float, float]], view: sphere.Bounds) -> bool:
    """Whether the box around any leg of the track meets the view, on any copy of the world."""
    west, south, east, north = view
    for (lat_a, lon_a), (lat_b, lon_b) in pairwise(track):
        if max(lat_a, lat_b) >= south and min(lat_a, lat_b) <= north:
            past_west_deg = (max(lon_a, lon_b) - west) % 360
            if past_west_deg <= east - west + abs(lon_a - lon_b):
                return True
    return False


def _is_unusual(row: Record) -> bool:
    """A pair that is heard on most days counts as unusual only when it is much stronger."""
    if (row["days_heard"] or 0) < max(_REGULAR_DAYS, row["days_on_record"] / 2):
        return True
    if row["snr_db"] is None or row["usual_snr_db"] is None:
        return False
    return bool(row["snr_db"] - row["usual_snr_db"] >= _STRONGER_DB)


def _is_near(row: Record, place: Place | None) -> bool:
    if place is None:
        return True
    ends = (locator_centre(row[grid]) for grid in ("tx_grid", "rx_grid"))
    return any(sphere.distance_km(place.lat, place.lon, *end) <= _NEAR_KM for end in ends)


def _independent_pairs(rows: list[Record]) -> int:
    """Count pairs that share no station, so that one wrong locator or receiver counts once."""
    used, count = set[str](), 0
    for row in rows:
        marks = _marks(row["tx"], row["tx_grid"]) | _marks(row["rx"], row["rx_grid"])
        if not marks & used:
            used |= marks
            count += 1
    return count


def _marks(call: str, grid: str) -> set[str]:
    """What identifies a station: its call without prefix or suffix, and its subsquare."""
    bare = max(re.split(r"[/.-]", call.upper()), key=len)
    return {bare, grid[:6].lower()} if len(grid) >= 6 else {bare}


def _track(row: Record) -> list[tuple[float, float]]:
    a, b = locator_centre(row["tx_grid"]), locator_centre(row["rx_grid"])
    km = np.linspace(0, sphere.distance_km(*a, *b), _TRACK_POINTS)
    lat, lon = sphere.destination(*a, sphere.bearing_deg(*a, *b), km)
    lon = np.unwrap(lon, period=360)
    return list(zip(lat.round(3).tolist(), lon.round(3).tolist(), strict=True))
