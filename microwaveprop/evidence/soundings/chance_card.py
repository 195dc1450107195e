"""The scorecard's main part: the duct chance against the ducts that soundings observed."""

from collections.abc import Callable

import numpy as np
from pydantic import BaseModel

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import LIGHT_M_S
from microwaveprop.science.atmosphere.duct_signs import SIGNS
from microwaveprop.science.scoring.bands import Band
from microwaveprop.science.scoring.duct_chance import VERIFIED_BANDS, duct_chance_pct
from microwaveprop.science.scoring.skill import Brier, ReliabilityBin, brier_score, reliability
from microwaveprop.science.weather.hours import ProfileLevels
from microwaveprop.store import soundings
from microwaveprop.store.database import Transaction

# A verdict needs this many soundings with a duct, and as many without. Soundings are counted rather
# than pairs, because pairs at several leads share one sounding.
_LEAST_SOUNDINGS = 10
_LIKELY_PCT = 50  # an edge of the reliability bins
_PAIR_VALUES = ("lead_h", "sounding", "wave_m", "earlier_wave_m", *SIGNS)


class ChanceSkill(BaseModel):
    levels: ProfileLevels
    band: str
    lead_h: int | None  # None for all leads together
    enough: bool  # enough of the soundings have a persistence forecast for a verdict
    model: Brier
    reliability: list[ReliabilityBin]
    persistence: Brier | None = None
    model_beside_persistence: Brier | None = None  # on the pairs that persistence has

    @property
    def loses_to_persistence(self) -> bool:
        ours, theirs = self.model_beside_persistence, self.persistence
        return ours is not None and theirs is not None and theirs.brier <= ours.brier

    @property
    def loses_to_climatology(self) -> bool:
        return self.model.climatology_brier <= self.model.brier


class ChanceCard(BaseModel):
    headline: str
    # It beats persistence and climatology on every judged band. None with too few pairs.
    skilful: bool | None
    pairs: int
    by_levels: list[ChanceSkill]
    by_lead: list[ChanceSkill]


def read_chance_card(tx: Transaction) -> ChanceCard:
    by_levels, by_lead, count = [], [], 0
    for row in soundings.chance_pairs(tx):
        pairs = {name: np.array(row[name], float) for name in _PAIR_VALUES}
        count += len(pairs["lead_h"])
        by_levels += [_skill(pairs, row["levels"], band, None) for band in VERIFIED_BANDS]
        for lead_h in np.unique(pairs["lead_h"]):
            chosen = pairs["lead_h"] == lead_h
            at_lead = {name: values[chosen] for name, values in pairs.items()}
            by_lead += [_skill(at_lead, row["levels"], b, int(lead_h)) for b in VERIFIED_BANDS]
    judged = [skill for skill in by_levels if skill.enough]
    beaten = any(skill.loses_to_persistence or skill.loses_to_climatology for skill in judged)
    return ChanceCard(
        headline=_headline(judged),
        skilful=not beaten if judged else None,
        pairs=count,
        by_levels=by_levels,
        by_lead=by_lead,
    )


def describe_hits(card: ChanceCard) -> str:
    """How often a forecast duct came, on the highest band, which has the most ducts."""
    band = VERIFIED_BANDS[-1]
    skills = [skill for skill in card.by_levels if skill.band == band.name]
    likely = [b for skill in skills for b in skill.reliability if b.forecast_pct >= _LIKELY_PCT]
    forecasts = sum(each.pairs for each in likely)
    duct = f"a duct for {band.label} a chance of {_LIKELY_PCT} % or more"
    if not forecasts:
        return f"No forecast that a weather balloon has checked gave {duct}."
    came = sum(round(each.pairs * each.observed_pct / 100) for each in likely)
    caution = "" if any(skill.enough for skill in skills) else ", which is too few to judge by"
    return (
        f"When the forecast gave {duct}, a weather balloon found one "
        f"{100 * came / forecasts:.0f} % of the time ({came:,} of {forecasts:,}{caution})."
    )


def _skill(
    pairs: dict[str, Array], levels: ProfileLevels, band: Band, lead_h: int | None
) -> ChanceSkill:
    wavelength_m = LIGHT_M_S / 1e9 / band.frequency_ghz
    chance_pct = duct_chance_pct(pairs, band.frequency_ghz, levels)
    seen = pairs["wave_m"] >= wavelength_m
    both = ~np.isnan(pairs["earlier_wave_m"])
    fewest = min(len(np.unique(pairs["sounding"][both & kind])) for kind in (seen, ~seen))
    skill = ChanceSkill(
        levels=levels,
        band=band.name,
        lead_h=lead_h,
        enough=fewest >= _LEAST_SOUNDINGS,
        model=brier_score(chance_pct, seen),
        reliability=reliability(chance_pct, seen),
    )
    if both.any():
        repeated_pct = np.where(pairs["earlier_wave_m"][both] >= wavelength_m, 100, 0)
        skill.persistence = brier_score(repeated_pct, seen[both])
        skill.model_beside_persistence = brier_score(chance_pct[both], seen[both])
    return skill


def _headline(judged: list[ChanceSkill]) -> str:
    """One sentence: where the duct chance loses to a reference forecast, or else that it wins."""
    if not judged:
        return (
            f"Too few pairs to judge the duct chance: it takes {_LEAST_SOUNDINGS} soundings "
            f"with a duct and {_LEAST_SOUNDINGS} without."
        )
    if where := _where(judged, lambda skill: skill.loses_to_persistence):
        return f"Persistence beats the duct chance {where}."
    if where := _where(judged, lambda skill: skill.loses_to_climatology):
        return f"Climatology beats the duct chance {where}."
    return f"The duct chance beats persistence and climatology {_where(judged, lambda _: True)}."


def _where(skills: list[ChanceSkill], holds: Callable[[ChanceSkill], bool]) -> str:
    bands: dict[str, list[str]] = {}
    for skill in filter(holds, skills):
        bands.setdefault(skill.levels, []).append(skill.band)
    return ", and ".join(f"on {kind} levels at {', '.join(names)}" for kind, names in bands.items())
