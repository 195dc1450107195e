"""What a watch can follow, and its value for each coming hour."""

from datetime import datetime
from typing import NamedTuple

from microwaveprop.answers.paths.request import PathRequest, ReachRequest
from microwaveprop.answers.weather.chances import place_chances
from microwaveprop.base import clock
from microwaveprop.base.errors import NoDataError
from microwaveprop.base.geo.places import parse_place
from microwaveprop.base.times import HOUR
from microwaveprop.runtime import Runtime
from microwaveprop.science.scoring.bands import BANDS, parse_band
from microwaveprop.science.scoring.composite import NO_SCORE
from microwaveprop.science.scoring.tiers import LIKELY_PCT
from microwaveprop.store import grids
from microwaveprop.store.database import Database
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.rows import Record
from microwaveprop.store.timeline import timeline_for

Series = dict[StoredHour, float]


class Measure(NamedTuple):
    words: str
    unit: str
    usual_threshold: int
    scale: int = 1  # a change of this many units counts as much as 1 dB of margin


MARGIN, REACH = Measure("margin", "dB", 10), Measure("reach", "km", 500, scale=10)
LAYERS = {"score": Measure("score", "", 80), "duct_chance": Measure("duct chance", "%", LIKELY_PCT)}


def measure_of(request: Record) -> Measure:
    """What a stored request follows.

    A request for a place that names no layer follows the score.
    """
    if "place" in request:
        return REACH
    return MARGIN if "b" in request else LAYERS[request.get("layer", "score")]


def read_series(runtime: Runtime, database: Database, request: Record) -> Series:
    read = {MARGIN: _margins, REACH: _reaches}.get(measure_of(request), _at_a_place)
    series = {h: value for h, value in read(runtime, database, request).items() if _is_coming(h)}
    if not series:
        raise NoDataError("The forecast does not cover it.")
    return series


def by_time(series: Series) -> dict[datetime, float]:
    return {hour.valid_time: value for hour, value in series.items()}


def _is_coming(hour: StoredHour) -> bool:
    return hour.valid_time + hour.step_h * HOUR > clock.now()


def _at_a_place(runtime: Runtime, database: Database, request: Record) -> Series:
    place, band = parse_place(request["a"]), parse_band(request["band"])
    with database.reading() as tx:
        hours = timeline_for(tx, None, place.lat, place.lon).hours
        if request.get("layer") == "duct_chance":
            (found,) = place_chances(tx, hours, [band], place.lat, place.lon)
        else:
            found = grids.read_scores(tx, hours, place.lat, place.lon)[BANDS.index(band)]
    return {h: value for h, value in zip(hours, found.tolist(), strict=True) if value != NO_SCORE}


def _margins(runtime: Runtime, database: Database, request: Record) -> Series:
    # SciPy is slow to load, and a watch on a place does not need it.
    from microwaveprop.answers.paths.budget import study_path

    study = study_path(database, runtime.open_terrain(), PathRequest(**request))
    pairs = zip(study.weather.outlook, study.result().timeline, strict=False)
    return {air.hour: found.weaker_db for air, found in pairs if air.hour}


def _reaches(runtime: Runtime, database: Database, request: Record) -> Series:
    # SciPy is slow to load, and a watch on a place does not need it.
    from microwaveprop.answers.reach.study import survey

    found = survey(database, runtime.open_terrain(), ReachRequest(**request))
    hours = list(filter(_is_coming, found.timeline.outlook))
    return dict(zip(hours, found.furthest_km(hours), strict=True)) if hours else {}
