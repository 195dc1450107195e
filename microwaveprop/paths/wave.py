"""The wave model of a link: its field through one hour's refractivity profiles."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import BaseModel, PrivateAttr, computed_field

from microwaveprop.arrays import Array
from microwaveprop.errors import InputError
from microwaveprop.forecast.timeline import timeline_at
from microwaveprop.paths import losses
from microwaveprop.paths.air import Air, cells_along
from microwaveprop.paths.link import End, Link
from microwaveprop.physics import diffraction
from microwaveprop.physics.ducts import find_ducts
from microwaveprop.physics.parabolic import Antenna, Field, Medium, Problem
from microwaveprop.physics.refractivity import CURVATURE_N_KM, modified_refractivity
from microwaveprop.store import grids
from microwaveprop.store.database import Database

MOST_WORK = 100_000_000  # mesh points for one hour, or some three seconds
MOST_KM = 1000
UNPROVEN = "The wave model is checked against theory and another solver, not yet against contacts."
_STANDARD_M_PER_M = CURVATURE_N_KM / 1000 / diffraction.STANDARD_K
_DUCTS_SOUGHT_M = 2500  # over the path's highest point
_LEAST_CEILING_M = 300
_MAST_M = 30
_WORTH_DB = 1  # a height must gain this much to be better


class TooMuchWorkError(InputError):
    """The mesh would be too large."""


class Siting(BaseModel):
    """An antenna against the duct, and the heights that would do best if it alone moved."""

    position: Literal["below", "in", "above", "no duct"]
    duct_bottom_m: float | None  # heights are above the ground at the antenna
    duct_top_m: float | None
    beamwidth_deg: float
    tilt_deg: float
    best_height_m: float
    best_gain_db: float
    best_mast_m: float  # up to 30 m, or the present height
    best_mast_gain_db: float

    @property
    def words(self) -> str:
        where = "has no duct"
        if self.duct_top_m is not None:
            span = f"{self.duct_bottom_m:,.0f} to {self.duct_top_m:,.0f} m"
            where = f"is {self.position} the duct ({span} above its ground)"
        gains = {self.best_mast_m: self.best_mast_gain_db, self.best_height_m: self.best_gain_db}
        better = [f"{m:,.0f} m would gain {db:.0f} dB" for m, db in gains.items() if db > 0]
        better = (
            better[:1] if self.best_gain_db < self.best_mast_gain_db + 3 * _WORTH_DB else better
        )
        return f"{where}; {', and '.join(better) or 'no other height does better'}."


class Wave(BaseModel):
    """Losses without gas and rain."""

    field_loss_db: float
    troposcatter_loss_db: float
    a: Siting
    b: Siting
    _drawn: tuple[Problem, Field] = PrivateAttr()

    @computed_field  # type: ignore[prop-decorator]
    @property
    def advice(self) -> list[str]:
        return [f"A {self.a.words}", f"B {self.b.words}"]

    @property
    def drawn(self) -> tuple[Problem, Field]:
        return self._drawn


def medium_of(km: Array, ground_m: Array, height_m: Array, refractivity_n: Array) -> Medium:
    """From (level, column) profiles. Where they end or are missing, the air is standard."""
    levels, altitudes, units = len(height_m), [], []
    for base_m, heights, n in zip(ground_m, height_m.T, refractivity_n.T, strict=True):
        known = ~np.isnan(heights + n + base_m)
        z = base_m + heights[known] if known.any() else np.linspace(0, 5000, levels)
        m = modified_refractivity(n[known], z) if known.any() else 315 + _STANDARD_M_PER_M * z
        whole = np.concatenate([[-1000], z, np.linspace(z[-1], 20_000, levels + 2 - len(z))[1:]])
        altitudes.append(whole)
        beyond_m = whole - np.clip(whole, z[0], z[-1])
        units.append(np.interp(whole, z, m) + _STANDARD_M_PER_M * beyond_m)
    return Medium(km, np.array(altitudes), np.array(units))


def read_medium(database: Database | None, link: Link, air: Air, k: float | None) -> Medium:
    """The hour's columns along the path; with a typed k or without weather, one even gradient."""
    ground = link.ground
    if k or not (database and air.hour) or ground.lat is None or ground.lon is None:
        altitude_m = np.array([[-1000.0, 20_000]])
        return Medium(np.zeros(1), altitude_m, altitude_m * CURVATURE_N_KM / 1000 / (k or air.k))
    cells, km, lengths_km = cells_along(ground)
    inside = np.where(cells < 0, cells.max(), cells)
    with database.reading() as tx:
        # A newer cycle may have replaced the hour since the path was begun.
        hour = next((h for h in grids.all_hours(tx) if h.id == air.hour.id), None)
        hour = hour or timeline_at(tx, air.valid_time).present
        profiles = grids.read_profiles(tx, hour, inside)
        ground_m = grids.read_cells(tx, [hour], ["elevation_m"], inside)["elevation_m"][0]
    return medium_of(km + lengths_km / 2, np.where(cells < 0, np.nan, ground_m), *profiles)


