"""One station. Paths, reach maps, rain scatter, watches and monitors all describe theirs so."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel

from microwaveprop.answers.stations.rig import Rig, TypedRig, parse_rig
from microwaveprop.answers.terrain.ground import highest_point
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.magnetic import magnetic_bearing_deg
from microwaveprop.base.geo.places import Place
from microwaveprop.base.quantities import Datum, height_above_ground_m, split_datum

DEFAULT_MAST = "10"


class End(BaseModel):
    """A station's site and mast, as a reply gives them."""

    name: str
    lat: float | None = None
    lon: float | None = None
    elevation_m: float
    height_m: float

    def bearing_deg(self, other: "End") -> float | None:
        if self.lat is None or self.lon is None or other.lat is None or other.lon is None:
            return None
        return round(float(sphere.bearing_deg(self.lat, self.lon, other.lat, other.lon)), 2)

    def magnetic_bearing_deg(self, other: "End", date: datetime) -> float | None:
        true_deg = self.bearing_deg(other)
        if true_deg is None or self.lat is None or self.lon is None:
            return None
        year = date.year + (date.month - 0.5) / 12
        return magnetic_bearing_deg(self.lat, self.lon, year, true_deg)


class Site(NamedTuple):
    """The ends of a typed profile have no coordinates."""

    name: str
    lat: float | None
    lon: float | None
    elevation_m: float


@dataclass(frozen=True)
class Station:
    site: Site
    mast_m: float
    rigs: tuple[Rig, ...]  # one for each band

    @property
    def end(self) -> End:
        return End(**self.site._asdict(), height_m=self.mast_m)

    @property
    def place(self) -> Place:
        name, lat, lon, _ = self.site
        assert lat is not None and lon is not None
        return Place(name, lat, lon)

    def rig_on(self, frequency_ghz: float) -> Rig:
        return next(rig for rig in self.rigs if rig.frequency_ghz == frequency_ghz)


@dataclass(frozen=True)
class TypedStation:
    """A station as it was typed, with a rig for each band that was asked about."""

    site: str
    mast: str
    highest: bool
    rigs: tuple[TypedRig, ...]

    def check(self) -> None:
        """Refuse bad equipment without fetching any terrain. The mast must be above ground."""
        for rig in self.rigs:
            parse_rig(rig)
        parse_mast_m(self.mast or DEFAULT_MAST)

    def standing_at(self, site: Site) -> Station:
        mast_m = parse_mast_m(self.mast or DEFAULT_MAST, site.elevation_m)
        return Station(site, mast_m, tuple(map(parse_rig, self.rigs)))

    def standing_on(self, terrain: Terrain, place: Place) -> Station:
        (ground_m,) = terrain.heights_m(np.array([place.lat]), np.array([place.lon]))
        return self.standing_at(Site(place.name, place.lat, place.lon, round(float(ground_m), 1)))


def parse_mast_m(text: str, ground_m: float | None = None) -> float:
    return height_above_ground_m(text, "antenna's height above ground", 0.1, 10_000, ground_m)


def check_mast(text: str) -> None:
    """Refuse a bad height before any terrain is fetched. One above sea level has to wait."""
    if split_datum(text)[1] is not Datum.SEA:
        parse_mast_m(text)


def find_site(terrain: Terrain, text: str, highest: bool) -> Place:
    place = terrain.find_place(text)
    return highest_point(terrain, place) if highest else place
