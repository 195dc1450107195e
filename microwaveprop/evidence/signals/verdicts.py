"""The record, as the command and the API give it."""

from typing import Literal

from pydantic import BaseModel


class Bin(BaseModel):
    hours: int
    forecast: float
    heard_pct: float
    usual_pct: float | None  # the climatology of the same paths and hours of the day


class Predictor(BaseModel):
    """`auc` is the chance that a heard hour ranks above a silent one of its path and week."""

    name: str
    hours: int
    auc: float | None = None
    auc_low: float | None = None  # the 95 % interval
    auc_high: float | None = None
    skilful: bool | None = None  # significantly above 0.5, climatology and persistence
    error_db: float | None = None  # mean absolute, of a heard hour's departure from usual
    reliability: list[Bin] = []


class LeadRecord(BaseModel):
    silences: Literal["true", "inferred"]
    lead_h: int
    paths: int
    hours: int
    without_margin: int  # how many of those hours lack one, for want of terrain
    earlier_engine: int  # and how many have one from an earlier path engine, which is not judged
    openings: int
    weeks: int  # that had an opening
    openings_needed: int
    weeks_needed: int
    verified: bool
    predictors: list[Predictor]  # none until it is verified

    @property
    def awaits_margins(self) -> bool:
        """Whether today's engine has given too few to be judged, where an earlier one gave some."""
        unjudged = any(each.auc is None for each in self.predictors if each.name == "margin")
        return unjudged and self.earlier_engine > 0

    @property
    def skilful(self) -> bool:
        return any(each.skilful for each in self.predictors if each.name == "margin")


class SignalRecord(BaseModel):
    verified: bool  # there are enough data to judge, whatever the verdict
    # The path margin has skill at some lead. None for made-up or too few data.
    skilful: bool | None
    headline: str
    openings_needed: int
    weeks_needed: int
    made_up: bool
    leads: list[LeadRecord]
