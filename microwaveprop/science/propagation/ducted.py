"""The loss of a signal that travels in a guide, in the shape of P.452's ducting term.

    loss over free space = coupling at A + coupling at B + ∫ rate dx − 10·log₁₀(1 + d / skip)

Each column has three guides: on the ground, aloft, and the evaporation duct. One formula serves all
three. How strong a guide is, for one band, is given as the log odds that it holds that band.
"""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import EARTH_RADIUS_KM, wavelength_m
from microwaveprop.science.atmosphere.guides import shortfall_n_km
from microwaveprop.science.atmosphere.refractivity import STANDARD_M_PER_M
from microwaveprop.science.propagation.diffraction import STANDARD_K
from microwaveprop.science.propagation.guide_constants import Constants
from microwaveprop.science.propagation.route import ENTRY_KM, OWN_HORIZON_KM, Route
from microwaveprop.science.scoring.duct_chance import layer_log_odds

Kind = Literal["ground", "aloft", "evaporation"]
_DB = 10 / math.log(10)
_WAVE_M = 0.0051  # the sea's RMS height is this times the square of the wind (Phillips 1966)
DIFFRACTION_DB_KM = 0.925  # round a smooth earth at 1 GHz, by P.452's equations 32 and 33
_SHALLOWEST_M = 5.0
_NEGLIGIBLE = -10  # in log odds; coupling alone would cost 87 dB, and the leak far more
_TOUCHING_M = 50.0  # a guide aloft meets the hills gradually, over about this height


class Guide(NamedTuple):
    """For one band, by (..., column). Heights are over the route's floor."""

    kind: Kind
    log_odds: Array
    bottom_m: Array
    top_m: Array

    @property
    def holds(self) -> Array:
        """From 0 to 1."""
        return _logistic(self.log_odds)


def guides_of(
    route: Route, air: Mapping[str, Array], frequency_ghz: float, c: Constants
) -> tuple[Guide, ...]:
    wave_m, level = wavelength_m(frequency_ghz), np.zeros_like(air["ground_top_m"])
    bending_n_km = 1000 * STANDARD_M_PER_M - shortfall_n_km(air, wave_m)  # beyond standard air's
    on_ground = _power_log_odds(bending_n_km / c.ground_even_n_km, c.ground_power)
    # The stored top is for 23 cm, and a longer wave needs a deeper guide than that may be.
    top_m = np.maximum(air["ground_top_m"], 3 * _mode_height_m(wave_m))

    aloft = layer_log_odds(air["aloft_fall_n"], frequency_ghz, air["on_pressure_levels"])
    lift_m = air["elevation_m"] - route.floor_m

    evaporation_m = air["evaporation_duct_m"]
    over_sea = evaporation_log_odds(evaporation_m, frequency_ghz, c)
    return (
        Guide("ground", on_ground, level, top_m),
        Guide(
            "aloft",
            aloft,
            air["aloft_bottom_m"] + lift_m,
            air["aloft_top_m"] + lift_m,
        ),
        Guide("evaporation", over_sea, level, evaporation_m),
    )


def evaporation_log_odds(height_m: Array, frequency_ghz: float, c: Constants) -> Array:
    even_m = c.evaporation_heights * _mode_height_m(wavelength_m(frequency_ghz))
    return _power_log_odds(height_m / even_m, c.evaporation_power)


def ducted_db(
    route: Route, guide: Guide, wind_m_s: Array, frequency_ghz: float, c: Constants
) -> Array:
    """The loss beyond free space to each end, without the antennas' own horizons."""
    columns = route.columns
    if guide.log_odds.max() < _NEGLIGIBLE:  # as the evaporation duct is inland, or on a low band
        return np.full(
            (*guide.log_odds.shape[:-1], len(columns.ends)), np.inf, guide.log_odds.dtype
        )
    if guide.kind == "evaporation":  # its shape is known, so the wave model's figures stand for it
        c = c._replace(leak_db_km=DIFFRACTION_DB_KM, coupling_db=0)
    rate_db_km = _rate_db_km(route, guide, wind_m_s, frequency_ghz, c)
    along_db = columns.total_between(rate_db_km, *route.hidden_km)
    gathered_db = 10 * np.log10(1 + columns.ends_km / c.skip_km).astype(along_db.dtype)
    at_a, at_b = (_coupling_db(entry, frequency_ghz, c) for entry in entries(route, guide))
    loss_db, settled = along_db - gathered_db + at_b, at_a.shape[-1]
    loss_db[..., :settled] += at_a
    loss_db[..., settled:] += at_a[..., -1:]
    return np.asarray(loss_db)


