"""The scorecard: the model's columns against the soundings that came after them."""

from collections import defaultdict

from pydantic import BaseModel

from microwaveprop.base.arrays import or_none
from microwaveprop.base.errors import clause
from microwaveprop.evidence.soundings.chance_card import ChanceCard, describe_hits, read_chance_card
from microwaveprop.science.weather.hours import ProfileLevels
from microwaveprop.store import soundings
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record

NO_PAIRS = "No forecast has met its sounding yet, so there is nothing to score."


class Skill(BaseModel):
    pairs: int
    hits: int
    misses: int
    false_alarms: int
    correct_negatives: int
    detection_rate: float | None
    false_alarm_ratio: float | None
    critical_success_index: float | None
    duct_base_mae_m: float | None  # over the hits
    gradient_mae_n_km: float | None
    gradient_bias_n_km: float | None


class Comparison(BaseModel):
    lead_h: int | None = None
    month: str | None = None
    levels: ProfileLevels | None = None
    model: Skill
    persistence: Skill | None = None
    model_beside_persistence: Skill | None = None  # on the pairs that persistence has


class Scorecard(BaseModel):
    summary: str  # how often a forecast duct came
    pairs: int
    made_up: bool
    message: str | None
    overall: Comparison | None
    by_lead: list[Comparison]
    by_month: list[Comparison]
    by_levels: list[Comparison] = []
    duct_chance: ChanceCard | None = None


def read_scorecard(database: Database, made_up: bool = False) -> Scorecard:
    groups: dict[tuple[int | None, str | None, ProfileLevels | None], dict[str, Skill]]
    groups = defaultdict(dict)
    with database.reading() as tx:
        for row in soundings.scorecard(tx):
            groups[row["lead_h"], row["month"], row["levels"]][row["forecast"]] = _skill(row)
        chance = read_chance_card(tx)
    summary = describe_hits(chance)
    if made_up:
        summary, chance.headline = (
            f"In made-up data, which show no real skill: {clause(each)}."
            for each in (summary, chance.headline)
        )
    rows = [
        Comparison(lead_h=lead, month=month, levels=levels, **skills)
        for (lead, month, levels), skills in groups.items()
    ]
    overall = next(
        (row for row in rows if row.lead_h is None and not (row.month or row.levels)), None
    )
    return Scorecard(
        summary=summary if overall else NO_PAIRS,
        pairs=overall.model.pairs if overall else 0,
        made_up=made_up,
        message=None if overall else NO_PAIRS,
        overall=overall,
        by_lead=[row for row in rows if row.lead_h is not None],
        by_month=[row for row in rows if row.month],
        by_levels=[row for row in rows if row.levels],
        duct_chance=chance if overall else None,
    )


def _skill(row: Record) -> Skill:
    def share(part: int, *others: int) -> float | None:
        return round(part / whole, 3) if (whole := part + sum(others)) else None

    hits, misses, false_alarms = row["hits"], row["misses"], row["false_alarms"]
    errors = ("duct_base_mae_m", "gradient_mae_n_km", "gradient_bias_n_km")
    return Skill(
        **row | {name: or_none(row[name], 1) for name in errors},
        detection_rate=share(hits, misses),
        false_alarm_ratio=share(false_alarms, hits),
        critical_success_index=share(hits, misses, false_alarms),
    )
