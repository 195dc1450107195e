"""Compares the forecasts at one lead time with what was heard. Nothing here is fitted."""

import numpy as np
import pandas as pd

from microwaveprop.base.arrays import Array, or_none
from microwaveprop.evidence.contacts.resampling import draw_groups, interval
from microwaveprop.evidence.signals.verdicts import Bin, Predictor

LEAST_WEEKS = 8
# The edges of each forecast's bins. The margin's are in dB above its usual value.
FORECASTS = {"margin": (1, 5, 10, 20), "duct_chance": (5, 15, 30, 50), "score": (35, 50, 65, 80)}
RIVALS = ("climatology", "persistence")


def compare(hours: pd.DataFrame) -> list[Predictor]:
    found = []
    levels = hours.dropna(subset=["departure_db", "margin_departure_db"])
    for name in (*FORECASTS, *RIVALS):
        known = hours.dropna(subset=name)
        each = Predictor(name=name, hours=len(known))
        wins, pairs = _wins_by_week(known, name)
        if len(pairs) >= LEAST_WEEKS:
            low, high = _interval(wins, pairs)
            each.auc = round(float(wins.sum() / pairs.sum()), 3)
            each.auc_low, each.auc_high = round(low, 3), round(high, 3)
            if name in FORECASTS:
                each.skilful = low > 0.5 and all(_beats(known, name, rival) for rival in RIVALS)
        if name in FORECASTS:
            each.reliability = _reliability(known, name)
        if f"{name}_departure_db" in levels and len(levels):
            # Where a reference forecast has no value, it predicts the usual level.
            errors_db = levels[f"{name}_departure_db"].fillna(0) - levels["departure_db"]
            each.error_db = round(float(errors_db.abs().mean()), 1)
        found.append(each)
    return found


def _wins_by_week(hours: pd.DataFrame, name: str) -> tuple[Array, Array]:
    """The Mann-Whitney U and the number of (heard, silent) pairs, for each week that has any.

    Hours are paired only within one path and week. The climatology leaves out each hour's own week,
    so across weeks it would rank worse than chance and flatter the forecast.
    """
    strata = ["week", "path"]
    ranked = hours.assign(rank=hours.groupby(strata)[name].rank() * hours["heard"])
    sums = ranked.groupby(strata).agg(
        ranks=("rank", "sum"), heard=("heard", "sum"), hours=("heard", "size")
    )
    sums["wins"] = sums["ranks"] - sums["heard"] * (sums["heard"] + 1) / 2
    sums["pairs"] = sums["heard"] * (sums["hours"] - sums["heard"])
    weeks = sums[sums["pairs"] > 0].groupby("week").sum()
    return weeks["wins"].to_numpy(float), weeks["pairs"].to_numpy(float)


def _interval(wins: Array, pairs: Array) -> tuple[float, float]:
    draws = draw_groups(len(pairs))
    return interval(draws @ wins / (draws @ pairs), len(pairs))


def _beats(hours: pd.DataFrame, name: str, rival: str) -> bool:
    both = hours.dropna(subset=rival)
    (ours, pairs), (theirs, _) = _wins_by_week(both, name), _wins_by_week(both, rival)
    return len(pairs) >= LEAST_WEEKS and _interval(ours - theirs, pairs)[0] > 0


def _reliability(hours: pd.DataFrame, name: str) -> list[Bin]:
    return [
        Bin(
            hours=len(within),
            forecast=round(within[name].mean(), 1),
            heard_pct=round(100 * within["heard"].mean(), 1),
            usual_pct=or_none(100 * within["climatology"].mean(), 1),
        )
        for _, within in hours.groupby(np.digitize(hours[name], FORECASTS[name]))
    ]
