"""Does a feature tell the times of contacts from other times at the same places?"""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel

from microwaveprop.base.arrays import Array, or_none
from microwaveprop.base.errors import InputError, NoDataError, clause
from microwaveprop.evidence.contacts.cases import Cases, numbers
from microwaveprop.evidence.contacts.features import FEATURES, Feature
from microwaveprop.evidence.contacts.resampling import draw_groups, interval
from microwaveprop.science.scoring.bands import BY_NAME
from microwaveprop.science.weather.hours import DEMO_MODEL

DISTANCES_KM = (0, 100, 250, 500, 1000)
DISTANCE_LABELS = ("0-100", "100-250", "250-500", "500-1000", "1000+")
NO_WEATHER = "No contact has its weather yet; run `contacts import` and then `contacts enrich`."
_AT_ONCE = 25
LEAST_DAYS = 5
_SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")


class Distribution(BaseModel):
    count: int
    mean: float | None = None
    stddev: float | None = None
    p50: float | None = None
    p90: float | None = None
    min: float | None = None
    max: float | None = None


class Baseline(Distribution):
    """`auc` is the chance that a contact's value is above a baseline's; 0.5 is no signal."""

    auc: float | None = None
    auc_low: float | None = None  # the 95 % interval
    auc_high: float | None = None


class FeatureResult(BaseModel):
    feature: str
    contacts: Distribution
    random: Baseline  # any hour within 30 days
    matched: Baseline  # the same hour of another day
    by_distance: dict[str, Distribution]
    by_band: dict[str, Distribution]


class Backtest(BaseModel):
    contacts: int
    days: int
    seed: int
    made_up: bool
    features: list[FeatureResult]


def backtest(cases: Cases, features: Mapping[str, Feature] = FEATURES, seed: int = 0) -> Backtest:
    if cases["a_temperature_c"].isna().all():
        raise NoDataError(NO_WEATHER)
    role, (day, days) = np.asarray(cases["role"]), pd.factorize(cases["day"])
    own, bands = role == "contact", np.asarray(cases["band"])
    # Contacts of one day share its weather, so whole days are drawn, each with its baselines.
    draws = draw_groups(len(days), seed)
    reach = np.searchsorted(DISTANCES_KM, numbers(cases, "distance_km"), "right") - 1
    of_band = {name: chosen for name in BY_NAME if (chosen := own & (bands == name)).any()}
    baselines = {name: role == name for name in ("random", "matched")}
    results = []
    for name, feature in features.items():
        values = _evaluate(name, feature, cases)
        against = {
            kind: Baseline(
                **dict(describe(values[chosen])), **_auc(values, own, chosen, day, draws)
            )
            for kind, chosen in baselines.items()
        }
        results.append(
            FeatureResult(
                feature=name,
                contacts=describe(values[own]),
                by_distance={
                    text: describe(values[own & (reach == n)])
                    for n, text in enumerate(DISTANCE_LABELS)
                },
                by_band={band: describe(values[chosen]) for band, chosen in of_band.items()},
                **against,
            )
        )
    return Backtest(
        contacts=own.sum(), days=len(days), seed=seed, made_up=is_made_up(cases), features=results
    )


def is_made_up(cases: Cases) -> bool:
    return bool((cases["a_model"] == DEMO_MODEL).any())


def _evaluate(name: str, feature: Feature, cases: Cases) -> Array:
    try:
        values = np.array(feature(cases), float).reshape(len(cases))
    except Exception as error:
        raise InputError(
            f"The feature {name} gave no number for each case: {clause(error)}."
        ) from None
    return np.where(np.isfinite(values), values, np.nan)


def describe(values: Array) -> Distribution:
    if not len(values := values[~np.isnan(values)]):
        return Distribution(count=0)
    spread = values.std(ddof=1) if len(values) > 1 else None
    figures = (values.mean(), spread, *np.percentile(values, (50, 90, 0, 100)))
    names = list(Distribution.model_fields)[1:]
    return Distribution(
        count=len(values), **{n: or_none(v, 3) for n, v in zip(names, figures, strict=True)}
    )


def _auc(
    values: Array, own: Array, other: Array, day: Array, draws: Array
) -> dict[str, float | None]:
    """Mann and Whitney's U over the pairs, with ties counted as half."""
    own, other = own & ~np.isnan(values), other & ~np.isnan(values)
    if not (own.any() and other.any()):
        return {}
    order = np.argsort(values[other])
    below, up_to = (np.searchsorted(values[other][order], values[own], side) for side in _SIDES)
    own_days, other_days = day[own], day[other][order]

    def weighted(counts: Array) -> Array:
        """The AUC for each draw, given how often each day was drawn, as (draw, day)."""
        counts = counts.T.astype("f4")
        beaten = np.zeros((len(order) + 1, counts.shape[1]), "f4")
        np.cumsum(counts[other_days], axis=0, out=beaten[1:])
        ours = counts[own_days]
        wins = (ours * (beaten[below] + beaten[up_to])).sum(axis=0, dtype=float) / 2
        with np.errstate(invalid="ignore"):
            return np.asarray(wins / (ours.sum(axis=0, dtype=float) * beaten[-1]))

    found = {"auc": or_none(weighted(np.ones((1, draws.shape[1])))[0], 3)}
    if (days := len(set(own_days))) < LEAST_DAYS:
        return found
    spread = np.concatenate(
        [weighted(draws[n : n + _AT_ONCE]) for n in range(0, len(draws), _AT_ONCE)]
    )
    low, high = interval(spread, days)
    return found | {"auc_low": or_none(low, 3), "auc_high": or_none(high, 3)}
