"""A monitor's measured level beside the margin that the stored weather gives its path."""

from datetime import datetime
from statistics import median

from pydantic import BaseModel

from microwaveprop.answers.paths.budget import study_path
from microwaveprop.answers.paths.replies import PathHour
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base import clock
from microwaveprop.base.errors import MicrowavepropError, sentence
from microwaveprop.base.geo.places import parse_place
from microwaveprop.base.times import HOUR, iso
from microwaveprop.evidence.signals.monitors import SOURCE, Monitor, described, find_monitor
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record
from microwaveprop.store.signals import pair_hours
from microwaveprop.store.timeline import timeline_for

_PAST, _AHEAD, _BASELINE = 72 * HOUR, 48 * HOUR, 30 * 24 * HOUR


class Level(BaseModel):
    time: datetime  # the hour's start
    heard: bool
    snr_db: float | None
    departure_db: float | None  # from the median at the same gain
    baseline: str


class ForecastMargin(BaseModel):
    time: datetime
    margin_db: float
    departure_db: float  # from the margin in ordinary air


class MonitorLevels(Monitor):
    made_up: bool
    measured: list[Level]
    forecast: list[ForecastMargin]
    notes: list[str]


def monitor_levels(database: Database, terrain: Terrain, monitor_id: int) -> MonitorLevels:
    row, now = find_monitor(database, monitor_id), clock.now()
    try:
        hours, notes = _path_hours(database, terrain, row["request"], now), []
    except MicrowavepropError as error:  # what was measured is still worth showing
        hours, notes = [], [sentence(error)]
    forecast = [
        ForecastMargin(
            time=hour.valid_time,
            margin_db=hour.margin_db,
            departure_db=round(hour.margin_db - hour.usual_margin_db, 1),
        )
        for hour in hours
    ]
    return MonitorLevels(
        **dict(described(row)),
        made_up=terrain.made_up,
        measured=_levels(database, row, now),
        forecast=forecast,
        notes=notes,
    )


def _levels(database: Database, monitor: Record, now: datetime) -> list[Level]:
    with database.reading() as tx:
        found = pair_hours(tx, now - _BASELINE, None, monitor["band"], SOURCE, monitor["rx"])
    own = [row for row in found if (row["tx"], row["rx"]) == (monitor["tx"], monitor["rx"])]
    heard = [row for row in own if row["heard"]]
    usual_db = {
        baseline: median(row["snr_db"] for row in heard if row["baseline"] == baseline)
        for baseline in {row["baseline"] for row in heard}
    }

    def departure_db(row: Record) -> float | None:
        return round(row["snr_db"] - usual_db[row["baseline"]], 1) if row["heard"] else None

    return [
        Level(**row, departure_db=departure_db(row)) for row in own if row["time"] > now - _PAST
    ]


def _path_hours(
    database: Database, terrain: Terrain, request: Record, now: datetime
) -> list[PathHour]:
    beacon = parse_place(request["a"])
    with database.reading() as tx:
        stored = timeline_for(tx, None, beacon.lat, beacon.lon).hours
    wanted = [hour.valid_time for hour in stored if -_PAST < hour.valid_time - now <= _AHEAD]
    found: dict[datetime, PathHour] = {}
    for time in wanted:
        if time not in found:  # one study covers the later hours too, so few are needed
            study = study_path(database, terrain, PathRequest(**request, time=iso(time)))
            found |= {hour.valid_time: hour for hour in study.result().timeline}
    return [found[time] for time in wanted if time in found]
