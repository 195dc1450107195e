"""What an operator can do about a path, in sentences that agree with its verdict."""

import math
from collections.abc import Iterator

import numpy as np

from microwaveprop.answers.paths.ducting import Ducting
from microwaveprop.answers.paths.geometry import Geometry
from microwaveprop.answers.paths.link import TALLEST_MAST_M, Link
from microwaveprop.answers.paths.replies import DuctStretch, Signal
from microwaveprop.answers.paths.verdict import WORTH_SAYING_DB
from microwaveprop.answers.stations.station import End
from microwaveprop.base.quantities import Units
from microwaveprop.science.atmosphere.radar import SCATTER_GHZ
from microwaveprop.science.propagation.ducted import entries

_BESIDE_KM, _STEEP_DEG = 3, 1
_MOST_STRETCHES = 3
_COSTLY_HORIZON_DB = 6
_SHORTEST_SHARE = 0.1  # of the path, for a duct to be worth a sentence


def advise(geometry: Geometry, signal: Signal, ducting: Ducting | None, units: Units) -> list[str]:
    sentences = []
    if (
        signal.closed_by_rain
        and SCATTER_GHZ[0] <= geometry.link.radio.frequency_ghz <= SCATTER_GHZ[1]
    ):
        sentences.append("Try rain scatter: both stations point at the storm.")
    if ducting and not signal.closed_by_rain:
        sentences += _ducts(geometry.link, signal, ducting, units)
    if not signal.closed_by_rain:
        sentences += _own_horizon(signal)
    sentences += _hills(geometry, units)
    return sentences + list(_sight(geometry, units))


def _ducts(link: Link, signal: Signal, ducting: Ducting, units: Units) -> Iterator[str]:
    if signal.mechanism == "evaporation duct":
        duct_m = ducting.guide.top_m
        yield f"The sea's evaporation duct is about {units.height(duct_m[duct_m > 0].mean())} deep."
        return
    long = [s for s in ducting.stretches if s.to_km - s.from_km >= _SHORTEST_SHARE * link.km]
    for stretch in long[:_MOST_STRETCHES]:
        yield _where(stretch, link.km, units)
    if signal.mechanism == "line of sight":
        return  # nobody in sight needs to climb into a duct
    if not long and "duct" in signal.mechanism:
        yield "The model's levels show a layer that falls just short of a duct, or only in patches."
    if signal.mechanism == "troposcatter" and ducting.bare_db - ducting.total_db >= WORTH_SAYING_DB:
        yield "Layers aloft scatter more of the signal than plain air would."
    elif long and not ducting.ducted:
        yield "Little of the signal travels in it."
    route, ends = ducting.route, (("A", link.a, 0), ("B", link.b, round(link.km)))
    for (name, end, km), entry, floor_m in zip(
        ends, entries(route, ducting.guide), route.entry_floors_m, strict=True
    ):
        for stretch in long[:_MOST_STRETCHES]:
            # Only heights that are in the duct both near this end and as it was described.
            bottom_m = max(float((entry.bottom_m + floor_m)[0]), stretch.bottom_m)
            top_m = min(float((entry.top_m + floor_m)[0]), stretch.top_m)
            if km in (stretch.from_km, stretch.to_km) and entry.gap_m[0] > 0 and bottom_m < top_m:
                yield from _out_of_reach(
                    name, end, bottom_m - end.elevation_m, top_m - end.elevation_m, units
                )


def _own_horizon(signal: Signal) -> Iterator[str]:
    clear_db = signal.clear_horizon_margin_db
    if clear_db is not None and clear_db - signal.margin_db >= _COSTLY_HORIZON_DB:
        yield (
            f"B's own horizon costs {clear_db - signal.margin_db:.0f} dB. With a clear one, "
            f"as the reach map assumes, the margin would be {clear_db:+z.0f} dB."
        )


def _where(stretch: DuctStretch, total_km: float, units: Units) -> str:
    along = f"from {units.distance(stretch.from_km)} to {units.distance(stretch.to_km)} from A"
    if stretch.from_km == 0:
        along = f"over the first {units.distance(stretch.to_km)}"
    if stretch.to_km >= round(total_km):
        rest = f"over the last {units.distance(total_km - stretch.from_km)}"
        along = rest if stretch.from_km else "along the whole path"
    top = f"{units.height(stretch.top_m)} above sea level"
    if stretch.kind == "surface duct":
        return f"A surface duct lies {along}, up to {top}."
    return f"An elevated duct lies {along}, at {units.height(stretch.bottom_m)} to {top}."


def _out_of_reach(
    name: str, end: End, bottom_m: float, top_m: float, units: Units
) -> Iterator[str]:
    """The duct's edges are over the antenna's ground."""
    if end.height_m > top_m:
        site = units.height(end.elevation_m + top_m)
        yield f"{name} stands above the duct, and would be in it below {site} above sea level."
    elif end.height_m < bottom_m <= TALLEST_MAST_M:
        yield f"{name} is just under the duct: a mast of {units.height(math.ceil(bottom_m))} would reach it."
    elif end.height_m < bottom_m:
        site = units.height(math.ceil((end.elevation_m + bottom_m) / 10) * 10)
        yield f"{name} is under the duct: a site {site} above sea level would be in it."


def _hills(geometry: Geometry, units: Units) -> Iterator[str]:
    if geometry.clearance != "BLOCKED":
        return
    link = geometry.link
    for name, antenna in zip("AB", link.route.antennas, strict=True):
        horizon_km, horizon_deg = antenna.steepest()
        if horizon_km <= _BESIDE_KM and horizon_deg >= _STEEP_DEG:
            rise_m = 1000 * horizon_km * math.tan(math.radians(horizon_deg))
            from_a_km = horizon_km if name == "A" else link.km - horizon_km
            yield (
                f"{_what_stands(link, from_a_km, rise_m)} "
                f"{units.distance(horizon_km)} from {name} stands "
                f"{units.height(rise_m)} over the antenna, {horizon_deg:.1f}° up. A site "
                "clear of it would do far better, and behind it the figures are unsure."
            )


def _what_stands(link: Link, km: float, rise_m: float) -> str:
    """Whichever makes most of the rise over the antenna."""
    at = np.abs(link.ground.km - km).argmin()
    if link.clutter_m[at] < rise_m / 2:
        return "A hill"
    return "Foliage" if link.trees_m[at] > link.ground.addend_m[at] else "An obstacle"


def _sight(geometry: Geometry, units: Units) -> Iterator[str]:
    """Only masts that someone could build."""
    link, extra = geometry.link, geometry.extra_mast()
    if geometry.clearance == "CLEAR":
        return
    blocked = geometry.clearance == "BLOCKED"
    needed_m = (extra.a_m, extra.b_m) if blocked else (extra.a_fresnel_m, extra.b_fresnel_m)
    ways = [
        f"{units.height(math.ceil(more_m))} more mast at {name}"
        for name, end, more_m in zip("AB", (link.a, link.b), needed_m, strict=True)
        if end.height_m + more_m <= TALLEST_MAST_M
    ]
    if ways:
        aim = "Line of sight" if blocked else "A clear Fresnel zone"
        yield f"{aim} needs {', or '.join(ways)}."
