"""The record: how the forecasts that were kept compare with what was then heard."""

from collections.abc import Sequence

import pandas as pd

from microwaveprop.base.times import HOUR
from microwaveprop.evidence.signals.comparison import LEAST_WEEKS, compare
from microwaveprop.evidence.signals.verdicts import LeadRecord, SignalRecord
from microwaveprop.science.propagation.guide_constants import ENGINE_VERSION
from microwaveprop.store import path_forecasts
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record

LEAST_OPENINGS = 20
_APART = 48 * HOUR  # openings that begin closer together share their weather
_STRONG_DB = 10
_SILENT_DB = -999  # ranks below any level
_ENDS = ["band", "tx_grid", "rx_grid"]
_MONDAY = pd.Timestamp("2001-01-01", tz="UTC")


def read_record(database: Database, made_up: bool) -> SignalRecord:
    with database.reading() as tx:
        outcomes, forecasts = path_forecasts.outcomes(tx), path_forecasts.read(tx)
    return judge(outcomes, forecasts, made_up)


def judge(
    outcomes: Sequence[Record], forecasts: Sequence[Record], made_up: bool = False
) -> SignalRecord:
    leads = []
    if outcomes and forecasts:
        hours = _matched(_with_climatology(outcomes), forecasts)
        leads = [_lead(own) for _, own in hours.groupby(["inferred", "lead_h"])]
    needs = [(lead.openings_needed, lead.weeks_needed) for lead in leads]
    openings, weeks = min(needs, key=sum, default=(LEAST_OPENINGS, LEAST_WEEKS))
    judged = [lead for lead in leads if lead.verified]
    skilful = None
    if not judged:
        wants = {"separate opening": openings, "week": weeks}
        more = (f"{n} more {what}{'s' if n > 1 else ''}" for what, n in wants.items() if n)
        headline = f"Not yet verified against signals: it needs {' and '.join(more)}."
    elif made_up:
        headline = "Made-up signals with a planted effect: they show the method, and no skill."
    elif all(lead.awaits_margins for lead in judged):
        headline = (
            "The path engine has changed, and its margins are not yet checked against signals."
        )
    else:
        skilful, headline = any(lead.skilful for lead in judged), _verdict(judged)
    if judged and all(row["engine"] < ENGINE_VERSION for row in forecasts):
        headline += " That was an earlier path engine; today's has issued no margin yet."
    return SignalRecord(
        verified=bool(judged),
        skilful=skilful,
        headline=headline,
        openings_needed=openings,
        weeks_needed=weeks,
        made_up=made_up,
        leads=leads,
    )


def _verdict(judged: list[LeadRecord]) -> str:
    good = [f"{lead.lead_h} h ({lead.silences} silences)" for lead in judged if lead.skilful]
    if not good:
        return (
            "Checked against signals, and no skill is shown: the path margin has not been "
            "surely better than climatology and persistence."
        )
    others = ", but not at the other leads" if len(good) < len(judged) else ""
    return (
        "Checked against signals: the path margin beat climatology and persistence at "
        f"{', '.join(good)}{others}."
    )


def _with_climatology(outcomes: Sequence[Record]) -> pd.DataFrame:
    hours = pd.DataFrame(outcomes).astype({"heard": float, "snr_db": float})
    hours["time"] = pd.to_datetime(hours["time"], utc=True)
    # A new gain setting has levels of its own, and so counts as another path.
    hours["path"] = hours.groupby([*_ENDS, "tx", "rx", "source", "baseline"], dropna=False).ngroup()
    hours["inferred"] = hours["source"] != "monitor"
    hours["week"] = (hours["time"] - _MONDAY).dt.days // 7
    hours["hour"] = hours["time"].dt.hour
    hours["climatology"] = _in_other_weeks(hours, "heard", ["path", "hour"])
    hours["usual_db"] = _in_other_weeks(hours, "snr_db", ["path"])
    hours["departure_db"] = hours["snr_db"] - hours["usual_db"]
    at_that_hour_db = _in_other_weeks(hours, "snr_db", ["path", "hour"])
    hours["climatology_departure_db"] = at_that_hour_db - hours["usual_db"]
    return hours.sort_values("time")


def _in_other_weeks(hours: pd.DataFrame, name: str, alike: list[str]) -> "pd.Series[float]":
    """The mean of `name` over the rows that share the `alike` columns, without each row's week."""
    every, own = hours.groupby(alike)[name], hours.groupby([*alike, "week"])[name]
    count = every.transform("count") - own.transform("count")
    return (every.transform("sum") - own.transform("sum")) / count.where(count > 0)


def _matched(hours: pd.DataFrame, forecasts: Sequence[Record]) -> pd.DataFrame:
    """Join each hour to its forecasts, and to persistence.

    Persistence is the path's last hour that had ended when the forecast was issued.
    """
    numbers = dict.fromkeys(("margin_db", "usual_margin_db", "duct_chance", "score"), float)
    issued = pd.DataFrame(forecasts).astype(numbers)
    for name in ("time", "issued"):
        issued[name] = pd.to_datetime(issued[name], utc=True)
    issued["earlier_engine"] = issued["engine"] < issued["engine"].max()
    gain_db = issued["margin_db"] - issued["usual_margin_db"]
    issued["margin"] = gain_db.mask(issued["earlier_engine"])
    known = pd.DataFrame(
        {
            "path": hours["path"],
            "issued": hours["time"] + HOUR,
            "last_db": hours["snr_db"],
            "persistence": hours["snr_db"].fillna(_SILENT_DB),
        }
    )
    pairs = hours.merge(issued, on=["time", *_ENDS]).sort_values("issued")
    pairs = pd.merge_asof(pairs, known, on="issued", by="path")
    pairs["persistence_departure_db"] = pairs["last_db"] - pairs["usual_db"]
    # As with the measured level, the margin's departure is taken from its mean over the heard hours
    # of the other weeks.
    pairs["heard_margin"] = pairs["margin"].where(pairs["heard"] == 1)
    usual = _in_other_weeks(pairs, "heard_margin", ["path", "lead_h"])
    pairs["margin_departure_db"] = pairs["margin"] - usual
    return pairs.sort_values("time")


def _lead(hours: pd.DataFrame) -> LeadRecord:
    openings, weeks = _count_openings(hours)
    verified = openings >= LEAST_OPENINGS and weeks >= LEAST_WEEKS
    return LeadRecord(
        silences="inferred" if hours["inferred"].iloc[0] else "true",
        lead_h=hours["lead_h"].iloc[0],
        paths=hours["path"].nunique(),
        hours=len(hours),
        without_margin=hours["margin_db"].isna().sum(),
        earlier_engine=(hours["earlier_engine"] & hours["margin_db"].notna()).sum(),
        openings=openings,
        weeks=weeks,
        openings_needed=max(LEAST_OPENINGS - openings, 0),
        weeks_needed=max(LEAST_WEEKS - weeks, 0),
        verified=verified,
        predictors=compare(hours) if verified else [],
    )


def _count_openings(hours: pd.DataFrame) -> tuple[int, int]:
    """Count the separate openings, and the weeks that had one.

    A path opens when it is heard after a silence, or rises far above its usual level.
    """
    state = hours["heard"] + (hours["departure_db"] >= _STRONG_DB)
    onsets = hours[state.groupby(hours["path"]).diff() > 0]
    counted: list[pd.Timestamp] = []
    for time in onsets["time"].drop_duplicates():
        if not counted or time - counted[-1] >= _APART:
            counted.append(time)
    return len(counted), onsets["week"].nunique()
