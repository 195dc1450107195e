"""What counts as an opening in one hour, and which way it lies. There is no other definition."""

from typing import Literal, NamedTuple, cast

import numpy as np

from microwaveprop.answers.radials.margins import Margins
from microwaveprop.answers.stations.rig import choice
from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.profile import find_runs

OPENING_KM = 1500  # ground further out makes no opening
# An opening is this much over the usual, where there is usually no contact, for some distance.
_OPENING_DB, _LEAST_KM, _LEAST_SHARE = 10, 30, 0.2
Strength = Literal["slight", "good", "exceptional"]
STRENGTHS: dict[Strength, float] = {"slight": 1, "good": 1.5, "exceptional": 2}  # times the usual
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


class Arc(NamedTuple):
    """Neighbouring open radials."""

    radials: Array  # clockwise
    best: int  # the one to point along


def furthest_km(km: Array, margin_db: Array) -> Array:
    return np.asarray(np.append(km[::-1], 0)[_from_the_far_end(margin_db >= 0)])


def _from_the_far_end(marked: Array) -> Array:
    """How many ends lie beyond the last marked one; all of them if none is marked."""
    beyond = marked[..., ::-1].argmax(axis=-1)
    return np.asarray(np.where(marked.any(axis=-1), beyond, marked.shape[-1]))


def spare_db(margins: Margins) -> Array:
    """How far an end could fall and still be part of an opening."""
    # The margins are in tenths, so this only undoes the error of the subtraction.
    over_usual_db = (margins.margin_db - margins.usual_db - _OPENING_DB).round(1)
    return np.asarray(np.minimum(margins.margin_db, over_usual_db))


def opened(km: Array, margins: Margins) -> Array:
    """Marks the (radial, end) points that an opening has brought within reach."""
    judged = int(np.searchsorted(km, OPENING_KM + 1))
    usual_km = furthest_km(km[:judged], margins.usual_db[:, :judged])[:, None]
    gained = (spare_db(margins) >= 0) & (km > usual_km)
    gained_km = gained[:, :judged].sum(axis=1, keepdims=True) * km[0]
    return np.asarray(gained & (gained_km >= np.maximum(_LEAST_KM, _LEAST_SHARE * usual_km)))


def find_arcs(km: Array, margins: Margins, gained: Array) -> list[Arc]:
    """The one that reaches furthest comes first, and then the larger."""
    is_open = np.asarray(gained.any(axis=1))
    reach_km = furthest_km(km, margins.margin_db) * is_open
    signal = np.where(gained, margins.margin_db, 0) @ km
    radial = np.arange(len(gained))
    is_open |= (
        is_open[radial - 1] & is_open[radial + 1 - len(radial)]
    )  # one closed radial parts none
    order = (radial + is_open.argmin()) % len(radial)  # so that none is cut at north
    runs, area, arcs = find_runs(is_open[order, None]), gained @ km, []
    for first, end in zip(runs.base, runs.top, strict=True):
        radials = order[first:end]
        arcs.append(
            Arc(radials, int(radials[np.lexsort((signal[radials], reach_km[radials]))[-1]]))
        )
    return sorted(arcs, key=lambda arc: (-reach_km[arc.best], -area[arc.radials].sum()))


def parse_strength(text: str) -> Strength:
    return cast(Strength, choice(text, "strength", STRENGTHS))


def strength_of(reach_km: float, usual_km: float) -> Strength:
    reached = [name for name, times in STRENGTHS.items() if reach_km >= times * usual_km]
    return reached[-1] if reached else "slight"


def compass_point(bearing_deg: float) -> str:
    return _COMPASS[round(bearing_deg / 45) % 8]


def direction_of(bearings_deg: Array, arc: Arc) -> str:
    first_deg, last_deg, best_deg = bearings_deg[[arc.radials[0], arc.radials[-1], arc.best]]
    width_deg = (last_deg - first_deg) % 360
    if width_deg > 300:
        return f"all round, best to the {compass_point(best_deg)}"
    if width_deg > 100:
        sweep = f"from {compass_point(first_deg)} round to {compass_point(last_deg)}"
        return f"{sweep}, best to the {compass_point(best_deg)}"
    return f"to the {compass_point(best_deg)}"