def guides_m(altitude_m: Array, m_units: Array) -> list[tuple[float, float]]:
    """Each duct's whole depth: from its top down to where M is as low again. Weakest first."""
    refractivity_n = m_units - modified_refractivity(0, altitude_m)
    ducts, found = find_ducts(altitude_m[:, None], refractivity_n[:, None]), []
    for top_m in ducts.top_m[np.argsort(ducts.strength)]:
        top = int(np.searchsorted(altitude_m, top_m))
        lower = np.flatnonzero(m_units[:top] < m_units[top])
        pair = slice(lower[-1], lower[-1] + 2) if len(lower) else slice(0, 1)
        found.append((float(np.interp(m_units[top], m_units[pair], altitude_m[pair])), top_m))
    return found


@dataclass(frozen=True)
class WaveModel:
    link: Link
    medium: Medium
    k: float
    n0: float

    @cached_property
    def problem(self) -> Problem:
        link, radio, medium = self.link, self.link.radio, self.medium
        columns = zip(medium.altitude_m, medium.m_units, strict=True)
        tops_m = [top for column in columns for _, top in guides_m(*column)]
        reach_m = link.tops_m.max() + _DUCTS_SOUGHT_M
        least_m = max(link.a.elevation_m, link.b.elevation_m) + _LEAST_CEILING_M
        aim_a, aim_b = _horizon_deg(link, self.k)
        problem = Problem(
            radio.frequency_ghz,
            link.ground.km,
            link.ground.height_m + link.clutter_m,
            medium,
            Antenna(link.a.height_m, radio.beamwidth_a_deg, _or(link.tilts_deg[0], aim_a)),
            Antenna(link.b.height_m, radio.beamwidth_b_deg, _or(link.tilts_deg[1], aim_b)),
            max([least_m, *(top + 100 for top in tops_m if top < reach_m)]),
        )
        if link.km > MOST_KM:
            raise InputError(f"The wave model reaches {MOST_KM:,} km, and this path is longer.")
        if problem.work > MOST_WORK:
            raise TooMuchWorkError(
                f"{link.km:,.0f} km of this terrain at {radio.frequency_ghz:g} GHz is "
                f"{problem.work / MOST_WORK:.1f} times too much for the wave model; "
                "try a lower band, a clearer horizon or the P.452 model."
            )
        return problem

    @cached_property
    def _scatter_db(self) -> float:
        """Troposcatter, over free space."""
        scatter_db = losses.p452_losses(self.link, self.k, self.n0).troposcatter_db
        return losses.free_space_db(self.link) - scatter_db

    def _with_scatter_db(self, factor_db: Array | float) -> Array:
        return np.asarray(10 * np.log10(10 ** (factor_db / 10) + 10 ** (self._scatter_db / 10)))

    @cached_property
    def _field(self) -> Field:
        return self.problem.solve(picture=True)

    @property
    def excess_db(self) -> float:
        """The loss beyond free space; a duct can make it negative."""
        return -float(self._with_scatter_db(self._field.factor_db))

    def details(self) -> Wave:
        link, problem, free_db = self.link, self.problem, losses.free_space_db(self.link)
        wave = Wave(
            field_loss_db=round(free_db - self._field.factor_db, 2),
            troposcatter_loss_db=round(free_db - self._scatter_db, 2),
            a=self._siting(link.a, 0, problem.a, problem.reversed().solve()),
            b=self._siting(link.b, link.km, problem.b, self._field),
        )
        wave._drawn = (problem, self._field)
        return wave

    def _siting(self, end: End, km: float, antenna: Antenna, field: Field) -> Siting:
        ducts = np.array(guides_m(*self.medium.column(km))).reshape(-1, 2) - end.elevation_m
        ducts = (np.maximum(ducts, -end.elevation_m).round() + 0).tolist()
        holding = [duct for duct in ducts if duct[0] <= end.height_m <= duct[1]]
        bottom_m, top_m = (holding or ducts or [(None, None)])[-1]
        gains_db = self._with_scatter_db(field.by_height_db) - self._with_scatter_db(
            field.factor_db
        )

        def best(most_m: float) -> tuple[float, float]:
            """The lowest height that is about as good as any."""
            within = gains_db[field.heights_m <= most_m]
            if within.max(initial=0) < _WORTH_DB:
                return end.height_m, 0
            at = int(np.argmax(within > within.max() - _WORTH_DB / 2))
            return round(field.heights_m[at], 1), round(within[at], 1)

        anywhere, mast = best(math.inf), best(max(_MAST_M, end.height_m))
        outside: Literal["below", "above", "no duct"] = (
            "no duct" if top_m is None else "above" if end.height_m > top_m else "below"
        )
        return Siting(
            position="in" if holding else outside,
            duct_bottom_m=None if bottom_m is None else max(bottom_m, min(top_m, 0)),
            duct_top_m=top_m,
            beamwidth_deg=antenna.beamwidth_deg,
            tilt_deg=round(antenna.tilt_deg, 2),
            best_height_m=anywhere[0],
            best_gain_db=anywhere[1],
            best_mast_m=mast[0],
            best_mast_gain_db=mast[1],
        )


def _or(typed: float | None, default: float) -> float:
    return default if typed is None else typed


def _horizon_deg(link: Link, k: float) -> tuple[float, float]:
    """Where operators aim: at the other antenna, or at the horizon that hides it."""
    km, tops_m = link.ground.km, link.tops_m
    a, b = (
        np.degrees(np.arctan(diffraction.sight_slope(heights_m[1:] - heights_m[0], away[1:], k)))
        for heights_m, away in ((tops_m, km), (tops_m[::-1], link.km - km[::-1]))
    )
    return float(a.max()), float(b.max())
