"""Saving watches, and checking them against the forecast."""

import logging
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import datetime
from typing import NamedTuple

from pydantic import BaseModel

from microwaveprop import clock
from microwaveprop.alerts.delivery import check_url, url_for
from microwaveprop.alerts.openings import News, reconcile
from microwaveprop.errors import InputError, MicrowavepropError, NoDataError, quoted, sentence
from microwaveprop.forecast.chances import place_chances
from microwaveprop.forecast.timeline import FIRM_FOR, timeline_at, timeline_for
from microwaveprop.geo.places import parse_place
from microwaveprop.models import MODELS
from microwaveprop.paths.request import PathRequest
from microwaveprop.quantities import quantity
from microwaveprop.runtime import Runtime
from microwaveprop.scoring.bands import BANDS, parse_band
from microwaveprop.scoring.composite import NO_SCORE
from microwaveprop.scoring.tiers import LIKELY_PCT
from microwaveprop.settings import Settings
from microwaveprop.store import grids, watches
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record
from microwaveprop.times import HOUR, MINUTE, floor_time, label
from microwaveprop.weather.hours import MADE_UP, Provenance

log = logging.getLogger(__name__)
MAX_WATCHES = 200
_SETTLED = 10 * MINUTE  # a cycle that is still arriving is not waited for longer
_HEADLINES = {"new": "Opening", "changed": "Opening changed", "cancelled": "Opening cancelled"}


class _Measure(NamedTuple):
    words: str
    unit: str
    usual_threshold: int


_MARGIN = _Measure("margin", "dB", 10)
_LAYERS = {
    "score": _Measure("score", "", 80),
    "duct_chance": _Measure("duct chance", "%", LIKELY_PCT),
}


def _measure(request: Record) -> _Measure:
    """A stored request names its layer only where that is not the score."""
    return _MARGIN if "b" in request else _LAYERS[request.get("layer", "score")]


class Watch(BaseModel):
    """As it is shown: without its notification URL."""

    id: int
    name: str
    band: str
    threshold: float
    unit: str
    notifies: bool
    next_opening: datetime | None
    error: str | None


def add_watch(
    runtime: Runtime,
    database: Database,
    request: PathRequest,
    threshold: str = "",
    name: str = "",
    notify_url: str = "",
    layer: str = "",
) -> int:
    """A request without `b` watches a layer at `a`. Places are looked up once, here."""
    if request.time:
        raise InputError("A watch follows the forecast, and takes no time.")
    if layer and request.b:
        raise InputError("A path is watched by its margin; --layer is for a place.")
    layer = layer.lower() or "score"
    if layer not in _LAYERS:
        raise InputError(f"A watch follows {' or '.join(_LAYERS)}, and not {quoted(layer)}.")
    if len(name) > 100 or not name.isprintable():
        raise InputError("A watch's name must be one line of at most 100 characters.")
    if url := url_for(runtime.settings, {"notify_url": notify_url}):
        check_url(url)
    request = replace(request, band=request.band or "10G")
    if request.b:
        from microwaveprop.paths.budget import study_path  # SciPy, which only a path needs

        study = study_path(database, runtime.open_terrain(), request)
        link = study.evaluate(study.weather.present).geometry.link  # refuses what is too much
        least = quantity(
            threshold or str(_MARGIN.usual_threshold), "threshold", {}, -100, 200, "dB"
        )
        title, ends = f"{link.a.name} to {link.b.name}", (link.a, link.b)
        a, b = (f"{end.lat},{end.lon}" for end in ends)
        _check_covered(runtime.settings, database, link.a.lat or 0, link.a.lon or 0)
        request = replace(request, a=a, b=b, highest=False)
    else:
        if request != PathRequest(request.a, band=request.band):
            raise InputError("Those options are for a path; give its other end too.")
        place, band = runtime.open_terrain().find_place(request.a), parse_band(request.band)
        _check_covered(runtime.settings, database, place.lat, place.lon)
        _, unit, usual = _LAYERS[layer]
        least = quantity(threshold or str(usual), "threshold", {}, 1, 100, unit)
        title, request = place.name, PathRequest(f"{place.lat:.6f},{place.lon:.6f}", band=band.name)
    asked = {key: value for key, value in asdict(request).items() if value}
    if layer != "score":
        asked["layer"] = layer
    values = {
        "name": name or title,
        "request": asked,
        "threshold": least,
        "notify_url": notify_url or None,
    }
    with database.writing() as tx:
        stored = watches.list_watches(tx)
        if same := next((w["id"] for w in stored if values.items() <= w.items()), None):
            return int(same)
        if len(stored) >= MAX_WATCHES:
            raise InputError(f"There are {MAX_WATCHES} watches already, which is the limit.")
        return watches.add_watch(tx, **values)


def _check_covered(settings: Settings, database: Database, lat: float, lon: float) -> None:
    """A place must lie on a grid that is stored, or that a model's job will fill."""
    coming = (settings.grid_of(model) for name, model in MODELS.items() if settings.uses(name))
    if not any(grid.cells_at(lat, lon) >= 0 for grid in coming):
        with suppress(NoDataError), database.reading() as tx:
            timeline_for(tx, None, lat, lon)


