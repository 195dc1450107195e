"""Saving a watch. Its places are looked up once, here."""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import NamedTuple

from microwaveprop.alerts.delivery import check_url, url_for
from microwaveprop.alerts.measures import LAYERS, MARGIN
from microwaveprop.answers.paths.request import MOST_REACH_KM, PathRequest, ReachRequest
from microwaveprop.answers.radials.rule import OPENING_KM, STRENGTHS, parse_strength
from microwaveprop.answers.stations.rig import parse_frequency_ghz
from microwaveprop.answers.stations.station import find_site
from microwaveprop.base.errors import InputError, NoDataError, quoted
from microwaveprop.base.geo.places import Place
from microwaveprop.base.quantities import length, quantity
from microwaveprop.base.wording import parse_wording
from microwaveprop.inputs.models import MODELS
from microwaveprop.runtime import Runtime
from microwaveprop.science.scoring.bands import nearest_band, parse_band
from microwaveprop.store import watches
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record
from microwaveprop.store.timeline import timeline_for

MAX_WATCHES = 200


class _Subject(NamedTuple):
    title: str
    request: Record
    threshold: float
    lat: float
    lon: float


def add_watch(
    runtime: Runtime,
    database: Database,
    request: PathRequest,
    threshold: str = "",
    name: str = "",
    notify_url: str = "",
    layer: str = "",
    reach: str = "",
    least: str = "",
) -> int:
    """Save a watch, and return its id.

    With `request.b` it watches that path's margin. Without, it watches the openings of a station at
    `request.a`; or a layer there, given `layer` or `threshold`; or its reach, given `reach`.
    """
    if request.time:
        raise InputError("A watch follows the forecast, and takes no time.")
    if len(name) > 100 or not name.isprintable():
        raise InputError("A watch's name must be one line of at most 100 characters.")
    if url := url_for(runtime.settings, {"notify_url": notify_url}):
        check_url(url)
    if reach and (request.b or layer or threshold):
        raise InputError("--reach is for one place, and takes neither --layer nor --threshold.")
    if layer and request.b:
        raise InputError("A path is watched by its margin; --layer is for a place.")
    if least and (request.b or layer or threshold or reach):
        raise InputError(
            "--least is for a station's openings, and not for a path, a layer or a reach."
        )
    request = replace(request, band=request.band or "10G")
    if reach:
        subject = _reach(runtime, request, reach)
    elif request.b:
        subject = _path(runtime, database, request, threshold)
    elif layer or threshold:
        subject = _place(runtime, request, threshold, layer.lower() or "score")
    else:
        subject = _station(runtime, request, least)
    _check_covered(runtime, database, subject.lat, subject.lon)
    values = {
        "name": name or subject.title,
        "request": {key: value for key, value in subject.request.items() if value},
        "threshold": subject.threshold,
        "notify_url": notify_url or None,
    }
    with database.writing() as tx:
        stored = watches.list_watches(tx)
        if same := next((w["id"] for w in stored if values.items() <= w.items()), None):
            return int(same)
        if len(stored) >= MAX_WATCHES:
            raise InputError(f"There are {MAX_WATCHES} watches already, which is the limit.")
        return watches.add_watch(tx, **values)


def _place(runtime: Runtime, request: PathRequest, threshold: str, layer: str) -> _Subject:
    if layer not in LAYERS:
        raise InputError(f"A watch follows {' or '.join(LAYERS)}, and not {quoted(layer)}.")
    if request != PathRequest(request.a, band=request.band):
        raise InputError("Those options are for a path or a reach; give its other end or --reach.")
    place, measure = runtime.open_terrain().find_place(request.a), LAYERS[layer]
    least = quantity(
        threshold or str(measure.usual_threshold), "threshold", {}, 1, 100, measure.unit
    )
    asked = {"a": f"{place.lat:.6f},{place.lon:.6f}", "band": parse_band(request.band).name}
    if layer != "score":
        asked["layer"] = layer
    return _Subject(place.name, asked, least, place.lat, place.lon)


def _path(runtime: Runtime, database: Database, request: PathRequest, threshold: str) -> _Subject:
    # SciPy is slow to load, and a watch on a place does not need it.
    from microwaveprop.answers.paths.budget import study_path

    study = study_path(database, runtime.open_terrain(), request, ahead=False)
    # Raises if the path is beyond the model's limits.
    link = study.evaluate(study.weather.present).geometry.link
    least = quantity(threshold or str(MARGIN.usual_threshold), "threshold", {}, -100, 200, "dB")
    a, b = (f"{end.lat},{end.lon}" for end in (link.a, link.b))
    asked = asdict(replace(request, a=a, b=b, highest=False))
    return _Subject(
        f"{link.a.name} to {link.b.name}", asked, least, link.a.lat or 0, link.a.lon or 0
    )


def _reach(runtime: Runtime, request: PathRequest, reach: str) -> _Subject:
    least_km = length(reach, "reach", 50, MOST_REACH_KM, "km")
    place, asked = _sited(runtime, request)
    radius = next((str(km) for km in (OPENING_KM, MOST_REACH_KM) if 900 < least_km <= km), "")
    stored = asdict(replace(asked, radius=radius))
    return _Subject(f"Reach from {place.name}", stored, least_km, place.lat, place.lon)


def _station(runtime: Runtime, request: PathRequest, least: str) -> _Subject:
    strength = parse_strength(least)
    place, asked = _sited(runtime, request)
    ghz = parse_frequency_ghz(asked.band)
    if nearest_band(ghz).frequency_ghz == ghz:  # so that 2m and 144 are the same watch
        asked = replace(asked, band=nearest_band(ghz).name)
    return _Subject(
        place.name, asdict(asked) | {"least": strength}, STRENGTHS[strength], place.lat, place.lon
    )


def _sited(runtime: Runtime, request: PathRequest) -> tuple[Place, ReachRequest]:
    """The station's place, and the request with its coordinates in place of its name."""
    asked = ReachRequest.like(request)
    parse_wording(asked.units, asked.tz)
    for station in asked.stations:
        station.check()
    place = find_site(runtime.open_terrain(), request.a, request.highest)
    return place, replace(asked, place=f"{place.lat:.6f},{place.lon:.6f}", highest=False)


def _check_covered(runtime: Runtime, database: Database, lat: float, lon: float) -> None:
    """A place must lie on a grid that is stored, or that a model's job will fill."""
    settings = runtime.settings
    coming = (settings.grid_of(model) for name, model in MODELS.items() if settings.uses(name))
    if not any(grid.cells_at(lat, lon) >= 0 for grid in coming):
        with suppress(NoDataError), database.reading() as tx:
            timeline_for(tx, None, lat, lon)
