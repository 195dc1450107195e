"""New weights for each band: by the published rule, and by a direct fit."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from pydantic import BaseModel
from scipy.optimize import nnls
from scipy.special import stdtrit
from scipy.stats import rankdata

from microwaveprop.base.arrays import Array, or_none
from microwaveprop.base.errors import InputError, NoDataError
from microwaveprop.evidence.contacts.backtest import LEAST_DAYS, NO_WEATHER, is_made_up
from microwaveprop.evidence.contacts.cases import Cases, numbers, path_scorer
from microwaveprop.evidence.contacts.features import FEATURES
from microwaveprop.science.scoring.bands import BANDS, DEFAULT_BAND, Band
from microwaveprop.science.scoring.weights import PUBLISHED, WHOLE, Weights

LEAST_CONTACTS = 200
CORRELATED = (
    *("temperature_c", "dewpoint_c", "surface_pressure_hpa", "pwat_mm"),
    *("surface_refractivity", "min_gradient_n_km", "boundary_layer_m"),
)
_FACTOR_FIELDS = {
    "humidity": "dewpoint_c",
    "td_depression": "temperature_c",
    "refractivity": "min_gradient_n_km",
    "pressure": "surface_pressure_hpa",
    "pwat": "pwat_mm",
}
# W5ISP's correlations at 10 GHz, used when there are too few contacts on that band.
_REFERENCE = dict(
    zip(CORRELATED, (0.043, -0.028, -0.066, 0.017, 0.031, -0.024, -0.025), strict=True)
)
_NOISE_R = 0.05
# Frequencies in GHz, and the multiplier at each. The published rule gives only the ends of these
# curves; the points between are inferred from the published weights.
_TIME_OF_DAY = (
    (0.05, 0.222, 0.432, 0.902, 1.296, 10.368, 24.192, 122.25),
    (0.6, 0.8, 0.8, 0.9, 1, 1, 1.8, 5),
)
_SEASON = ((0.222, 0.432, 0.902, 1.296, 10.368, 24.192), (1.3, 1.2, 1.1, 1, 1, 1.1))
_LEAST_RAIN = 0.1
# The values that score 0 and 100.
_UPPER_AIR = {
    "depression_500": (5, 30),
    "wind_300": (50, 15),
    "theta_gradient": (0, 4),
    "tropopause": (10_000, 13_000),
    "height_500_anomaly": (-60, 60),
}
_FOLDS = 5

Shares = dict[str, float]


class BandCalibration(BaseModel):
    band: str
    contacts: int
    days: int
    correlations: dict[str, float | None]  # Pearson's, with distance
    current: Shares
    derived: Shares
    fitted: Shares
    fitted_with_upper_air: Shares | None = None
    # Spearman's correlation of score with distance, on held-out days.
    held_out: dict[str, float | None]


class Calibration(BaseModel):
    made_up: bool
    bands: list[BandCalibration]
    refused: dict[str, int]  # the bands with too few contacts


def correlations(cases: pd.DataFrame) -> dict[str, float | None]:
    km = numbers(cases, "distance_km")
    return {name: _pearson(numbers(cases, f"a_{name}"), km) for name in CORRELATED}


def _pearson(x: Array, y: Array) -> float | None:
    known = ~np.isnan(x + y)
    varies = known.sum() > 2 and np.ptp(x[known]) > 1e-9 and np.ptp(y[known]) > 1e-9
    return or_none(np.corrcoef(x[known], y[known])[0, 1], 3) if varies else None


def derive_weights(
    band: Band,
    own: Mapping[str, float | None],
    reference: Mapping[str, float | None] = _REFERENCE,
    gradient_everywhere: bool = False,
) -> Shares:
    """The published rule: scale each default weight by its correlation relative to 10 GHz's."""
    scale: dict[str, float] = {}
    for factor, field in _FACTOR_FIELDS.items():
        ours, theirs = own[field], reference[field]
        if ours is not None and theirs is not None:
            scale[factor] = min(max((abs(ours) + _NOISE_R) / (abs(theirs) + _NOISE_R), 0.5), 2)
    for factor, (ghz, multipliers) in (("time_of_day", _TIME_OF_DAY), ("season", _SEASON)):
        scale[factor] = float(np.interp(math.log(band.frequency_ghz), np.log(ghz), multipliers))
    scale["rain"] = max(math.sqrt(band.rain_k / DEFAULT_BAND.rain_k), _LEAST_RAIN)
    if not (gradient_everywhere or 10 <= band.frequency_ghz < 48):
        scale["refractivity"] = 0
    return _normalised(
        {name: w * scale.get(name, 1) for name, w in PUBLISHED.of(DEFAULT_BAND).items()}
    )


def _normalised(shares: Mapping[str, float]) -> Shares:
    total = sum(shares.values())
    rounded = {name: round(float(share / total), 4) for name, share in shares.items()}
    largest = max(rounded, key=rounded.__getitem__)
    return rounded | {largest: round(rounded[largest] + 1 - sum(rounded.values()), 4)}


