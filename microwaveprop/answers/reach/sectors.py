"""What counts as an opening on a reach map, and how it is put into words."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from microwaveprop.answers.reach.margins import Margins
from microwaveprop.answers.reach.replies import BestHours, RadialReach, Sector
from microwaveprop.base.arrays import Array
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.locator import to_locator
from microwaveprop.base.geo.magnetic import magnetic_bearing_deg
from microwaveprop.base.geo.places import Place
from microwaveprop.base.geo.towns import towns
from microwaveprop.base.quantities import Units
from microwaveprop.base.times import describe_span
from microwaveprop.science.atmosphere.profile import find_runs

# An opening is this much over the usual, where there is usually no contact, for some distance.
_OPENING_DB, _LEAST_KM, _LEAST_SHARE = 10, 30, 0.2
_WORTH_NAMING_SKIP_KM = 50
_NAMED, _NAMED_WITHIN_DEG = 2, 30  # places, and how far from the best bearing
_COMPASS = (
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
)


def furthest_km(km: Array, margin_db: Array) -> Array:
    return np.asarray(np.where(margin_db >= 0, km, 0).max(axis=-1))


def opened(km: Array, margins: Margins) -> Array:
    """Marks the ends that an opening has brought within reach."""
    margin_db, usual_db = margins
    usual_km = furthest_km(km, usual_db)[:, None]
    gained = (margin_db >= 0) & (km > usual_km) & (margin_db - usual_db >= _OPENING_DB)
    gained_km = gained.sum(axis=1, keepdims=True) * km[0]
    return np.asarray(gained & (gained_km >= np.maximum(_LEAST_KM, _LEAST_SHARE * usual_km)))


def list_radials(bearings_deg: Array, km: Array, margins: Margins) -> list[RadialReach]:
    def listed(row: Array) -> list[float | None]:
        return [None if np.isnan(db) else db for db in row.round(1).tolist()]

    starts_km, radials = np.append(0, km), []
    for bearing, margin_db, usual_db, gained in zip(
        bearings_deg, *margins, opened(km, margins), strict=True
    ):
        runs = find_runs(margin_db[:, None] >= 0)
        radial = RadialReach(
            bearing_deg=bearing,
            reach_km=float(furthest_km(km, margin_db)),
            usual_reach_km=float(furthest_km(km, usual_db)),
            open_km=list(zip(starts_km[runs.base], starts_km[runs.top], strict=True)),
            opening=gained.any(),
            margin_db=listed(margin_db),
            usual_margin_db=listed(usual_db),
        )
        radials.append(radial)
    return radials


def find_sectors(
    site: Place,
    km: Array,
    margins: Margins,
    radials: Sequence[RadialReach],
    land: Array,
    year: float,
) -> list[Sector]:
    """`land` marks the ends that someone could stand on, whose squares are named first."""
    gained = opened(km, margins)
    is_open = gained.any(axis=1)
    is_open |= np.roll(is_open, 1) & np.roll(is_open, -1)  # one radial does not part two sectors
    order = np.roll(np.arange(len(radials)), -int(is_open.argmin()))  # so that none is cut at north
    runs = find_runs(is_open[order, None])
    groups = [order[first:end] for first, end in zip(runs.base, runs.top, strict=True)]
    area = gained @ km
    sectors = []
    for group in sorted(groups, key=lambda group: -area[group].sum()):
        # Of the radials that reach about furthest, the one with the most signal.
        strength = (np.where(gained, margins.margin_db, 0) @ km)[group]
        reach_km = np.array([radials[n].reach_km if gained[n].any() else 0 for n in group])
        best = radials[group[np.where(reach_km == reach_km.max(), strength + 1, 0).argmax()]]
        off_deg = np.array([radials[n].bearing_deg for n in group]) - best.bearing_deg
        in_the_beam = group[np.abs((off_deg + 180) % 360 - 180) <= _NAMED_WITHIN_DEG]
        within = gained & np.isin(np.arange(len(radials)), in_the_beam)[:, None]
        gaps = [(a[1], b[0]) for a, b in zip(best.open_km, best.open_km[1:], strict=False)]
        skip = max(gaps, key=lambda gap: gap[1] - gap[0], default=(0, 0))
        first_deg, last_deg = radials[group[0]].bearing_deg, radials[group[-1]].bearing_deg
        sectors.append(
            Sector(
                direction=_direction(first_deg, last_deg, best.bearing_deg),
                bearing_deg=best.bearing_deg,
                magnetic_bearing_deg=magnetic_bearing_deg(
                    site.lat, site.lon, year, best.bearing_deg
                ),
                from_deg=first_deg,
                to_deg=last_deg,
                reach_km=best.reach_km,
                usual_reach_km=best.usual_reach_km,
                skip_km=skip if skip[1] - skip[0] >= _WORTH_NAMING_SKIP_KM else None,
                squares=_squares(site, km, within & land) or _squares(site, km, within),
                towns=_towns(site, km, within),
            )
        )
    return sectors


def _direction(first_deg: float, last_deg: float, best_deg: float) -> str:
    def point(bearing_deg: float) -> str:
        return _COMPASS[round(bearing_deg / 45) % 8]

    width_deg = (last_deg - first_deg) % 360
    if width_deg > 300:
        return f"all round, best to the {point(best_deg)}"
    if width_deg > 100:
        return f"from {point(first_deg)} round to {point(last_deg)}"
    return f"to the {point(best_deg)}"


def _squares(site: Place, km: Array, marked: Array) -> list[str]:
    """Those that the opening fills most, with the far ones counting more."""
    radial, end = np.nonzero(marked)
    lat, lon = sphere.destination(site.lat, site.lon, radial * 360 / len(marked), km[end])
    weights = Counter[str]()
    for y, x, away_km in zip(lat, lon, km[end], strict=True):
        weights[to_locator(y, x, 4)] += away_km**2
    return [square for square, _ in weights.most_common(_NAMED)]


def _towns(site: Place, km: Array, marked: Array) -> list[str]:
    known = towns()  # the largest first
    lat, lon = np.array([(town.lat, town.lon) for town in known]).T
    radial = np.rint(sphere.bearing_deg(site.lat, site.lon, lat, lon) / 360 * len(marked))
    end = np.rint(sphere.distance_km(site.lat, site.lon, lat, lon) / km[0]).astype(int) - 1
    inside = (end < len(km)) & marked[
        radial.astype(int) % len(marked), np.clip(end, 0, len(km) - 1)
    ]
    return [known[n].name for n in np.flatnonzero(inside)[:_NAMED]]


def summarise(
    sectors: Sequence[Sector],
    radials: Sequence[RadialReach],
    best: BestHours | None,
    radius_km: float,
    units: Units,
) -> str:
    def far(km: float) -> str:
        return f"{'at least ' if km >= radius_km else ''}{units.distance(km)}"

    if not sectors:
        now_km, usual_km = np.median([(r.reach_km, r.usual_reach_km) for r in radials], axis=0)
        if now_km == usual_km == 0:
            return "No opening, and in most directions not even the nearest point is within reach."
        words = f"No opening. The median reach is {far(now_km)}"
        if abs(now_km - usual_km) <= 0.1 * usual_km:
            return f"{words}, as usual."
        return f"{words} (usually {far(usual_km)})."
    main, *others = sectors
    names = ", ".join([*main.squares, *main.towns])
    words = f"Open {main.direction}, to {far(main.reach_km)} (usually {far(main.usual_reach_km)})"
    words += f": {names}." if names else "."
    if main.skip_km:
        words += f" It skips from {far(main.skip_km[0])} to {far(main.skip_km[1])}."
    if best:
        words += f" Best {describe_span(best.start, best.end)}."
    if other := next((each for each in others if each.direction != main.direction), None):
        words += f" Also {other.direction}, to {far(other.reach_km)}."
    return words
