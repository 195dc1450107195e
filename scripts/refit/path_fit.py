"""Fitting the path engine's constants to the wave model and to measured links."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expit

from microwaveprop.base.arrays import Array
from microwaveprop.science.propagation.ducted import DIFFRACTION_DB_KM, evaporation_log_odds
from microwaveprop.science.propagation.guide_constants import CONSTANTS, Constants

from . import links
from .ascents import Ascent, on_native_levels, on_pressure_levels
from .links import Measured, Trial

BANDS = ("144M", "1296M", "10G")
LEVELS = {"native": on_native_levels, "pressure": on_pressure_levels}
STERLING = "USM00072403"
PERCENTS = (1, 10, 50)
# Each fitted constant's expected value and spread, which keep it physical where the data are silent.
PRIORS = {
    "ground_even_n_km": (100, 25),
    "ripple_db_km": (0.04, 0.02),
    "coupling_db": (3, 5),
    "inland_db": (5, 5),
    "above_db": (7, 2),
    "below_db": (11, 2),
    "rough_db_km": (1, 0.5),
    "land_m": (10, 10),
    "shielding": (1, 0.3),
}
# The errors that weigh alike: of the 1 % and 10 % gains, and of the three losses themselves.
_GAIN_ERRORS_DB, _LOSS_ERRORS_DB = np.array([8, 5]), np.array([30, 25, 9])
_RANK_WEIGHT = 0.25
_SAME_PROFILE = 0.004  # links whose lengths differ by less than this share are held out together


def is_for_fitting(ascents: Sequence[Ascent]) -> Array:
    """Sterling's odd months and every second land station. The voyages are all held out."""
    return np.array(
        [
            each.time.month % 2 == 1
            if each.station == STERLING
            else each.station != "MAGIC" and n % 2 == 0
            for n, each in enumerate(ascents)
        ]
    )


def wave_gains_db(ascents: Sequence[Ascent], band: str, cache: Path | None = None) -> Array:
    """Through each whole sounding, on 300 km of sea with masts of 20 m. A band takes a minute."""
    path = cache and cache / f"wave-{band}-{len(ascents)}.npy"
    if path and path.exists():
        return np.asarray(np.load(path))
    link = links.sea_link(300, band, 20, 20)
    gains_db = np.array([links.wave_gain_db(link, (a.height_m, a.refractivity_n)) for a in ascents])
    if path:
        np.save(path, gains_db)
    return gains_db


def sea_trial(ascents: Sequence[Ascent], band: str, levels: str) -> Trial:
    """The same path from a model's levels, with the wave model's surface refractivity."""
    airs = links.reduced([LEVELS[levels](each) for each in ascents], levels == "pressure")
    airs["sea_level_n"] *= np.nan
    return Trial(links.sea_link(300, band, 20, 20), airs)


@dataclass(frozen=True)
class LinkYear:
    """A measured link under a year of soundings. Losses are those not exceeded for `PERCENTS`."""

    measured: Measured
    trial: Trial

    @property
    def measured_db(self) -> Array:
        return np.array([self.measured.loss_db.get(percent, np.nan) for percent in PERCENTS])

    def errors_db(self, constants: Constants) -> Array:
        modelled_db = np.percentile(self.trial.excess_db(constants), PERCENTS)
        return np.asarray(modelled_db + links.lossless_db(self.trial.link) - self.measured_db)


def link_years(measured: Sequence[Measured], year: Sequence[Ascent]) -> list[LinkYear]:
    """Those with a median, which gives them gains; and those over sea, of which few have one."""
    airs = links.reduced([on_native_levels(each) for each in year])
    useful = (each for each in measured if 50 in each.loss_db or each.sea_share > 0.85)
    return [LinkYear(each, Trial(each.link, airs)) for each in useful]


def gain_errors_db(loss_errors_db: Array) -> Array:
    """Of the 1 % and 10 % gains over the median."""
    return np.asarray(loss_errors_db[:, 2:] - loss_errors_db[:, :2])


