"""The radials and the open sectors of a reach map, and the map in words."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from microwaveprop.answers.radials import rule
from microwaveprop.answers.radials.fan import Fan
from microwaveprop.answers.radials.margins import Margins
from microwaveprop.answers.radials.squares import Squares, towns_in
from microwaveprop.answers.reach.replies import RadialReach, Sector
from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.magnetic import magnetic_bearing_deg
from microwaveprop.base.quantities import Units, counted
from microwaveprop.science.atmosphere.profile import find_runs

_WORTH_NAMING_SKIP_KM = 50
_NAMED, _NAMED_WITHIN_DEG = 2, 30  # places, and how far from the best bearing


def list_radials(
    bearings_deg: Array, km: Array, margins: Margins, is_open: Array
) -> list[RadialReach]:
    def listed(row: Array) -> list[float | None]:
        return np.where(np.isnan(row), None, row.astype(float).round(1)).tolist()  # type: ignore[call-overload,no-any-return]

    return [
        RadialReach(
            bearing_deg=bearing_deg,
            reach_km=float(rule.furthest_km(km, margin_db)),
            usual_reach_km=float(rule.furthest_km(km, usual_db)),
            open_km=_open_km(km, margin_db),
            opening=opening,
            margin_db=listed(margin_db),
            usual_margin_db=listed(usual_db),
        )
        for bearing_deg, margin_db, usual_db, opening in zip(
            bearings_deg, *margins, is_open, strict=True
        )
    ]


def _open_km(km: Array, margin_db: Array) -> list[tuple[float, float]]:
    runs, starts_km = find_runs(margin_db[:, None] >= 0), np.append(0, km)
    return list(zip(starts_km[runs.base], starts_km[runs.top], strict=True))


def find_sectors(fan: Fan, margins: Margins, gained: Array, year: float) -> list[Sector]:
    site, km, bearings_deg, sectors = fan.place, fan.distances_km, fan.bearings_deg, []
    arcs = rule.find_arcs(km, margins, gained)
    squares = Squares(site, km, len(bearings_deg)) if arcs else None
    for arc in arcs:
        assert squares
        best_deg, best = float(bearings_deg[arc.best]), margins.at(arc.best)
        within = gained & np.isin(np.arange(len(gained)), arc.radials)[:, None]
        in_the_beam = (
            within
            & (np.abs((bearings_deg - best_deg + 180) % 360 - 180) <= _NAMED_WITHIN_DEG)[:, None]
        )
        gaps = [(near[1], far[0]) for near, far in pairwise(_open_km(km, best.margin_db))]
        skip = max(gaps, key=lambda gap: gap[1] - gap[0], default=(0, 0))
        named_first = [
            *squares.reached(in_the_beam, fan.land)[:_NAMED],
            *squares.reached(within, fan.land),
        ]
        sector = Sector(
            direction=rule.direction_of(bearings_deg, arc),
            bearing_deg=best_deg,
            magnetic_bearing_deg=magnetic_bearing_deg(site.lat, site.lon, year, best_deg),
            from_deg=bearings_deg[arc.radials[0]],
            to_deg=bearings_deg[arc.radials[-1]],
            reach_km=float(rule.furthest_km(km, best.margin_db)),
            usual_reach_km=float(rule.furthest_km(km, best.usual_db)),
            skip_km=skip if skip[1] - skip[0] >= _WORTH_NAMING_SKIP_KM else None,
            squares=list(dict.fromkeys(named_first)),
            towns=towns_in(site, km, in_the_beam)[:_NAMED],
        )
        sectors.append(sector)
    return sectors


def describe_open(sectors: Sequence[Sector], judged_km: float, units: Units) -> str:
    main, *others = sectors

    def far(km: float) -> str:
        return f"{'at least ' if km >= judged_km else ''}{units.distance(km)}"

    names = ", ".join([*main.towns, *main.squares[:_NAMED]])
    more = (
        f" and {counted(len(main.squares) - _NAMED, 'more square')}"
        if len(main.squares) > _NAMED
        else ""
    )
    words = f"Open {main.direction}, to {far(main.reach_km)} (usually {far(main.usual_reach_km)})"
    words += f": {names}{more}."
    if main.skip_km:
        words += f" It skips from {far(main.skip_km[0])} to {far(main.skip_km[1])}."
    if other := next((each for each in others if each.direction != main.direction), None):
        words += f" Also {other.direction}, to {far(other.reach_km)}."
    return words


def describe_closed(km: Array, margins: Margins, units: Units) -> str:
    now_km, usual_km = (float(np.median(rule.furthest_km(km, each))) for each in margins)
    if now_km == usual_km == 0:
        return "No opening at this hour, and in most directions not even the nearest point is within reach."
    usual = (
        "as usual"
        if abs(now_km - usual_km) <= 0.1 * usual_km
        else f"against the usual {units.distance(usual_km)}"
    )
    return f"No opening at this hour: the median reach is {units.distance(now_km)}, {usual}."
