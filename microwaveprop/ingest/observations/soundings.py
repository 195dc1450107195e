"""Soundings, from their source or a file into the store."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path

from microwaveprop.base import clock
from microwaveprop.base.errors import InputError, NoDataError, SourceError, quoted
from microwaveprop.base.times import HOUR, MINUTE, floor_time, label, nearest_time
from microwaveprop.ingest.observations.ingest import Ingested, Request
from microwaveprop.ingest.observations.surface import save_station_table
from microwaveprop.inputs.readers.soundings import read_soundings
from microwaveprop.inputs.readers.stations import is_station_id, parse_stations
from microwaveprop.inputs.readers.text import read_text
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources import iem
from microwaveprop.science.soundings.analysis import (
    Figures,
    analyse_sounding,
    longest_wave_m,
    usable_air,
)
from microwaveprop.science.soundings.screening import screen
from microwaveprop.science.weather.observed import Sounding, station_id
from microwaveprop.store import observations, soundings
from microwaveprop.store.database import Database

STEP = 6 * HOUR
_LOADED_AFTER = 70 * MINUTE
_LATECOMERS_UNTIL = 4 * HOUR
_USUAL_HOURS = (0, 12, 18)
_SAME_LAUNCH = 90 * MINUTE


def ingest_raob(request: Request) -> Ingested:
    if request.file:
        try:
            found = read_soundings(request.file)
        except InputError as not_soundings:
            with suppress(InputError):
                stations = parse_stations(read_text(request.file), str(request.file))
                return save_station_table(request, observations.UPPER_AIR, stations)
            raise not_soundings from None
        if any(sounding.forecast for sounding in found):
            raise InputError(
                f"{request.file} is a forecast, not an observation; `sounding` shows it."
            )
        return save_soundings(request, found)
    times = [nearest_time(request.time, STEP)] if request.time else _due_times(request)
    found = [s for t in times for s in iem.soundings(request.settings, t)]
    know_sites(request)  # done second, so that a service that refuses is asked only once
    return save_soundings(request, found)


def know_sites(request: Request) -> None:
    """Fetch the list of sounding sites, unless it is stored.

    The soundings come without coordinates, and the scorecard needs them.
    """
    with request.database.reading() as tx:
        known = observations.list_stations(tx, observations.UPPER_AIR)
    if not any(station.name for station in known):
        # The soundings are useful without the sites, and the next run asks again.
        with suppress(SourceError):
            sites = iem.sounding_stations(request.settings)
            save_station_table(request, observations.UPPER_AIR, sites)


def _last_launches() -> list[datetime]:
    """The launch times of the last day that the service could have by now, newest first."""
    return [floor_time(clock.now() - _LOADED_AFTER, STEP) - n * STEP for n in range(4)]


def _due_times(request: Request) -> list[datetime]:
    """The launches of the last day that are still arriving, or that we have missed."""
    now, times = clock.now(), _last_launches()
    with request.database.reading() as tx:
        missed = [
            time for time in times if time.hour in _USUAL_HOURS and not soundings.count_at(tx, time)
        ]
    return [time for time in times if now - time < _LATECOMERS_UNTIL or time in missed]


def save_soundings(request: Request, found: list[Sounding]) -> Ingested:
    rows, rejected, notes = {}, [], []
    for sounding in found:
        time, analysis = sounding.valid_time or request.time, analyse_sounding(sounding)
        if sounding.station is None or time is None:
            rejected.append("A sounding names no station, or no date with a time in UTC.")
        elif analysis is None:
            rejected.append(f"{sounding.station} at {label(time)} has under two complete levels.")
        elif (sounding.station, time) in rows:
            rejected.append(f"{sounding.station} at {label(time)} comes twice; the first is kept.")
        else:
            row = analysis.model_dump(include={"station", *Figures.model_fields})
            row["longest_wave_m"] = longest_wave_m(sounding)
            if analysis.has_duct is None:  # so that nothing counts it as air without a duct
                row["min_gradient_n_km"] = None
            rows[sounding.station, time] = row | {"time": time, "levels": sounding.levels.tolist()}
            own = (note for note in analysis.notes if note not in sounding.notes)
            notes += [*sounding.notes, *(f"{sounding.station}, {label(time)}: {n}" for n in own)]
    with request.database.writing() as tx:
        observations.save_stations(tx, observations.UPPER_AIR, [s.site for s in found if s.site])
        new = soundings.save(tx, rows.values(), request.by_hand)
    return Ingested(
        what="Soundings",
        read=len(rows),
        new=new,
        rejected=rejected,
        notes=list(dict.fromkeys(notes)),
    )


def from_file(path: Path, station: str | None, time: datetime | None) -> list[Sounding]:
    found = read_soundings(path)
    if station:
        found = [each for each in found if each.station == station_id(station)]
    if time:
        offsets = [abs(each.valid_time - time) if each.valid_time else STEP for each in found]
        nearest = min([*offsets, _SAME_LAUNCH])
        found = [each for each, offset in zip(found, offsets, strict=True) if offset == nearest]
    if not any(map(screen, found)):
        which = " of that station and time" if station or time else ""
        raise InputError(f"{path} holds no sounding{which} with two complete levels.")
    return found


def _worth_asking(wanted: datetime | None, stored: datetime | None) -> list[datetime]:
    """The launch times that would answer better than the stored sounding, best first."""
    if wanted is None:
        usual = (time for time in _last_launches() if time.hour in _USUAL_HOURS)
        return [time for time in usual if stored is None or time > stored]
    if stored == nearest_time(wanted, STEP):
        return []
    times = dict.fromkeys((nearest_time(wanted), nearest_time(wanted, STEP)))
    return [time for time in times if stored is None or abs(time - wanted) < abs(stored - wanted)]


def from_station(
    settings: Settings, database: Database, name: str, time: datetime | None
) -> Sounding:
    """The stored sounding, or else the service's."""
    if not is_station_id(name):
        raise InputError(f"{quoted(name)} is neither a file nor a station such as KOUN.")
    station = station_id(name)
    with database.reading() as tx:
        stored = soundings.read(tx, station, time, STEP / 2)
    launches = _worth_asking(time, stored.valid_time if stored else None)
    if stored and not settings.uses("raob"):
        return stored
    try:
        for launch in launches:
            for sounding in iem.soundings(settings, launch, station):
                if sounding.station == station and usable_air(sounding):
                    return sounding
    except SourceError:
        if stored is None:
            raise
    if stored is None:
        raise NoDataError(f"There is no sounding of {station} for {label(time or launches[0])}.")
    return stored