def fit_weights(scores: pd.DataFrame, km: Array, day: Array, prior: Shares) -> Shares:
    """Non-negative least squares of the distance's rank on the factors.

    A weight that is not significant is dropped, and if none is left the prior is returned. A factor
    that never varies in these contacts cannot be judged, and keeps its weight.
    """
    varied = [name for name in scores if scores[name].std() > 1e-6]
    if not varied or len(set(day)) < LEAST_DAYS:
        return prior
    ranks = rankdata(km)
    x, y = (scores[varied] - scores[varied].mean()).to_numpy(), ranks - ranks.mean()
    found = nnls(x * _beyond_chance(x, y, day), y)[0]
    if found.sum() <= 0:
        return prior
    kept = {name: prior.get(name, 0) for name in scores}
    room = 1 - sum(share for name, share in kept.items() if name not in varied)
    return _normalised(kept | dict(zip(varied, found / found.sum() * room, strict=True)))


def _beyond_chance(x: Array, y: Array, day: Array) -> Array:
    """Which slopes are above zero, at 5 % for all of them together (Bonferroni).

    One day's contacts share their weather, so the errors are from a jackknife of whole days.
    """
    parts = [(x[day == each], y[day == each]) for each in np.unique(day)]
    days, gram = len(parts), np.array([rows.T @ rows for rows, _ in parts])
    moment = np.array([rows.T @ ranks for rows, ranks in parts])
    slopes = np.linalg.pinv(gram.sum(0)) @ moment.sum(0)
    without = (np.linalg.pinv(gram.sum(0) - gram) @ (moment.sum(0) - moment)[..., None])[..., 0]
    error = np.sqrt((days - 1) / days * ((without - slopes) ** 2).sum(0))
    return np.asarray(slopes > stdtrit(days - 1, 1 - 0.05 / len(slopes)) * error)


def calibrate(
    cases: Cases, current: Weights, band: Band | None = None, upper_air: bool = False, seed: int = 0
) -> Calibration:
    if cases["a_temperature_c"].isna().all():
        raise NoDataError(NO_WEATHER)
    known = cases[(cases["role"] == "contact") & cases["a_temperature_c"].notna()]
    groups = {each: known[known["band"] == each.name] for each in ([band] if band else BANDS)}
    enough = {each: group for each, group in groups.items() if len(group) >= LEAST_CONTACTS}
    if not enough:
        most = max(groups, key=lambda each: len(groups[each]))
        raise InputError(
            f"A band needs {LEAST_CONTACTS} contacts with weather, and {most.label} has {len(groups[most])}."
        )
    reference = known[known["band"] == DEFAULT_BAND.name]
    return Calibration(
        made_up=is_made_up(cases),
        bands=[
            _band(each, Cases(g), reference, current, upper_air, seed) for each, g in enough.items()
        ],
        refused={each.name: len(g) for each, g in groups.items() if 0 < len(g) < LEAST_CONTACTS},
    )


def _band(
    band: Band, cases: Cases, reference: pd.DataFrame, current: Weights, upper_air: bool, seed: int
) -> BandCalibration:
    km, prior = numbers(cases, "distance_km"), {k: w / WHOLE for k, w in current.of(band).items()}
    scores = pd.DataFrame(path_scorer(cases).factors(band)).astype(float)
    aloft = scores.assign(
        **{
            name: np.nan_to_num(
                np.clip((np.array(FEATURES[name](cases), float) - bad) / (good - bad), 0, 1),
                nan=0.5,
            )
            * 100
            for name, (bad, good) in _UPPER_AIR.items()
        }
    )

    def learn(chosen: Array, left_out: pd.Series) -> dict[str, Shares]:
        others = reference[~reference["day"].isin(left_out)]
        baseline = correlations(others) if len(reference) >= LEAST_CONTACTS else _REFERENCE
        found = {
            "current": prior,
            "derived": derive_weights(band, correlations(cases[chosen]), baseline),
            "fitted": fit_weights(scores[chosen], km[chosen], day[chosen], prior),
        }
        if upper_air:
            found["fitted_with_upper_air"] = fit_weights(
                aloft[chosen], km[chosen], day[chosen], prior
            )
        return found

    day, days = pd.factorize(cases["day"])
    fold = np.random.default_rng(seed).permutation(len(days))[day] % _FOLDS
    everything = learn(np.ones(len(km), bool), pd.Series())
    # Each fold is ranked separately, since each has its own weights.
    merits: dict[str, list[tuple[float, int]]] = {name: [] for name in everything}
    for held in (fold == n for n in np.unique(fold) if len(days) > 1):
        for name, shares in learn(~held, cases["day"][held]).items():
            predicted = aloft[held][list(shares)].to_numpy() @ list(shares.values())
            if (rho := _pearson(rankdata(predicted), rankdata(km[held]))) is not None:
                merits[name].append((rho, int(held.sum())))
    return BandCalibration(
        band=band.name,
        contacts=len(km),
        days=len(days),
        correlations=correlations(cases),
        held_out={
            name: round(sum(r * n for r, n in m) / sum(n for _, n in m), 3) if m else None
            for name, m in merits.items()
        },
        **everything,
    )
