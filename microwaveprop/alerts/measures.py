"""What a watch can follow, and its spells in the coming hours."""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import NamedTuple

from microwaveprop.alerts.links import page_link, reach_link
from microwaveprop.answers.openings.hours import hour_figures
from microwaveprop.answers.openings.replies import BandOpening
from microwaveprop.answers.openings.week import openings_of
from microwaveprop.answers.paths.request import OpeningsRequest, PathRequest, ReachRequest
from microwaveprop.answers.radials.survey import survey
from microwaveprop.answers.reach.study import parse_radius_km
from microwaveprop.answers.weather.chances import place_chances
from microwaveprop.base import clock
from microwaveprop.base.errors import NoDataError
from microwaveprop.base.geo.places import parse_place
from microwaveprop.base.spans import Spans
from microwaveprop.base.times import iso
from microwaveprop.runtime import Runtime
from microwaveprop.science.scoring.bands import BANDS, parse_band
from microwaveprop.science.scoring.composite import NO_SCORE
from microwaveprop.science.scoring.tiers import LIKELY_PCT
from microwaveprop.store import grids
from microwaveprop.store.database import Database
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.rows import Record
from microwaveprop.store.timeline import timeline_for


class Measure(NamedTuple):
    words: str
    unit: str
    usual_threshold: int
    scale: int = 1  # how many of its units matter as much as one decibel


MARGIN, REACH = Measure("margin", "dB", 10), Measure("reach", "km", 500, scale=10)
OPENING = Measure("opening", "× usual", 1, scale=20)  # its peak is a reach in km
LAYERS = {"score": Measure("score", "", 80), "duct_chance": Measure("duct chance", "%", LIKELY_PCT)}


class Series(NamedTuple):
    """By valid time."""

    values: Mapping[datetime, float]
    hours: Mapping[datetime, StoredHour]
    spans: Spans
    bearings_deg: Mapping[datetime, float] = {}
    openings: list[BandOpening] | None = None  # of a watch for openings, which needs no threshold


def measure_of(request: Record) -> Measure:
    """A stored request names its layer only where that is not the score."""
    if "place" in request:
        return OPENING if "least" in request else REACH
    return MARGIN if "b" in request else LAYERS[request.get("layer", "score")]


def link_of(request: Record, time: datetime) -> str:
    """To the page's view of what is watched, without the server's address."""
    if "place" in request:
        return reach_link(_as_reach(request), time)
    if "b" not in request:
        return page_link(
            place=request["a"],
            band=request["band"],
            layer=request.get("layer", "score"),
            time=iso(time),
        )
    shown = (
        "a",
        "b",
        "band",
        "height_a",
        "height_b",
        "power",
        "power_b",
        "gain_a",
        "gain_b",
        "model",
    )
    own = {name: request.get(name, "") for name in shown}
    return page_link(view="path", **own, tx_mode=request.get("mode", ""), time=iso(time))


def read_series(
    runtime: Runtime, database: Database, request: Record, go_on: Callable[[], None] = lambda: None
) -> Series:
    """A slow one calls `go_on` now and then, which may raise to end it."""
    measure = measure_of(request)
    if measure is MARGIN:
        series = _margins(runtime, database, request, go_on)
    elif measure in (OPENING, REACH):
        series = (_openings if measure is OPENING else _reaches)(runtime, database, request)
    else:
        series = _at_a_place(database, request)
    now = clock.now()
    coming = {time: value for time, value in series.values.items() if series.spans[time].end > now}
    if not coming:
        raise NoDataError("The forecast does not cover it.")
    return series._replace(values=coming)


def _by_time(hours: list[StoredHour]) -> dict[datetime, StoredHour]:
    return {hour.valid_time: hour for hour in hours}


def _as_reach(request: Record) -> ReachRequest:
    return ReachRequest(**{name: value for name, value in request.items() if name != "least"})


def _at_a_place(database: Database, request: Record) -> Series:
    place, band = parse_place(request["a"]), parse_band(request["band"])
    with database.reading() as tx:
        timeline = timeline_for(tx, None, place.lat, place.lon)
        hours = timeline.hours
        if request.get("layer") == "duct_chance":
            (found,) = place_chances(tx, hours, [band], place.lat, place.lon)
        else:
            found = grids.read_scores(tx, hours, place.lat, place.lon)[BANDS.index(band)]
    pairs = zip(hours, found.tolist(), strict=True)
    return Series(
        {h.valid_time: value for h, value in pairs if value != NO_SCORE},
        _by_time(hours),
        timeline.spans,
    )


def _margins(
    runtime: Runtime, database: Database, request: Record, go_on: Callable[[], None]
) -> Series:
    # SciPy is slow to load, and only a path needs it.
    from microwaveprop.answers.paths.budget import study_path

    study = study_path(database, runtime.open_terrain(), PathRequest(**request))
    result = study.result(lambda done, total: go_on())
    values = {hour.valid_time: hour.weaker_db for hour in result.timeline}
    hours = _by_time([air.hour for air in study.weather.outlook if air.hour])
    return Series(
        values, hours, study.weather.spans, dict.fromkeys(values, result.bearing_deg or 0)
    )


def _reaches(runtime: Runtime, database: Database, request: Record) -> Series:
    asked = ReachRequest(**request)
    found = survey(
        database, runtime.open_terrain(), asked.stations, None, parse_radius_km(asked.radius)
    )
    hours = found.timeline.outlook
    _, (figures,) = hour_figures(found, hours)
    known = {hour.valid_time: each for hour, each in zip(hours, figures, strict=True) if each}
    values = {time: each.furthest_km for time, each in known.items()}
    bearings_deg = {time: each.furthest_deg for time, each in known.items()}
    return Series(values, _by_time(hours), found.timeline.spans, bearings_deg)


def _openings(runtime: Runtime, database: Database, request: Record) -> Series:
    asked = OpeningsRequest.like(_as_reach(request), request["least"])
    found = survey(database, runtime.open_terrain(), asked.stations, None)
    week = openings_of(found, asked)
    if not week.known:
        raise NoDataError(week.notes[0] if week.notes else week.summary)
    (band,) = week.bands
    values = {hour.valid_time: hour.reach_km for hour in band.hours}
    return Series(
        values, _by_time(found.timeline.outlook), found.timeline.spans, openings=band.openings
    )
