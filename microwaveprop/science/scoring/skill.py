"""How good a set of chances was (Wilks, Statistical Methods in the Atmospheric Sciences, ch. 9)."""

import numpy as np
from pydantic import BaseModel

from microwaveprop.base.arrays import Array

_BIN_EDGES_PCT = (5, 15, 30, 50, 75)  # narrow where most chances lie


class Brier(BaseModel):
    pairs: int
    ducts: int
    brier: float
    climatology_brier: float  # the score of always forecasting these pairs' own share of ducts
    brier_skill: float | None  # 1 is perfect and 0 is climatology; None if all pairs are alike


class ReliabilityBin(BaseModel):
    pairs: int
    forecast_pct: float
    observed_pct: float


def brier_score(chance_pct: Array, seen: Array) -> Brier:
    brier = float(np.mean((chance_pct / 100 - seen) ** 2))
    climatology = float(np.var(seen))
    return Brier(
        pairs=len(seen),
        ducts=int(seen.sum()),
        brier=round(brier, 4),
        climatology_brier=round(climatology, 4),
        brier_skill=round(1 - brier / climatology, 3) if climatology else None,
    )


def reliability(chance_pct: Array, seen: Array) -> list[ReliabilityBin]:
    """How often a duct was seen, for each range of chances that has any forecasts."""
    bins = np.digitize(chance_pct, _BIN_EDGES_PCT)
    return [
        ReliabilityBin(
            pairs=int(within.sum()),
            forecast_pct=round(float(chance_pct[within].mean()), 1),
            observed_pct=round(100 * float(seen[within].mean()), 1),
        )
        for within in (bins == each for each in np.unique(bins))
    ]