def fit(years: Sequence[LinkYear], waves: Sequence[tuple[Trial, Array]]) -> Constants:
    """It starts from the priors, and so owes nothing to the fitted constants in use."""
    expected, spread = np.array(list(PRIORS.values()), float).T

    def constants(scaled: Array) -> Constants:
        return CONSTANTS._replace(
            **dict(zip(PRIORS, (expected + scaled * spread).tolist(), strict=True))
        )

    def residuals(scaled: Array) -> Array:
        c = constants(scaled)
        errors_db = np.array([each.errors_db(c) for each in years])
        ranks = [
            _RANK_WEIGHT * (_ranking(trial.gain_db(c)) - _ranking(wave_db))
            for trial, wave_db in waves
        ]
        by_link = (gain_errors_db(errors_db) / _GAIN_ERRORS_DB, errors_db / _LOSS_ERRORS_DB)
        return np.asarray(np.nan_to_num(np.concatenate([*map(np.ravel, by_link), *ranks, scaled])))

    def slopes(scaled: Array) -> Array:
        """In steps wide enough to pass over the corners that percentiles have."""
        here, step = residuals(scaled), 0.03
        return np.array(
            [(residuals(scaled + step * way) - here) / step for way in np.eye(len(scaled))]
        ).T

    first = np.zeros(len(PRIORS))
    return constants(
        least_squares(residuals, first, slopes, (-expected / spread, np.inf), ftol=2e-3).x
    )


def _ranking(gain_db: Array) -> Array:
    """A standard score that cares most for gains near 20 dB, and nothing for their scale."""
    squeezed = np.tanh((gain_db - 20) / 25)
    return np.asarray((squeezed - squeezed.mean()) / squeezed.std())


def held_out_errors_db(
    years: Sequence[LinkYear], waves: Sequence[tuple[Trial, Array]], folds: int = 5
) -> Array:
    """Each link's errors, by a fit that saw neither it nor any link that shares its profile."""
    km = np.array([each.trial.link.km for each in years])
    order, fold = np.argsort(km), np.empty(len(km), int)
    fold[order] = np.cumsum(np.diff(np.log(km[order]), prepend=0) > _SAME_PROFILE) % folds
    errors_db = np.empty((len(km), len(PERCENTS)))
    for held in range(folds):
        fitted = fit([years[n] for n in np.flatnonzero(fold != held).tolist()], waves)
        for n in np.flatnonzero(fold == held).tolist():
            errors_db[n] = years[n].errors_db(fitted)
    return errors_db


def evaporation_profile(duct_m: float) -> links.Profile:
    """Paulus's (1990), for neutral air."""
    height_m = np.geomspace(0.01, 3000, 200)
    m_units = 340 + 0.125 * (height_m - duct_m * np.log(height_m / 1.5e-4))
    return height_m, m_units - 0.157 * height_m


def fit_evaporation(start: Constants) -> Constants:
    """To the rate at which the wave model's field falls from 40 to 80 km, over a calm sea."""
    cases = []
    for band in ("5.7G", "10G", "24G"):
        near, far = (links.sea_link(km, band, 4, 4) for km in (40, 80))
        for duct_m in range(4, 17, 2):
            near_db, far_db = (
                links.wave_model(link, evaporation_profile(duct_m)).problem.solve().factor_db
                for link in (near, far)
            )
            cases.append((near.radio.frequency_ghz, duct_m, (near_db - far_db + 3) / 40))

    def constants(values: Array) -> Constants:
        return start._replace(
            evaporation_heights=float(values[0]), evaporation_power=float(values[1])
        )

    def residuals(values: Array) -> list[float]:
        """Roots, since a small rate matters on a long path and a large one closes any."""
        found = []
        for ghz, duct_m, wave_db_km in cases:
            log_odds = evaporation_log_odds(np.array(duct_m), ghz, constants(values))
            own_db_km = DIFFRACTION_DB_KM * np.cbrt(ghz) * expit(-log_odds)
            found.append(np.sqrt(own_db_km) - np.sqrt(max(wave_db_km, 0)))
        return found

    return constants(least_squares(residuals, [1.2, 4.5]).x)
