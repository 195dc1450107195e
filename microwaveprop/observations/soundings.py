"""Soundings: their derived values, and their way into the store."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from microwaveprop import clock
from microwaveprop.arrays import Array, or_none
from microwaveprop.errors import InputError, NoDataError, SourceError, quoted
from microwaveprop.observations.ingest import Ingested, Request
from microwaveprop.observations.surface import save_station_table
from microwaveprop.physics import moisture, stability
from microwaveprop.physics.analysis import analyse
from microwaveprop.physics.ducts import is_whole, longest_carried_m
from microwaveprop.physics.inversions import find_inversions
from microwaveprop.physics.profile import Profiles
from microwaveprop.readers.soundings import read_soundings
from microwaveprop.readers.stations import is_station_id, parse_stations
from microwaveprop.readers.text import read_text
from microwaveprop.settings import Settings
from microwaveprop.sources import iem
from microwaveprop.store import observations, soundings
from microwaveprop.store.database import Database
from microwaveprop.times import HOUR, MINUTE, floor_time, label, nearest_time
from microwaveprop.weather.column import Duct, list_ducts
from microwaveprop.weather.observed import Sounding, station_id

STEP = 6 * HOUR
_LOADED_AFTER = 70 * MINUTE
_LATECOMERS_UNTIL = 4 * HOUR
_LEAST_STEP_M = 10  # over less, rounding alone makes a gradient
_SUPERSATURATED_K = 2
_POSSIBLE = np.array([(1, -500, -120, -150), (1100, 60_000, 60, 45)])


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

    @property
    def title(self) -> str:
        when = f", {label(self.valid_time)}" if self.valid_time else ""
        return (self.station or "Sounding") + when


def usable_air(sounding: Sounding) -> tuple[Profiles, float] | None:
    """The complete levels with heights above ground, and the ground's elevation."""
    values = sounding.levels[:, :4]
    possible = ((values >= _POSSIBLE[0]) & (values <= _POSSIBLE[1])).all(axis=1)
    levels = sounding.levels[possible & (values[:, 3] <= values[:, 2] + _SUPERSATURATED_K)]
    kept: list[Array] = []
    for level in levels[np.argsort(-levels[:, 0], kind="stable")]:
        if not kept or level[1] - kept[-1][1] >= _LEAST_STEP_M:
            kept.append(level)
    if len(kept) < 2:
        return None
    pressure_hpa, height_m, temperature_c, dewpoint_c, direction, speed = np.array(kept).T[
        ..., None
    ]
    ground_m = float(height_m[0, 0])
    # A model's column begins above the ground, which its file gives apart.
    if sounding.site and sounding.site.elevation_m is not None:
        ground_m = min(ground_m, sounding.site.elevation_m)
    vapour_hpa = np.minimum(moisture.saturation_pressure_hpa(dewpoint_c), pressure_hpa / 2)
    wind = (-speed * part(np.radians(direction)) for part in (np.sin, np.cos))
    return Profiles(height_m - ground_m, pressure_hpa, temperature_c, vapour_hpa, *wind), ground_m


def analyse_sounding(sounding: Sounding) -> SoundingAnalysis | None:
    """None when fewer than two levels are complete."""
    if (usable := usable_air(sounding)) is None:
        return None
    whole, elevation_m = usable
    low = whole.below_ceiling()
    height_m, pressure_hpa, temperature_c, vapour_hpa = (a[:, 0] for a in whole.arrays()[:4])
    figures = {name: values[0] for name, values in analyse(low).items()} | {
        "surface_refractivity": whole.refractivity_n[0, 0],
        "boundary_layer_m": stability.boundary_layer_m(height_m, temperature_c),
        "pwat_mm": stability.precipitable_water_mm(pressure_hpa, vapour_hpa),
        "k_index": stability.k_index(pressure_hpa, temperature_c, moisture.dewpoint_c(vapour_hpa)),
        "lifted_index": stability.lifted_index(pressure_hpa, temperature_c, vapour_hpa),
    }
    inversions = [
        dict(zip(Inversion.model_fields, (or_none(value, 2) for value in row), strict=True))
        for row in zip(*find_inversions(whole)[1:], strict=True)
    ]
    return SoundingAnalysis.model_validate(
        {name: or_none(figures[name], 2) for name in Figures.model_fields}
        | {"station": sounding.station, "valid_time": sounding.valid_time}
        | {"elevation_m": elevation_m, "inversions": inversions}
        | {"ducts": list_ducts(low.height_m, low.refractivity_n)}
    )


