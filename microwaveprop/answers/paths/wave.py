"""The wave model of a link: its field through one hour's refractivity profiles."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from microwaveprop.answers.paths import losses
from microwaveprop.answers.paths.ducting import kind_of_duct
from microwaveprop.answers.paths.link import TALLEST_MAST_M, Link
from microwaveprop.answers.paths.replies import Mechanism, Siting, Wave
from microwaveprop.answers.stations.station import End
from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import wavelength_m
from microwaveprop.base.errors import InputError
from microwaveprop.base.quantities import Units
from microwaveprop.science.atmosphere.ducts import MIN_STRENGTH
from microwaveprop.science.propagation import diffraction
from microwaveprop.science.propagation.medium import Medium, guides_m, strongest_guides
from microwaveprop.science.propagation.parabolic import Antenna, Field, Problem

MOST_WORK = 100_000_000  # mesh points for one hour, or some three seconds
MOST_KM = 1000
UNPROVEN = "The wave model is checked against theory and another solver, not yet against contacts."
_DUCTS_SOUGHT_M = 2500  # over the path's highest point
_LEAST_CEILING_M = 300
_WORTH_DB = 3  # a height must gain this much to be better
_AS_GOOD_DB = 1
_DUCTED_RAD = 0.004  # waves that cross at plus and minus this angle make a duct's fringes
_LEAST_SPREAD_M = 15  # higher bands have many modes, whose beats are wider than one fringe


class TooMuchWorkError(InputError):
    """The mesh would be too large."""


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
                f"{link.km:,.0f} km of this terrain at {radio.label} is "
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

    @property
    def averaged_excess_db(self) -> float:
        """As `excess_db`, with the far antenna's power averaged over nearby heights."""
        return -self._averaged_db(self._field, self.link.b.height_m)

    def _averaged_db(self, field: Field, height_m: float) -> float:
        """Over free space. The window is wider than the fringes, where the ground leaves room."""
        fringe_m = wavelength_m(self.link.radio.frequency_ghz) / (2 * _DUCTED_RAD)
        spread_m = min(max(fringe_m, _LEAST_SPREAD_M), max(height_m, field.heights_m[0]) / 3)
        return float(self._with_scatter_db(_mean_db(field, height_m, spread_m)))

    def _dependable_db(self, field: Field, height_m: float) -> float:
        """Near the ground the window is narrow, so a wide one cuts off the fringes' peaks."""
        wide_db = float(self._with_scatter_db(_mean_db(field, height_m, _LEAST_SPREAD_M)))
        return min(self._averaged_db(field, height_m), wide_db)

    @property
    def duct(self) -> Mechanism | None:
        """The kind of duct that it has met, if any."""
        guides, ground = strongest_guides(*self.medium[1:]), self.link.ground
        ducted = guides.strength > MIN_STRENGTH
        if not ducted.any():
            return None
        return kind_of_duct(
            (guides.bottom_m - np.interp(self.medium.km, ground.km, ground.height_m))[ducted]
        )

    def details(self, units: Units = Units.KM) -> Wave:
        link, problem, free_db = self.link, self.problem, losses.free_space_db(self.link)
        wave = Wave(
            field_loss_db=round(free_db - self._field.factor_db, 2),
            troposcatter_loss_db=round(free_db - self._scatter_db, 2),
            a=self._siting(link.a, 0, problem.a, problem.reversed().solve()),
            b=self._siting(link.b, link.km, problem.b, self._field),
        )
        wave._drawn, wave._units = (problem, self._field), units
        return wave

    def _siting(self, end: End, km: float, antenna: Antenna, field: Field) -> Siting:
        ducts = np.array(guides_m(*self.medium.column(km))).reshape(-1, 2) - end.elevation_m
        ducts = (np.maximum(ducts, -end.elevation_m).round() + 0).tolist()
        holding = [duct for duct in ducts if duct[0] <= end.height_m <= duct[1]]
        bottom_m, top_m = (holding or ducts or [(None, None)])[-1]
        heights_m = _advised_heights_m(field.heights_m[-1])
        gains_db = np.array([self._dependable_db(field, height_m) for height_m in heights_m])
        gains_db -= self._dependable_db(field, end.height_m)

        def best(most_m: float) -> tuple[float, float]:
            """The lowest height that is about as good as any."""
            within = gains_db[heights_m <= most_m]
            if within.max(initial=0) < _WORTH_DB:
                return end.height_m, 0
            at = int(np.argmax(within > within.max() - _AS_GOOD_DB))
            return float(heights_m[at]), round(within[at], 1)

        anywhere, mast = best(math.inf), best(TALLEST_MAST_M)
        position: Literal["below", "in", "above", "no duct"] = "in"
        if top_m is None:
            position = "no duct"
        elif not holding:
            position = "above" if end.height_m > top_m else "below"
        return Siting(
            position=position,
            duct_bottom_m=None if bottom_m is None else max(bottom_m, min(top_m, 0)),
            duct_top_m=top_m,
            beamwidth_deg=antenna.beamwidth_deg,
            tilt_deg=round(antenna.tilt_deg, 2),
            best_height_m=anywhere[0],
            best_gain_db=anywhere[1],
            best_mast_m=mast[0],
            best_mast_gain_db=mast[1],
        )


def _mean_db(field: Field, height_m: float, spread_m: float) -> float:
    """Of the power, in a Gaussian window."""
    near = slice(*np.searchsorted(field.heights_m, height_m + spread_m * np.array([-4, 4])))
    weights = np.exp(-0.5 * ((field.heights_m[near] - height_m) / spread_m) ** 2)
    return 10 * math.log10(np.average(10 ** (field.by_height_db[near] / 10), weights=weights))


def _advised_heights_m(top_m: float) -> Array:
    """Every metre of a mast, and every ten above."""
    return np.concatenate([np.arange(2, TALLEST_MAST_M), np.arange(TALLEST_MAST_M, top_m, 10)])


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
