"""A path with its antennas, and its geometry for a given earth."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import BaseModel

from microwaveprop.arrays import Array, or_none
from microwaveprop.errors import InputError, quoted
from microwaveprop.geo.places import Place
from microwaveprop.paths.ground import MAX_KM, Ground, ground_between, highest_point
from microwaveprop.paths.radio import Radio, parse_degrees, parse_radio
from microwaveprop.paths.request import PathRequest
from microwaveprop.paths.terrain import Terrain
from microwaveprop.physics import diffraction, p452
from microwaveprop.physics.constants import EARTH_RADIUS_KM
from microwaveprop.quantities import length, quantity, within

Clearance = Literal["CLEAR", "FRESNEL_PARTIAL", "BLOCKED"]
FRESNEL_SHARE = 0.6
_SHOWN_POINTS = 800


class End(BaseModel):
    name: str
    lat: float | None = None
    lon: float | None = None
    elevation_m: float
    height_m: float


class Obstacle(BaseModel):
    distance_km: float
    elevation_m: float
    lat: float | None
    lon: float | None
    clearance_m: float  # negative above the line of sight
    v: float


class ExtraMast(BaseModel):
    """What raising one end alone would need."""

    a_m: float
    b_m: float
    a_fresnel_m: float  # to clear 60 % of the first zone
    b_fresnel_m: float


class ProfilePoint(BaseModel):
    """Heights above the chord between the two ends at sea level, apart from the first three."""

    distance_km: float
    ground_m: float
    addend_m: float
    bulge_m: float
    adjusted_ground_m: float
    foliage_m: float
    line_m: float
    fresnel_m: float
    fresnel_60_m: float
    lat: float | None
    lon: float | None


@dataclass(frozen=True)
class Link:
    a: End
    b: End
    ground: Ground
    foliage_m: float
    radio: Radio
    tilts_deg: tuple[float | None, ...] = (None, None)  # of the beams, if they were typed

    @property
    def km(self) -> float:
        return float(self.ground.km[-1])

    @cached_property
    def trees_m(self) -> Array:
        return diffraction.with_antennas(self.foliage_m * ~self.ground.water, 0)

    @cached_property
    def clutter_m(self) -> Array:
        return diffraction.with_antennas(np.maximum(self.trees_m, self.ground.addend_m), 0)

    @cached_property
    def tops_m(self) -> Array:
        """What a ray must pass over; the ends are the antennas."""
        antennas_m = (self.a.elevation_m + self.a.height_m, self.b.elevation_m + self.b.height_m)
        return diffraction.with_antennas(self.ground.height_m + self.clutter_m, antennas_m)

    @cached_property
    def p452(self) -> p452.Path:
        ground, radio = self.ground, self.radio
        shore_km = np.concatenate([[-1e5], ground.km[ground.water], [1e5]])
        beyond = np.searchsorted(shore_km, ground.km)
        inland_km = np.minimum(ground.km - shore_km[beyond - 1], shore_km[beyond] - ground.km)
        land = np.where((inland_km <= 50) & (ground.height_m <= 100), p452.COASTAL, p452.INLAND)
        # P.452 ignores clutter beside an antenna, but an obstacle that was typed is really there.
        beside = np.minimum(ground.km, self.km - ground.km) < p452.CLEAR_OF_CLUTTER_KM
        solid_m = diffraction.with_antennas(ground.addend_m * beside, 0)
        return p452.Path(
            radio.frequency_ghz,
            ground.km,
            ground.height_m + solid_m,
            self.clutter_m - solid_m,
            np.where(ground.water, p452.SEA, land),
            (self.a.height_m, self.b.height_m),
            (radio.gain_a_dbi, radio.gain_b_dbi),
            (float(inland_km[0]), float(inland_km[-1])),
            45.0 if ground.lat is None else float(ground.lat[len(ground.lat) // 2]),
            radio.vertical,
        )


class Geometry:
    def __init__(self, link: Link, k: float) -> None:
        self.link, self.radius_km, km = link, k * EARTH_RADIUS_KM, link.ground.km
        self.above_m = diffraction.above_line_m(km, link.tops_m, self.radius_km)
        self.zone_m = diffraction.fresnel_radius_m(km, link.radio.frequency_ghz)
        shares = self.above_m[1:-1] / self.zone_m[1:-1]
        self.worst, self.v = int(shares.argmax()) + 1, float(shares.max() * np.sqrt(2))
        self.clearance: Clearance = (
            "BLOCKED"
            if self.v > 0
            else "CLEAR"
            if shares.max() <= -FRESNEL_SHARE
            else "FRESNEL_PARTIAL"
        )

    @property
    def grade(self) -> str:
        limits = {"EXCELLENT": diffraction.NO_LOSS_V, "GOOD": 0, "FAIR": 1.5, "POOR": 2.5}
        return next((grade for grade, most in limits.items() if self.v <= most), "UNLIKELY")

    def worst_obstacle(self) -> Obstacle:
        ground, at = self.link.ground, self.worst
        return Obstacle(
            distance_km=round(ground.km[at], 3),
            elevation_m=round(self.link.tops_m[at], 1),
            lat=None if ground.lat is None else round(ground.lat[at], 5),
            lon=None if ground.lon is None else round(ground.lon[at], 5),
            clearance_m=round(-self.above_m[at], 1),
            v=round(self.v, 3),
        )

    def extra_mast(self) -> ExtraMast:
        along = self.link.ground.km[1:-1] / self.link.km

        def needed_m(zone_share: float, leverage: Array) -> float:
            lift_m = (self.above_m + zone_share * self.zone_m)[1:-1] / leverage
            return float(np.ceil(max(lift_m.max(), 0) * 10) / 10)

        return ExtraMast(
            a_m=needed_m(0, 1 - along),
            b_m=needed_m(0, along),
            a_fresnel_m=needed_m(FRESNEL_SHARE, 1 - along),
            b_fresnel_m=needed_m(FRESNEL_SHARE, along),
        )

    def profile(self) -> list[ProfilePoint]:
        """Every point of a short profile; of a long one, the highest in each stretch."""
        link, ground, count = self.link, self.link.ground, len(self.above_m)
        stride = -(-count // _SHOWN_POINTS)
        stretches = np.pad(self.above_m, (0, -count % stride), constant_values=-np.inf)
        peaks = stretches.reshape(-1, stride).argmax(axis=1) + np.arange(0, count, stride)
        shown = np.unique([0, self.worst, count - 1, *peaks])
        bulge_m = diffraction.bulge_m(ground.km, self.radius_km)
        line_m = np.interp(ground.km, (0, link.km), link.tops_m[[0, -1]])
        nowhere = np.full(count, np.nan)
        columns = (
            ground.km,
            ground.height_m,
            ground.addend_m,
            bulge_m,
            ground.height_m + bulge_m + ground.addend_m,
            ground.height_m + bulge_m + link.trees_m,
            line_m,
            line_m - self.zone_m,
            line_m - FRESNEL_SHARE * self.zone_m,
        )
        place = (nowhere, nowhere) if ground.lat is None else (ground.lat, ground.lon)
        table = np.hstack([np.array(columns).T[shown].round(4), np.array(place).T[shown].round(5)])
        names = list(ProfilePoint.model_fields)
        return [
            ProfilePoint(**dict(zip(names, [*row[:-2], *map(or_none, row[-2:])], strict=True)))
            for row in table.tolist()
        ]


def parse_k(text: str) -> float | None:
    if not text.strip():
        return None
    top, _, bottom = text.partition("/")
    ratio = quantity(top, "k-factor", {}, 0, 1e6) / quantity(
        bottom or "1", "k-factor", {}, 1e-6, 1e6
    )
    return within(ratio, "k-factor", 0.3, diffraction.MAX_K)


def parse_mast_m(text: str) -> float:
    return length(text, "antenna's height above ground", 0.1, 10_000)


def parse_ground_m(text: str) -> float:
    return length(text, "ground's elevation", -500, 9000)


def buried_note(antenna_m: float, terrain_m: float) -> list[str]:
    if antenna_m >= terrain_m:
        return []
    return [f"The elevation given puts an antenna {terrain_m - antenna_m:.0f} m below the terrain."]


def find_site(terrain: Terrain, text: str, highest: bool) -> Place:
    place = terrain.find_place(text)
    return highest_point(terrain, place) if highest else place


def build_link(
    terrain: Terrain, request: PathRequest, typed: Ground | None = None, most_km: float = MAX_KM
) -> Link:
    radio = parse_radio(request)
    masts_m = [parse_mast_m(text or "10") for text in (request.height_a, request.height_b)]
    foliage_m = length(request.foliage or "0", "foliage height", 0, 150)
    if typed is None:
        if not (request.a and request.b):
            raise InputError("A path needs its two ends, a and b.")
        places = [find_site(terrain, text, request.highest) for text in (request.a, request.b)]
        names = [{"name": p.name, "lat": round(p.lat, 6), "lon": round(p.lon, 6)} for p in places]
        ground = ground_between(terrain, places[0], places[1], most_km)
    else:
        ground, names = typed, [{"name": "A"}, {"name": "B"}]

    for text in filter(str.strip, request.obstacles.replace(";", ",").split(",")):
        where, colon, tall = text.partition(":")
        if not colon:
            raise InputError(
                f"The obstacle {quoted(text)} is not a distance:height like 6mi:100ft."
            )
        km = length(where, "obstacle's distance", 0.001, float(ground.km[-1]) - 0.001, "km")
        ground, at = ground.with_point(km)
        addend_m = ground.addend_m.copy()
        addend_m[at] = max(addend_m[at], length(tall, "obstacle's height", 0, 1000))
        ground = replace(ground, addend_m=addend_m)
    height_m, notes = ground.height_m.copy(), list(ground.notes)
    for at, text in ((0, request.elevation_a), (-1, request.elevation_b)):
        height_m[at] = parse_ground_m(text) if text else height_m[at]
        notes += buried_note(height_m[at] + masts_m[at], ground.height_m[at])
    a, b = (
        End.model_validate(name | {"elevation_m": round(float(ground_m), 3), "height_m": mast_m})
        for name, ground_m, mast_m in zip(names, height_m[[0, -1]], masts_m, strict=True)
    )
    tilts_deg = tuple(
        parse_degrees(text, "tilt", -30, 30) if text else None
        for text in (request.tilt_a, request.tilt_b)
    )
    return Link(a, b, replace(ground, height_m=height_m, notes=notes), foliage_m, radio, tilts_deg)