def list_watches(settings: Settings, database: Database) -> list[Watch]:
    with database.reading() as tx:
        stored, openings = watches.list_watches(tx), watches.list_openings(tx)
    coming = [each for each in openings if not each["cancelled"] and each["ends"] > clock.now()]
    return [
        Watch(
            **watch,
            band=watch["request"]["band"],
            unit=_measure(watch["request"]).unit or "score",
            notifies=bool(watch["notify_url"] or settings.notify_url),
            next_opening=next((o["starts"] for o in coming if o["watch_id"] == watch["id"]), None),
        )
        for watch in stored
    ]


def find_watch(database: Database, id_or_name: str) -> Record:
    with database.reading() as tx:
        stored = watches.list_watches(tx)
    found = [w for w in stored if str(w["id"]) == id_or_name] or [
        w for w in stored if w["name"].lower() == id_or_name.lower()
    ]
    if len(found) != 1:
        problem = "More than one watch has" if found else "No watch has"
        raise InputError(f"{problem} that number or name; `watch list` shows them.")
    return found[0]


def check_watches(runtime: Runtime, database: Database, cycle_running: bool = False) -> int:
    """Check each watch that has not seen the present forecast, and count the new messages."""
    with database.reading() as tx:
        stored, timeline = watches.list_watches(tx), None
        with suppress(NoDataError):
            timeline = timeline_at(tx)
    if timeline is None or timeline.ended:
        return 0
    newest = max(timeline.stored, key=lambda hour: hour.published_at)
    if cycle_running and clock.now() - newest.published_at < _SETTLED:
        return 0
    count, version = 0, f"{newest.version} {timeline.present.valid_time}"
    retry = f"{version} {floor_time(clock.now(), _SETTLED)}"
    due = [watch for watch in stored if watch["checked"] not in (version, retry)]
    for watch in sorted(due, key=lambda watch: "model" in watch["request"]):  # the slow ones last
        try:
            (series, runs), error = _series(runtime, database, watch["request"]), None
        except Exception as failure:  # one watch must not stop the rest
            if not isinstance(failure, MicrowavepropError):
                log.exception("Watch %s failed", watch["id"])
            series, runs, error = {}, {}, sentence(failure)
        with database.writing() as tx:
            checked = retry if error else version
            if not (watches.update_watch(tx, watch["id"], checked=checked, error=error) and series):
                continue
            known = watches.list_openings(tx, watch["id"])
            for opening, news in reconcile(known, series, watch["threshold"]):
                watches.save_opening(tx, opening | {"watch_id": watch["id"]}, clock.now())
                if news:
                    text = _message(watch, opening, news, runs, runtime.made_up)
                    watches.add_message(tx, opening, *text, clock.now())
                    count += 1
    return count


def _series(
    runtime: Runtime, database: Database, request: Record
) -> tuple[dict[datetime, float], dict[datetime, Provenance]]:
    """The figure that is watched, and the run that it comes from, for each hour."""
    if "b" in request:
        from microwaveprop.paths.budget import study_path  # SciPy, which only a path needs

        study = study_path(database, runtime.open_terrain(), PathRequest(**request))
        hours = [air.hour for air in study.weather.outlook if air.hour]
        series = {hour.valid_time: hour.margin_db for hour in study.result().timeline}
    else:
        place, band = parse_place(request["a"]), parse_band(request["band"])
        with database.reading() as tx:
            hours = timeline_for(tx, None, place.lat, place.lon).hours
            if request.get("layer") == "duct_chance":
                (found,) = place_chances(tx, hours, [band], place.lat, place.lon)
            else:
                found = grids.read_scores(tx, hours, place.lat, place.lon)[BANDS.index(band)]
        pairs = zip(hours, found.tolist(), strict=True)
        series = {hour.valid_time: value for hour, value in pairs if value != NO_SCORE}
    runs: dict[datetime, Provenance] = {
        hour.valid_time: hour
        for hour in hours
        if hour.valid_time + hour.step_h * HOUR > clock.now()
    }
    series = {time: value for time, value in series.items() if time in runs}
    if not series:
        raise NoDataError("The forecast does not cover it.")
    return series, runs


def _message(
    watch: Record, opening: Record, news: News, runs: dict[datetime, Provenance], made_up: bool
) -> tuple[str, str]:
    request = watch["request"]
    present = runs[min(runs, key=lambda time: abs(time - opening["peak_time"]))]
    measure, unit, _ = _measure(request)
    unit = f" {unit}".rstrip()
    until = "until at least" if opening["open_ended"] else "until"
    span = f"from {label(opening['starts'])} {until} {label(opening['ends'])}"
    body = (
        f"The {measure} is no longer forecast to reach {watch['threshold']:g}{unit} {span}."
        if news == "cancelled"
        else f"The {measure} is forecast to be {watch['threshold']:g}{unit} or more {span}, "
        f"and at its best {opening['peak']:.0f}{unit} at {label(opening['peak_time'])}."
    )
    if opening["starts"] > clock.now() + FIRM_FOR:
        body += " So far ahead, this is only an outlook."
    mark = f"[{MADE_UP}] " if made_up or present.made_up else ""
    title = f"{mark}{_HEADLINES[news]} on {request['band']}: {watch['name']}"
    return title, f"{mark}{body} From the {present.model} run of {label(present.cycle)}."
