"""The duct chance's fit, and its chances for soundings that it has not seen."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit
from scipy.stats import mannwhitneyu

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.duct_signs import SIGNS, duct_signs
from microwaveprop.science.atmosphere.ducts import lowest_carried_ghz
from microwaveprop.science.scoring.bands import BANDS
from microwaveprop.science.scoring.duct_chance import Coefficients
from refit.ascents import Ascent, Profile, on_native_levels, on_pressure_levels

Sampling = Callable[[Ascent], Profile]
SAMPLINGS: dict[str, Sampling] = {"native": on_native_levels, "pressure": on_pressure_levels}
# Levels that the pressure fit serves without having been fitted on them.
OTHER_PRESSURE_LEVELS: dict[str, Sampling] = {
    "2 m, 80 m, every 25 hPa": partial(on_pressure_levels, also_m=[80]),
    "2 m, 80 m, every 50 hPa above 900": partial(
        on_pressure_levels, also_m=[80], levels_hpa=[1000, 975, 950, 925, 900, 850, 800, 750, 700]
    ),
}
# Higher bands are carried by the same ducts as 10 GHz, and would only count them again.
_FITTED_GHZ = np.array([[band.frequency_ghz] for band in BANDS if band.frequency_ghz < 11])
_RIDGE = 2.0  # on the signs' weights, against the log loss summed over soundings
_SERIES = 30  # soundings of one station, from which on it is held out month by month


@dataclass(frozen=True)
class Cases:
    """One entry for each sounding."""

    signs: dict[str, Array]
    lowest_ghz: Array  # infinite without a duct
    fold: Array

    def where(self, keep: Array) -> "Cases":
        signs = {name: values[keep] for name, values in self.signs.items()}
        return Cases(signs, self.lowest_ghz[keep], self.fold[keep])


def make_cases(ascents: Sequence[Ascent], sampling: Sampling, over_sea: bool = False) -> Cases:
    """A station's series is split into months; the stations seen seldom are one fold together."""
    columns = [
        duct_signs(height_m[:, None], refractivity_n[:, None], np.array([over_sea]))
        for height_m, refractivity_n in map(sampling, ascents)
    ]
    counts = Counter(ascent.station for ascent in ascents)
    return Cases(
        {name: np.concatenate([column[name] for column in columns]) for name in SIGNS},
        np.array([lowest_carried_ghz(a.height_m, a.refractivity_n) or np.inf for a in ascents]),
        np.array([f"{a.time:%Y-%m}" if counts[a.station] >= _SERIES else "" for a in ascents]),
    )


def fit(cases: Cases) -> Coefficients:
    """Penalised maximum likelihood. The bounds keep it rising with each sign and with frequency."""
    carried = cases.lowest_ghz <= _FITTED_GHZ

    def loss(values: Array) -> float:
        log_odds = _coefficients(values).log_odds(cases.signs, _FITTED_GHZ)
        log_loss = (np.logaddexp(0, log_odds) - carried * log_odds).mean(axis=0).sum()
        return float(log_loss + _RIDGE * (values[1:-1] ** 2).sum())

    bounds = [(None, None), *[(0, None)] * (len(SIGNS) + 1)]
    best = minimize(loss, np.zeros(len(bounds)), bounds=bounds, jac="3-point", tol=1e-12)
    return _coefficients(best.x.round(2))


def _coefficients(values: Array) -> Coefficients:
    intercept, *per_sign, per_wavelength = values.tolist()
    return Coefficients(intercept, tuple(per_sign), per_wavelength)


def fit_without_each_fold(cases: Cases) -> dict[str, Coefficients]:
    return {fold: fit(cases.where(cases.fold != fold)) for fold in np.unique(cases.fold)}


def chance_pct(fitted: Coefficients, cases: Cases, frequency_ghz: float) -> Array:
    return np.asarray(100 * expit(fitted.log_odds(cases.signs, frequency_ghz)))


def held_out_pct(fits: dict[str, Coefficients], cases: Cases, frequency_ghz: float) -> Array:
    """Each sounding's chance by the fit that left its fold out."""
    chances = np.full(len(cases.fold), np.nan)
    for fold, fitted in fits.items():
        within = cases.fold == fold
        chances[within] = chance_pct(fitted, cases.where(within), frequency_ghz)
    return chances


def auc(chance: Array, seen: Array) -> float:
    """How often a sounding with a duct is given a higher chance than one without."""
    wins = mannwhitneyu(chance[seen], chance[~seen], method="asymptotic").statistic
    return float(wins / seen.sum() / (~seen).sum())
