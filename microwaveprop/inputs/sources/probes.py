"""One small request to each configured service, read by the parser that will read its data."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from microwaveprop.base import clock
from microwaveprop.base.errors import BadReplyError, NotPublishedError, SourceError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import HOUR, floor_time, label
from microwaveprop.inputs.grib.fields import TEMPERATURE
from microwaveprop.inputs.grib.remote import RemoteGrib
from microwaveprop.inputs.grib.sampling import grid_places
from microwaveprop.inputs.models import MODELS
from microwaveprop.inputs.models.description import Model
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources import elevation, iem, lookups, narr, radar, rtma, snmp, solar
from microwaveprop.inputs.sources.metar import current_from_cache
from microwaveprop.inputs.sources.model_files import ModelFiles
from microwaveprop.inputs.sources.relief_tiles import fetch_relief_tile, with_relief_url
from microwaveprop.inputs.sources.replies import fetch, fetch_text, service
from microwaveprop.inputs.sources.terrain_tiles import corner_of
from microwaveprop.inputs.transport.base import Span
from microwaveprop.inputs.transport.folder import Folder

Probe = Callable[[Settings], str]  # says what it found, or raises
_TILE = "N32/N32W097.hgt.gz"
_RELIEF_TILE = (14, 25)  # Texas
_SOLAR_LATE_DAYS = 3


def probes(settings: Settings) -> dict[str, Probe | None]:
    """A probe for each source, or None for one that is not in use and must not be contacted."""
    found = {name: probe if settings.uses(name) else None for name, probe in _SCHEDULED.items()}
    found |= {"terrain": _terrain, "relief": _relief, "callook": _call_sign}
    for setting in lookups.GEOCODERS:
        found[setting[:-4]] = partial(_geocoder, setting) if getattr(settings, setting) else None
    for name, (setting, read) in elevation.SERVICES.items():
        used = elevation.is_used(settings, setting)
        found[name.lower()] = partial(_elevation, read) if used else None
    return found | {"repeaterbook": _repeater if settings.repeaterbook_token else None}


def _one_field(file: RemoteGrib) -> str:
    file.read(lambda index: index.keys() & {TEMPERATURE}, grid_places(CONUS))
    return f"Decoded the temperature for {label(file.valid_time)}."


def _model(model: Model, settings: Settings) -> str:
    files = ModelFiles.of(settings, model)
    levels = settings.levels_of(model)
    cycle = files.newest_cycle(clock.now(), [0], levels)
    if clock.now() - cycle > model.fresh_for_h * HOUR:
        raise BadReplyError(f"Its newest cycle is that of {label(cycle)}.")
    return _one_field(files.file(cycle, 0, levels))


def _rtma(settings: Settings) -> str:
    time = floor_time(clock.now() - HOUR, rtma.STEP)
    return _one_field(
        RemoteGrib(service(settings, "rtma_url"), rtma.file_keys(time)[0], time, time)
    )


def _narr(settings: Settings) -> str:
    return _one_field(narr.analysis_file(settings, narr.FIRST))


def _asos(settings: Settings) -> str:
    cached = current_from_cache(settings).reports
    history = iem.current_reports(settings, ["DFW", "ORD"]).reports
    return f"Read {len(cached):,} reports from the cache, and {len(history)} from asos.py."


def _nexrad(settings: Settings) -> str:
    time = floor_time(clock.now() - HOUR)
    fetch(settings, "iem_url", radar.frame_key(time), radar.reduce_frame, attempts=2)
    return f"Read the frame of {label(time)}."


def _raob(settings: Settings) -> str:
    time = floor_time(clock.now() - 12 * HOUR, 12 * HOUR)
    for station in ("KFWD", "KOUN"):  # one launch may have been missed
        if any(len(sounding.levels) for sounding in iem.soundings(settings, time, station)):
            return f"Read the sounding of {station} for {label(time)}."
    raise BadReplyError(f"It has no sounding of KFWD or KOUN for {label(time)}.")


def _iemre(settings: Settings) -> str:
    day = (clock.now() - 48 * HOUR).date()
    if not (hours := iem.reanalysis(settings, 32.5, -97, day)):
        raise BadReplyError(f"It has no hours of {day}.")
    return f"Read {len(hours)} hours of {day}."


def _solar(settings: Settings) -> str:
    days = fetch_text(settings, "solar_url", solar.RECENT_KEY, solar.parse_indices, attempts=2)
    newest = max(each["day"] for each in days)
    if (clock.now().date() - newest).days > _SOLAR_LATE_DAYS:
        raise BadReplyError(f"Its newest indices are those of {newest}.")
    return f"Read the indices up to {newest}."


def _snmp(settings: Settings) -> str:
    readings = snmp.poll(snmp.read_links(settings.links_file or Path()))
    if failure := next((each for each in readings if isinstance(each, SourceError)), None):
        raise failure
    return f"Radios that answer: {len(readings)}."


def _terrain(settings: Settings) -> str:
    source = service(settings, "terrain_url")
    if isinstance(source, Folder):
        if count := sum(bool(corner_of(path.name)) for path in source.root.rglob("[NSns]*.*")):
            return f"Tiles in the folder: {count:,}."
        raise SourceError(f"{source.name} holds no terrain tiles.")
    try:
        head = source.read(_TILE, Span(0, 2))
    except NotPublishedError:
        head = source.read(f"skadi/{_TILE}", Span(0, 2))
    if head != b"\x1f\x8b":
        raise BadReplyError(f"{source.name} sent something other than a compressed tile.")
    return "It serves tiles."


def _relief(settings: Settings) -> str:
    if fetch_relief_tile(settings, *_RELIEF_TILE) is not None:
        return "It serves tiles."
    source = service(with_relief_url(settings), "relief_url")
    if isinstance(source, Folder):
        return "Far ground comes from the folder's tiles, and else from the weather model."
    words = f"{source.name} has no relief tiles, so maps take the weather model's ground."
    if settings.relief_url:  # otherwise it was only a guess, and nothing is amiss
        raise SourceError(words)
    return words


def _call_sign(settings: Settings) -> str:
    return f"W1AW is at latitude {lookups.find_place(settings, 'W1AW').lat:.2f}."


def _repeater(settings: Settings) -> str:
    return f"Repeaters of W1AW: {len(lookups.repeaters(settings, 'W1AW'))}."


def _geocoder(setting: str, settings: Settings) -> str:
    if not (found := lookups.geocode(settings, setting, "Dallas, Texas")):
        raise BadReplyError("It does not know Dallas.")
    return f"Dallas is at latitude {found[0].lat:.1f}."


def _elevation(read: Callable[..., list[float]], settings: Settings) -> str:
    return f"Dallas lies at {read(settings, [('32.78', '-96.80')])[0]:.0f} m."


_SCHEDULED: dict[str, Probe] = {
    **{name: partial(_model, model) for name, model in MODELS.items()},
    "rtma": _rtma,
    "asos": _asos,
    "nexrad": _nexrad,
    "raob": _raob,
    "snmp": _snmp,
    "iemre": _iemre,
    "solar": _solar,
    "narr": _narr,
}
