"""Soundings: their derived values, and their way into the store."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from microwaveprop.base import clock
from microwaveprop.base.arrays import or_none
from microwaveprop.base.errors import InputError, NoDataError, SourceError, quoted
from microwaveprop.base.times import HOUR, MINUTE, floor_time, label, nearest_time
from microwaveprop.ingest.observations.ingest import Ingested, Request
from microwaveprop.ingest.observations.surface import save_station_table
from microwaveprop.inputs.readers.soundings import read_soundings
from microwaveprop.inputs.readers.stations import is_station_id, parse_stations
from microwaveprop.inputs.readers.text import read_text
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources import iem
from microwaveprop.science.atmosphere import moisture, stability
from microwaveprop.science.atmosphere.analysis import analyse
from microwaveprop.science.atmosphere.ducts import is_whole, longest_carried_m
from microwaveprop.science.atmosphere.inversions import find_inversions
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.soundings.screening import Screened, screen
from microwaveprop.science.weather.column import Duct, list_ducts
from microwaveprop.science.weather.observed import Sounding, station_id
from microwaveprop.store import observations, soundings
from microwaveprop.store.database import Database

STEP = 6 * HOUR
_LOADED_AFTER = 70 * MINUTE
_LATECOMERS_UNTIL = 4 * HOUR
_USUAL_HOURS = (0, 12, 18)
_SAME_LAUNCH = 90 * MINUTE


class Inversion(BaseModel):
    base_m: float
    top_m: float
    strength_k: float
    bulk_richardson: float | None
    theta_e_jump_k: float | None
    shear_m_s: float | None


class Figures(BaseModel):
    """What is kept of a sounding for good. The duct is the strongest."""

    min_gradient_n_km: float | None
    duct_base_m: float | None
    duct_top_m: float | None
    duct_strength: float | None
    surface_refractivity: float | None
    boundary_layer_m: float | None
    pwat_mm: float | None
    k_index: float | None
    lifted_index: float | None


class SoundingAnalysis(Figures):
    station: str | None
    valid_time: datetime | None
    elevation_m: float
    ducts: list[Duct]
    inversions: list[Inversion]
    has_duct: bool | None  # None if it found none, but saw too little to rule one out
    unseen_m: list[tuple[float, float]]  # spans above ground
    notes: list[str]

    @property
    def title(self) -> str:
        when = f", {label(self.valid_time)}" if self.valid_time else ""
        return (self.station or "Sounding") + when

    @property
    def no_duct(self) -> str:
        """What may be said when none was found."""
        if self.has_duct is None:
            return "Too little of the air was seen to rule out a duct"
        return f"No ducts up to {self.unseen_m[0][0]:,.0f} m" if self.unseen_m else "No ducts"


def usable_air(sounding: Sounding) -> tuple[Profiles, float] | None:
    """The complete levels with heights above ground, and the ground's elevation."""
    screened = screen(sounding)
    return (_air(screened), screened.ground_m) if screened else None


def _air(screened: Screened) -> Profiles:
    pressure_hpa, height_m, temperature_c, dewpoint_c, direction, speed = screened.levels.T[
        ..., None
    ]
    vapour_hpa = np.minimum(moisture.saturation_pressure_hpa(dewpoint_c), pressure_hpa / 2)
    wind = (-speed * part(np.radians(direction)) for part in (np.sin, np.cos))
    return Profiles(height_m - screened.ground_m, pressure_hpa, temperature_c, vapour_hpa, *wind)


def analyse_sounding(sounding: Sounding) -> SoundingAnalysis | None:
    """None when fewer than two levels are complete."""
    if (screened := screen(sounding)) is None:
        return None
    whole = _air(screened)
    low = whole.below_ceiling()
    height_m, pressure_hpa, temperature_c, vapour_hpa = (a[:, 0] for a in whole.arrays()[:4])
    figures = {name: values[0] for name, values in analyse(low).items()} | {
        "surface_refractivity": whole.refractivity_n[0, 0] if screened.starts_at_ground else np.nan,
        "boundary_layer_m": stability.boundary_layer_m(height_m, temperature_c),
        "pwat_mm": stability.precipitable_water_mm(pressure_hpa, vapour_hpa),
        "k_index": stability.k_index(pressure_hpa, temperature_c, moisture.dewpoint_c(vapour_hpa)),
        "lifted_index": stability.lifted_index(pressure_hpa, temperature_c, vapour_hpa),
    }
    inversions = [
        dict(zip(Inversion.model_fields, (or_none(value, 2) for value in row), strict=True))
        for row in zip(*find_inversions(whole)[1:], strict=True)
    ]
    ducts = list_ducts(low.height_m, low.refractivity_n)
    return SoundingAnalysis.model_validate(
        {name: or_none(figures[name], 2) for name in Figures.model_fields}
        | {"station": sounding.station, "valid_time": sounding.valid_time}
        | {"elevation_m": screened.ground_m, "inversions": inversions}
        | {"ducts": ducts, "has_duct": bool(ducts) if ducts or screened.rules_out_ducts else None}
        | {"unseen_m": screened.unseen_m, "notes": [*screened.notes, *sounding.notes]}
    )


def longest_wave_m(sounding: Sounding) -> float | None:
    """What its ducts carry: 0 without one, and None if the sounding is too coarse or holed."""
    if (screened := screen(sounding)) is None or not screened.rules_out_ducts:
        return None
    air = _air(screened)
    height_m, refractivity_n = air.height_m[:, 0], air.refractivity_n[:, 0]
    return round(longest_carried_m(height_m, refractivity_n), 4) if is_whole(height_m) else None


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
    know_sites(request)  # second, so that a service that refuses is asked only once
    return save_soundings(request, found)


def know_sites(request: Request) -> None:
    """The replies hold no coordinates, and the scorecard needs them."""
    with request.database.reading() as tx:
        known = observations.list_stations(tx, observations.UPPER_AIR)
    if not any(station.name for station in known):
        with suppress(SourceError):  # the soundings are worth having without, and we ask again
            sites = iem.sounding_stations(request.settings)
            save_station_table(request, observations.UPPER_AIR, sites)


def _last_launches() -> list[datetime]:
    """Those of the last day that the service could have, from the newest."""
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
    """The launches that would answer better than the stored one, from the best."""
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
