"""One link in the path engine: its losses hour by hour, and the guide that matters most.

The mechanism, the ducts' heights and the advice all come from here, and so agree with the margin.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from microwaveprop.answers.paths.link import Link
from microwaveprop.answers.paths.replies import DuctStretch, Mechanism
from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.profile import find_runs
from microwaveprop.science.propagation.ducted import Guide
from microwaveprop.science.propagation.engine import STANDARD_AIR, Air, Engine
from microwaveprop.science.propagation.route import Route

_ON_THE_GROUND_M = 15
_SCATTER_LEADS_DB = 1.5  # P.452 blends two equal losses into one that is this much smaller


@dataclass(frozen=True)
class Ducting:
    """One hour. Losses are beyond free space."""

    route: Route
    total_db: float
    low_db: float  # at the low end of the margin's range, and so the most loss
    high_db: float
    clear_db: float  # with B's own horizon clear
    usual_db: float
    bare_db: float  # without ducts and layers
    by_scatter: bool  # rather than by diffraction, apart from the ducts
    ducted: bool  # whether most of the signal comes in the guide
    guide: Guide

    @property
    def duct(self) -> Mechanism:
        if self.guide.kind == "evaporation":
            return "evaporation duct"
        holds = self.guide.holds
        return kind_of_duct(self.guide.bottom_m[holds >= np.median(holds)])

    @cached_property
    def stretches(self) -> list[DuctStretch]:
        """Where the guide is more likely than not to hold the band."""
        guide, route, found = self.guide, self.route, []
        held = (guide.log_odds > 0) & (guide.top_m > 0) & (guide.kind != "evaporation")
        held[1:-1] |= held[:-2] & held[2:]  # a gap of one column is no end
        for _, first, end in zip(*find_runs(held[:, None]), strict=True):
            own = slice(first, end)
            stretch = DuctStretch(
                kind=kind_of_duct(guide.bottom_m[own]),
                from_km=round(route.columns.edges_km[first]),
                to_km=round(route.columns.edges_km[end]),
                bottom_m=round(np.median((np.maximum(guide.bottom_m, 0) + route.floor_m)[own]), -1),
                top_m=round(np.median((guide.top_m + route.floor_m)[own]), -1),
            )
            found.append(stretch)
        return found


def kind_of_duct(bottom_m: Array) -> Mechanism:
    """From the heights of its bottom above the ground."""
    return "surface duct" if np.median(bottom_m) < _ON_THE_GROUND_M else "elevated duct"


def engine_of(link: Link, route: Route) -> Engine:
    radio = link.radio
    return Engine(route, radio.frequency_ghz, radio.gain_a_dbi + radio.gain_b_dbi, radio.vertical)


def duct_link(link: Link, hours: Sequence[Mapping[str, Array]]) -> list[Ducting]:
    """Each hour is its fields by column. One without any is a standard atmosphere."""
    route, engine = link.route, engine_of(link, link.route)
    unknown = np.full(len(route.floor_m), np.nan)
    air = Air(
        route,
        {
            name: np.array([hour.get(name, unknown) for hour in hours], float)
            for name in STANDARD_AIR
        },
    )
    low, losses, high = (engine.losses(air, luck) for luck in (-1, 0, 1))
    clear, usual_db = engine_of(link, link.clear_route).losses(air), engine.usual_db(air)
    ducted_db, bare_db = np.array(losses.ducted_db)[..., 0], engine.bare_db(air)
    found = []
    for n in range(len(hours)):
        guides = [
            Guide._make([each.kind, *(part[n] for part in each[1:])]) for each in losses.guides
        ]
        ducted = bool(ducted_db[:, n].min() < losses.plain_db[n, 0])
        # A duct that carries little is still worth a word, but the evaporation duct is always there.
        chosen = (
            ducted_db[:, n].argmin()
            if ducted
            else np.argmax([each.holds.mean() for each in guides[:2]])
        )
        ducting = Ducting(
            route,
            total_db=float(losses.total_db[n, 0]),
            low_db=float(low.total_db[n, 0]),
            high_db=float(high.total_db[n, 0]),
            clear_db=float(clear.total_db[n, 0]),
            usual_db=float(usual_db[n, 0]),
            bare_db=float(bare_db[n, 0]),
            by_scatter=bool(losses.scatter_db[n, 0] - losses.plain_db[n, 0] < _SCATTER_LEADS_DB),
            ducted=ducted,
            guide=guides[chosen],
        )
        found.append(ducting)
    return found