def longest_wave_m(sounding: Sounding) -> float | None:
    """What its ducts carry: 0 without one, and None if the sounding is too coarse to tell."""
    if (usable := usable_air(sounding)) is None:
        return None
    height_m, refractivity_n = usable[0].height_m[:, 0], usable[0].refractivity_n[:, 0]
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
    know_sites(request)
    times = [nearest_time(request.time, STEP)] if request.time else _due_times(request)
    return save_soundings(request, [s for t in times for s in iem.soundings(request.settings, t)])


def know_sites(request: Request) -> None:
    """The replies hold no coordinates, and the scorecard needs them."""
    with request.database.reading() as tx:
        known = observations.list_stations(tx, observations.UPPER_AIR)
    if not any(station.name for station in known):
        with suppress(SourceError):  # the soundings are worth having without, and we ask again
            sites = iem.sounding_stations(request.settings)
            save_station_table(request, observations.UPPER_AIR, sites)


def _due_times(request: Request) -> list[datetime]:
    """The launches of the last day that are still arriving, or that we have missed."""
    now = clock.now()
    times = [floor_time(now - _LOADED_AFTER, STEP) - n * STEP for n in range(4)]
    with request.database.reading() as tx:
        missed = [
            time for time in times if time.hour % 12 == 0 and not soundings.count_at(tx, time)
        ]
    return [time for time in times if now - time < _LATECOMERS_UNTIL or time in missed]


def save_soundings(request: Request, found: list[Sounding]) -> Ingested:
    rows, rejected = [], []
    for sounding in found:
        time, analysis = sounding.valid_time or request.time, analyse_sounding(sounding)
        if sounding.station is None or time is None:
            rejected.append("A sounding names no station, or no date with a time in UTC.")
        elif analysis is None:
            rejected.append(f"{sounding.station} at {label(time)} has under two complete levels.")
        else:
            row = analysis.model_dump(include={"station", *Figures.model_fields})
            row["longest_wave_m"] = longest_wave_m(sounding)
            rows.append(row | {"time": time, "levels": sounding.levels.tolist()})
    with request.database.writing() as tx:
        observations.save_stations(tx, observations.UPPER_AIR, [s.site for s in found if s.site])
        new = soundings.save(tx, rows, request.by_hand)
    return Ingested(what="Soundings", read=len(rows), new=new, rejected=rejected)


def from_file(path: Path, station: str | None, time: datetime | None) -> list[Sounding]:
    found = [
        sounding
        for sounding in read_soundings(path)
        if time in (None, sounding.valid_time)
        and (station is None or station_id(station) == sounding.station)
        and usable_air(sounding)
    ]
    if not found:
        which = " of that station and time" if station or time else ""
        raise InputError(f"{path} holds no sounding{which} with two complete levels.")
    return found


def from_station(
    settings: Settings, database: Database, name: str, time: datetime | None
) -> Sounding:
    """The stored sounding, or else the service's."""
    if not is_station_id(name):
        raise InputError(f"{quoted(name)} is neither a file nor a station such as KOUN.")
    station, time = station_id(name), time and nearest_time(time, STEP)
    latest = floor_time(clock.now() - _LOADED_AFTER, 2 * STEP)
    with database.reading() as tx:
        stored = soundings.read(tx, station, time)
    if stored and (time or (stored.valid_time or latest) >= latest or not settings.uses("raob")):
        return stored
    try:
        for launch in [time] if time else [latest, latest - 2 * STEP]:
            for sounding in iem.soundings(settings, launch, station):
                if sounding.station == station and usable_air(sounding):
                    return sounding
    except SourceError:
        if stored is None:
            raise
    if stored is None:
        raise NoDataError(f"There is no sounding of {station} for {label(time or latest)}.")
    return stored