def _rate_db_km(route: Route, guide: Guide, wind_m_s: Array, f: float, c: Constants) -> Array:
    """What leaks out, what the ripple scatters, and what rough ground and changes of height cost."""
    surface_m = c.land_m * (1 - route.sea_share) + _WAVE_M * route.sea_share * wind_m_s**2
    per_depth = 1 / np.maximum(guide.top_m, _SHALLOWEST_M)
    hills = route.hills_m * per_depth
    rough_db_km = c.rough_db_km * (hills + surface_m * per_depth)
    rough_db_km += c.blocking_db_km * hills**2
    if guide.kind == "aloft":
        rough_db_km *= _logistic((3 * route.hills_m - guide.bottom_m) / _TOUCHING_M)
        rough_db_km += c.step_db * _climb_per_km(route, guide)
    return np.asarray(
        c.leak_db_km * math.cbrt(f) * (1 - guide.holds) + rough_db_km + c.ripple_db_km
    )


def _climb_per_km(route: Route, guide: Guide) -> Array:
    """How fast a guide's altitude changes, in its own depths."""
    if guide.top_m.shape[-1] < 2:
        return np.zeros_like(guide.top_m)
    climb_m = np.gradient(guide.top_m + route.floor_m, route.columns.width_km, axis=-1)
    return np.asarray(np.abs(climb_m) / np.maximum(guide.top_m - guide.bottom_m, 2 * _TOUCHING_M))


class Entry(NamedTuple):
    """An antenna against the guide near it, by (..., end). Heights are over the floor there."""

    log_odds: Array
    bottom_m: Array
    top_m: Array
    antenna_m: Array
    over_ground_m: Array  # the same, but never less than the mast
    land_share: Array

    @property
    def gap_m(self) -> Array:
        """How far the antenna is above or below the guide."""
        return np.asarray(
            np.maximum(self.bottom_m - self.antenna_m, self.antenna_m - self.top_m).clip(min=0)
        )


def entries(route: Route, guide: Guide) -> list[Entry]:
    """A's and B's. A's stops at the end beyond which it no longer changes."""
    nearer, found = route.columns.up_to(2 * OWN_HORIZON_KM), []
    sides = ((nearer.first_mean, len(nearer.ends)), (route.columns.last_mean, None))
    for side, (mean, count) in enumerate(sides):
        height_m = route.heights_m[side][..., :count]
        over_ground_m = np.maximum(height_m, route.antennas[side].mast_m)
        # The lower guides follow the ground, into a valley too.
        aloft = guide.kind == "aloft"
        entry = Entry(
            log_odds=mean(guide.log_odds, ENTRY_KM),
            bottom_m=mean(guide.bottom_m, ENTRY_KM) if aloft else np.zeros_like(height_m),
            top_m=mean(guide.top_m, ENTRY_KM),
            antenna_m=height_m if aloft else over_ground_m,
            over_ground_m=over_ground_m,
            land_share=route.land_shares[side][..., :count],
        )
        found.append(entry)
    return found


def _coupling_db(entry: Entry, f: float, c: Constants) -> Array:
    absent_db = _DB * np.log1p(np.exp(-np.maximum(entry.log_odds, -60)))
    # A wave reaches a little way out of its guide, and less far out of a shallow one.
    reach_m = _SHALLOWEST_M + np.maximum(entry.top_m - np.maximum(entry.bottom_m, 0), 0) / 2
    far_db = c.below_db + (entry.antenna_m > entry.top_m) * np.float32(c.above_db - c.below_db)
    outside_db = far_db * f ** (1 / 6) * np.log1p(entry.gap_m / reach_m)
    # The field of a guided wave falls to nothing at the ground.
    low_m = _mode_height_m(wavelength_m(f)) / 2
    low_db = _DB * np.log1p((low_m / entry.over_ground_m) ** 2)
    return np.asarray(
        absent_db + outside_db + (c.coupling_db + c.inland_db * entry.land_share + low_db)
    )


def _mode_height_m(wave_m: float) -> float:
    """The natural unit of height for waves along the earth (Kerr 1951): 18 m at 23 cm."""
    return math.cbrt(1000 * STANDARD_K * EARTH_RADIUS_KM * wave_m**2 / (8 * math.pi**2))


def _power_log_odds(ratio: Array, power: float) -> Array:
    """Of odds that are this power of the ratio. They are slight, but not nil, at a ratio of zero."""
    return np.asarray(power * np.log(np.maximum(ratio, 0.05)))


def _logistic(log_odds: Array) -> Array:
    return np.asarray(0.5 + 0.5 * np.tanh(log_odds / 2))
