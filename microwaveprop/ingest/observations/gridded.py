"""RTMA analyses and radar frames."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from microwaveprop.base import clock
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import BadReplyError, InputError, NotPublishedError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import MINUTE, floor_time, label, parse_time
from microwaveprop.ingest.observations.ingest import Ingested, Request
from microwaveprop.inputs.grib.air import model_air
from microwaveprop.inputs.grib.fields import VISIBILITY
from microwaveprop.inputs.grib.samples import Samples
from microwaveprop.inputs.grib.sampling import grid_places
from microwaveprop.inputs.readers.text import read_bytes
from microwaveprop.inputs.sources import radar, rtma
from microwaveprop.inputs.sources.replies import fetch
from microwaveprop.science.weather.fields import SURFACE_FIELDS
from microwaveprop.science.weather.reduction import Reduction
from microwaveprop.store import observations

Layers = dict[str, Array]
RADAR_STEP = 5 * MINUTE
_RTMA, _RADAR = "RTMA analyses", "Radar frames"
_FORECAST_MODELS = ("HRRR", "RAP", "NAM", "Eta", "GFS", "NBM")
_STEPS_BACK = 6


def ingest_rtma(request: Request) -> Ingested:
    if request.file is None:

        def read(time: datetime) -> Layers:
            return _surface_layers(rtma.read_analysis(request.settings, time))

        step = rtma.STEP if request.by_hand or request.time else request.settings.rtma_every
        return _from_service(request, "rtma", _RTMA, step, read)

    from microwaveprop.inputs.grib.local import LocalFiles

    files = LocalFiles([request.file])
    if files.problems:
        raise files.problems[0]
    key = max(files.hours)
    if key.valid_time != key.cycle or key.model in _FORECAST_MODELS:
        raise InputError(f"{request.file} is from {key.model}, and not an RTMA analysis.")
    try:
        samples = files.read(key, rtma.wanted_fields(files.hours[key]), grid_places(CONUS))
    except BadReplyError as error:
        raise InputError(str(error)) from None
    return _save(request, "rtma", _RTMA, key.valid_time, _surface_layers(samples))


def _surface_layers(samples: Samples) -> Layers:
    weather = Reduction(model_air(samples)).weather()
    layers = {name: weather[name] for name in SURFACE_FIELDS}
    if VISIBILITY in samples.values:
        layers["visibility_m"] = samples.values[VISIBILITY]
    return {name: samples.sampling.spread(values, smooth=True) for name, values in layers.items()}


def read_radar(request: Request, time: datetime) -> Layers:
    return fetch(request.settings, "iem_url", radar.frame_key(time), radar.reduce_frame, attempts=3)


def ingest_radar(request: Request) -> Ingested:
    if request.file is None:
        return _from_service(request, "nexrad", _RADAR, RADAR_STEP, partial(read_radar, request))
    layers = radar.reduce_frame(read_bytes(request.file), str(request.file))
    stamp = re.search(r"\d{12}", request.file.name)
    time = request.time or (parse_time(stamp[0]) if stamp else None)
    if time is None:
        raise InputError(f"The name {request.file.name} holds no time, so give one with --time.")
    return _save(request, "nexrad", _RADAR, time, layers)


def _from_service(
    request: Request, source: str, what: str, step: timedelta, read: Callable[[datetime], Layers]
) -> Ingested:
    """Ingest the grid for the time asked for, or else the newest grid unless it is stored."""
    newest = floor_time(request.time or clock.now(), step)
    if request.time:
        return _save(request, source, what, newest, read(newest))
    with request.database.reading() as tx:
        stored = observations.newest_layers_time(tx, source, end=newest)
    for time in (newest - n * step for n in range(_STEPS_BACK + 1)):
        if stored and time <= stored:
            return Ingested(what=what, read=0, new=0, time=stored)
        try:
            return _save(request, source, what, time, read(time))
        except NotPublishedError:
            continue
    raise NotPublishedError(f"{what} have not been published since before {label(time)}.")


def _save(request: Request, source: str, what: str, time: datetime, layers: Layers) -> Ingested:
    with request.database.writing() as tx:
        new = observations.save_layers(tx, source, time, layers, request.by_hand)
    details, peaks = {}, layers.get("cell_max_dbz")
    if peaks is not None and not np.isnan(peaks).all():
        cell = int(np.nanargmax(peaks))
        lat, lon = CONUS.centre(cell)
        details = {"peak_dbz": float(peaks[cell]), "peak_cell_lat": lat, "peak_cell_lon": lon}
    return Ingested(what=what, read=1, new=new, time=time, details=details)
