"""How often a default station has a good opening, under real air that is the same all round it."""

import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from microwaveprop.answers.radials import rule
from microwaveprop.answers.radials.fan import Fan
from microwaveprop.answers.radials.margins import Sweep
from microwaveprop.answers.stations.rig import TypedRig
from microwaveprop.answers.stations.station import Site, TypedStation
from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.places import Place
from microwaveprop.inputs.readers.soundings import read_soundings
from microwaveprop.science.propagation.columns import COLUMN_KM, Columns
from microwaveprop.science.propagation.route import Land, route_outward
from microwaveprop.science.soundings.analysis import usable_air

from . import links

BANDS = ("144M", "432M", "1296M", "10G")
_AT_THE_GROUND = {
    "temperature_c": 15,
    "dewpoint_c": 8,
    "surface_pressure_hpa": 1000,
    "rain_mm_h": 0,
}


def is_good(profiles: Sequence[links.Profile]) -> Array:
    """By (profile, band): whether the opening along a radial of rolling land is good or better."""
    ground, columns = links.rolling_ground(rule.OPENING_KM), Columns.of_radial(COLUMN_KM, 150)
    land = Land(ground.km, ground.height_m[None], ground.water[None], ground.addend_m[None])
    route = route_outward(land, (10, 10), columns)
    station = TypedStation("", "", False, tuple(map(TypedRig, BANDS))).standing_at(
        Site("", 0, 0, 100)
    )
    fan = Fan(Place("", 0, 0), np.zeros(1), route, route.floor_m, route.floor_m, [])
    shape = (len(profiles), *route.floor_m.shape)
    fields = {name: each[:, None, None] for name, each in links.reduced(profiles).items()}
    fields |= {name: np.array(float(value)) for name, value in _AT_THE_GROUND.items()}
    fields["elevation_m"] = route.floor_m
    bands = Sweep(fan, station).margins(
        {name: np.broadcast_to(each, shape) for name, each in fields.items()}
    )
    good = np.zeros((len(profiles), len(BANDS)), bool)
    for n, band in np.ndindex(good.shape):
        margins = bands[band].at(n)
        if rule.opened(fan.distances_km, margins).any():
            reach_km, usual_km = (
                float(rule.furthest_km(fan.distances_km, each)[0]) for each in margins
            )
            good[n, band] = rule.strength_of(reach_km, usual_km) != "slight"
    return good


def hrrr_run(data: Path) -> tuple[list[links.Profile], Array]:
    """The columns of one real run at 120 stations, and the hour of the day of each, in UTC."""
    profiles, hours = [], []
    with tempfile.TemporaryDirectory() as folder:
        with zipfile.ZipFile(next(data.glob("hrrr/*120_stations*.zip"))) as archive:
            archive.extractall(folder)
        for path in sorted(path for path in Path(folder).rglob("*") if path.is_file()):
            for sounding in read_soundings(path):
                if (usable := usable_air(sounding)) and sounding.valid_time:
                    profiles.append((usable[0].height_m[:, 0], usable[0].refractivity_n[:, 0]))
                    hours.append(sounding.valid_time.hour)
    return profiles, np.array(hours)


def report(data: Path, year: Sequence[links.Profile]) -> None:
    print(f"A good opening or better on rolling land, in % on {', '.join(BANDS)}")
    print(f"  {len(year)} soundings of Sterling: {(100 * is_good(year).mean(axis=0)).round(1)}")
    profiles, hours = hrrr_run(data)
    good = is_good(profiles)
    print(f"  {len(profiles)} columns of HRRR: {(100 * good.mean(axis=0)).round(1)}")
    for first in range(0, 24, 3):
        own = good[(first <= hours) & (hours < first + 3)]
        print(f"    {first:02} to {first + 2:02} UTC: {(100 * own.mean(axis=0)).round(1)}")
