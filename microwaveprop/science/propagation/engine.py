"""The path engine: a route, its air and a band go in, and the loss to each end comes out.

Paths, batches, reach maps, watches and the record all ask here. Gas and rain come on top.
"""

import math
from collections.abc import Mapping
from functools import cached_property, reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.guides import STANDARD_GUIDES
from microwaveprop.science.propagation import diffraction, p452
from microwaveprop.science.propagation.ducted import Guide, ducted_db, guides_of
from microwaveprop.science.propagation.guide_constants import CONSTANTS, Constants
from microwaveprop.science.propagation.route import DELTA_N_STEPS, STANDARD_DELTA_N, Route

STANDARD_N0 = 315.0  # ITU-R P.453
# What the engine needs of each column, and what stands in where that is not known.
STANDARD_AIR = STANDARD_GUIDES | {
    "elevation_m": 0.0,
    "lapse_1km_n_km": -STANDARD_DELTA_N,
    "sea_level_n": STANDARD_N0,
    "evaporation_duct_m": 0.0,
    "wind_m_s": 0.0,
    "on_pressure_levels": 0.0,
}
_LOWEST_KM_FOR = 130  # a level ray stays in the lowest kilometre for this many
_DB = 10 / math.log(10)


class Air:
    """The weather along a route, by (..., column), with the sums that every band shares."""

    def __init__(self, route: Route, fields: Mapping[str, Array]) -> None:
        self.fields = {
            name: np.where(np.isnan(fields[name]), standard, fields[name])
            for name, standard in STANDARD_AIR.items()
        }
        columns = route.columns
        delta_n = np.clip(-self.fields["lapse_1km_n_km"], *p452.DELTA_N_RANGE)
        self.delta_n = columns.mean(delta_n)
        self.n0 = columns.mean(self.fields["sea_level_n"])
        # Each horizon ray bends until it leaves the lowest kilometre, or meets the other.
        bent_km = np.minimum(_LOWEST_KM_FOR, columns.ends_km / 2).astype(delta_n.dtype)
        at_a, at_b = columns.near_ends(delta_n - STANDARD_DELTA_N, _LOWEST_KM_FOR)
        self.bend_mrad = (at_a + at_b) * bent_km / 1000


class Losses(NamedTuple):
    """Decibels beyond free space, by (..., end)."""

    total_db: Array
    plain_db: Array  # by diffraction and troposcatter alone
    scatter_db: Array
    guides: tuple[Guide, ...]
    ducted_db: tuple[Array, ...]  # in each guide


class Engine:
    """One band on one route. What does not depend on the weather is worked out once."""

    def __init__(
        self,
        route: Route,
        frequency_ghz: float,
        gains_dbi: float,
        vertical: bool = False,
        constants: Constants = CONSTANTS,
    ) -> None:
        """`gains_dbi` is of the two antennas together."""
        self.route, self.frequency_ghz, self.constants = route, frequency_ghz, constants
        self._gains_dbi, self._vertical = gains_dbi, vertical
        self._km = route.columns.ends_km.astype(route.floor_m.dtype)
        self._direct_db = p452.spreading_db(frequency_ghz, self._km)

    def losses(self, air: Air, luck: float = 0) -> Losses:
        """A `luck` of -1 or 1 gives the losses if every guide is weaker or stronger than it seems."""
        route, f, c = self.route, self.frequency_ghz, self.constants
        guides = guides_of(route, air.fields, f, c)
        if luck:
            c = c._replace(ripple_db_km=c.ripple_db_km * (1 - luck * c.ripple_doubt))
            guides = tuple(
                each._replace(log_odds=each.log_odds + luck * c.doubt) for each in guides
            )
        scatter_db = self._scatter_db(route.scatter_mrad - air.bend_mrad, air.n0)
        scatter_db -= c.scatter_db * route.columns.mean(guides[1].holds)
        plain_db = self._with_diffraction(scatter_db, self._diffraction_db(air.delta_n))

        # On a path in sight, what a guide gathers only makes fading.
        hidden = np.maximum(-np.expm1(-plain_db / _DB), 1e-9)
        fixed_db = c.shielding * self._shielding_db - _DB * np.log(hidden)
        wind_m_s = air.fields["wind_m_s"]
        by_guide_db = tuple(fixed_db + ducted_db(route, each, wind_m_s, f, c) for each in guides)
        return Losses(
            _power_sum_db(plain_db, *by_guide_db), plain_db, scatter_db, guides, by_guide_db
        )

    def bare_db(self, air: Air) -> Array:
        """The loss beyond free space in this air's refraction, but without its layers."""
        scatter_db = self._scatter_db(self.route.scatter_mrad - air.bend_mrad, air.n0)
        return self._with_diffraction(scatter_db, self._diffraction_db(air.delta_n))

    def usual_db(self, air: Air) -> Array:
        """The loss beyond free space in standard refraction, without any layer."""
        scatter_db = self._scatter_db(self.route.scatter_mrad, air.n0)
        standard = list(DELTA_N_STEPS).index(STANDARD_DELTA_N)
        return self._with_diffraction(scatter_db, self._diffraction_steps_db[standard])

    @cached_property
    def free_space_db(self) -> Array:
        return np.asarray(
            diffraction.free_space_db(self.frequency_ghz, 1) + 20 * np.log10(self._km)
        )

    def _scatter_db(self, angle_mrad: Array, n0: Array) -> Array:
        angle_mrad = np.maximum(angle_mrad, 0)
        loss_db = p452.troposcatter_db(
            self.frequency_ghz, self._km, angle_mrad, n0, self._gains_dbi
        )
        return np.asarray(loss_db - self._direct_db)

    def _with_diffraction(self, scatter_db: Array, diffraction_db: Array) -> Array:
        """Diffraction is known only for the nearer ends."""
        near, plain_db = slice(diffraction_db.shape[-1]), scatter_db.copy()
        plain_db[..., near] = p452.together_db(scatter_db[..., near], diffraction_db)
        return np.asarray(np.maximum(plain_db, 0))

    def _diffraction_db(self, delta_n: Array) -> Array:
        steps_db = self._diffraction_steps_db
        delta_n, loss_db = delta_n[..., : steps_db.shape[-1]], steps_db[0]
        for n, (low, high) in enumerate(pairwise(DELTA_N_STEPS.tolist())):
            share = np.clip((delta_n - low) / (high - low), 0, 1)
            loss_db = loss_db + share * (steps_db[n + 1] - steps_db[n])
        return np.asarray(loss_db)

    @cached_property
    def _diffraction_steps_db(self) -> Array:
        route, edge = self.route, self.route.obstruction.edge
        near = slice(edge.shape[-1])
        radii_km = np.asarray(p452.median_radius_km(DELTA_N_STEPS), edge.dtype)
        return route.obstruction.loss_db(
            self._km[near],
            radii_km.reshape(-1, *[1] * (edge.ndim - 1)),
            self.frequency_ghz,
            route.columns.mean(route.sea_share)[..., near],
            self._vertical,
        )

    @cached_property
    def _shielding_db(self) -> Array:
        at_a, at_b = (antenna.shielding_db(self.frequency_ghz) for antenna in self.route.antennas)
        return np.asarray(at_a + at_b)


def _power_sum_db(*losses_db: Array) -> Array:
    least_db = reduce(np.minimum, losses_db)
    return np.asarray(
        least_db - _DB * np.log(sum(np.exp((least_db - each) / _DB) for each in losses_db))
    )
