"""From a typed request to a link and the choices that go with it."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, tzinfo

from microwaveprop.answers.paths.link import Link
from microwaveprop.answers.paths.radio import parse_radio
from microwaveprop.answers.paths.request import MODELS, PathRequest
from microwaveprop.answers.stations.rig import choice, parse_degrees
from microwaveprop.answers.stations.station import DEFAULT_MAST, Site, check_mast, find_site
from microwaveprop.answers.terrain.ground import MAX_KM, Ground, ModelGround, ground_between
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base.errors import InputError, quoted
from microwaveprop.base.quantities import (
    Datum,
    Units,
    height_above_ground_m,
    length,
    parse_units,
    quantity,
    within,
)
from microwaveprop.base.when import parse_when
from microwaveprop.base.wording import parse_zone
from microwaveprop.science.propagation import diffraction


@dataclass(frozen=True)
class Choices:
    """None leaves a matter to the forecast."""

    model: str
    k: float | None
    time: datetime | None
    rain_mm_h: float | None
    fog_g_m3: float
    roughness: float  # Barnett's two factors
    climate: float
    units: Units
    both_ways: bool = False
    zone: tzinfo = UTC


def parse_choices(request: PathRequest) -> Choices:
    return Choices(
        model=choice(request.model, "model", MODELS),
        k=parse_k(request.k),
        time=parse_when(request.time),
        rain_mm_h=_rain_mm_h(request.rain) if request.rain else None,
        fog_g_m3=quantity(request.fog or "0", "fog's water content", {}, 0, 5, "g/m3"),
        roughness=quantity(request.roughness or "1", "roughness factor", {}, 0.25, 4),
        climate=quantity(request.climate or "0.25", "climate factor", {}, 0.125, 0.5),
        units=parse_units(request.units),
        zone=parse_zone(request.tz),
        both_ways=bool(request.power_b.strip()),
    )


def _rain_mm_h(text: str) -> float:
    return quantity(text, "rain rate", {"mm/h": 1, "in/h": 25.4}, 0, 500, "mm/h")


def parse_k(text: str) -> float | None:
    if not text.strip():
        return None
    top, _, bottom = text.partition("/")
    ratio = quantity(top, "k-factor", {}, 0, 1e6) / quantity(
        bottom or "1", "k-factor", {}, 1e-6, 1e6
    )
    return within(ratio, "k-factor", 0.3, diffraction.MAX_K)


def parse_ground_m(text: str) -> float:
    return length(text, "ground's elevation", -500, 9000, datum=Datum.SEA)


def buried_note(antenna_m: float, terrain_m: float) -> list[str]:
    if antenna_m >= terrain_m:
        return []
    return [f"The elevation given puts an antenna {terrain_m - antenna_m:.0f} m below the terrain."]


def build_link(
    terrain: Terrain,
    request: PathRequest,
    typed: Ground | None = None,
    most_km: float = MAX_KM,
    model_ground: ModelGround | None = None,
) -> Link:
    radio, typed_stations = parse_radio(request), request.stations
    for station in typed_stations:
        check_mast(station.mast or DEFAULT_MAST)
    foliage_m = length(request.foliage or "0", "foliage height", 0, 150, datum=Datum.GROUND)
    if typed is None:
        if not (request.a and request.b):
            raise InputError("A path needs its two ends, a and b.")
        places = [find_site(terrain, text, request.highest) for text in (request.a, request.b)]
        sites = [Site(p.name, round(p.lat, 6), round(p.lon, 6), 0) for p in places]
        ground = ground_between(terrain, places[0], places[1], most_km, model_ground)
    else:
        ground, sites = typed, [Site(name, None, None, 0) for name in "AB"]

    ground = _with_obstacles(ground, request.obstacles)
    height_m, notes = ground.height_m.copy(), list(ground.notes)
    stations = []
    for at, text in ((0, request.elevation_a), (-1, request.elevation_b)):
        height_m[at] = parse_ground_m(text) if text else height_m[at]
        site = sites[at]._replace(elevation_m=round(float(height_m[at]), 3))
        stations.append(typed_stations[at].standing_at(site))
        notes += buried_note(height_m[at] + stations[-1].mast_m, ground.height_m[at])
    tilts_deg = tuple(
        parse_degrees(text, "tilt", -30, 30) if text else None
        for text in (request.tilt_a, request.tilt_b)
    )
    return Link(
        (stations[0], stations[1]),
        replace(ground, height_m=height_m, notes=notes),
        foliage_m,
        radio,
        tilts_deg,
    )


def _with_obstacles(ground: Ground, typed: str) -> Ground:
    for text in filter(str.strip, typed.replace(";", ",").split(",")):
        where, colon, tall = text.partition(":")
        if not colon:
            raise InputError(
                f"The obstacle {quoted(text)} is not a distance:height like 6mi:100ft."
            )
        km = length(where, "obstacle's distance", 0.001, float(ground.km[-1]) - 0.001, "km")
        ground, at = ground.with_point(km)
        addend_m = ground.addend_m.copy()
        tall_m = height_above_ground_m(tall, "obstacle's height", 0, 1000, ground.height_m[at])
        addend_m[at] = max(addend_m[at], tall_m)
        ground = replace(ground, addend_m=addend_m)
    return ground
