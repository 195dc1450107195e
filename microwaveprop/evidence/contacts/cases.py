"""Contacts and their baselines as one table, with a column for everything known about them."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.sphere import bearing_deg
from microwaveprop.evidence.contacts.columns import unpack_columns
from microwaveprop.evidence.contacts.enrich import ASOS, IEMRE, MODEL, RADAR, RAOB
from microwaveprop.science.atmosphere.duct_signs import SIGNS, duct_signs
from microwaveprop.science.atmosphere.evaporation import probably_sea
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.scoring.bands import BY_NAME
from microwaveprop.science.scoring.composite import NO_SCORE, SCORED_FIELDS, Regime, Scorer
from microwaveprop.science.scoring.duct_chance import duct_chance_pct
from microwaveprop.science.scoring.factors import solar_hour
from microwaveprop.science.scoring.path import combine
from microwaveprop.science.scoring.weights import Weights
from microwaveprop.store import contacts
from microwaveprop.store.contacts import ENDS, ROLES
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record

_JOINED = [*((MODEL, end) for end in ENDS), *((slots, "a") for slots in (RADAR, ASOS, RAOB, IEMRE))]
_LEAST_OTHER_DAYS = 3


class Cases(pd.DataFrame):  # type: ignore[misc]
    """A column that no case has reads as missing."""

    def __getitem__(self, key: object) -> pd.Series:
        if isinstance(key, str) and key not in self.columns:
            return pd.Series(np.nan, self.index)
        return super().__getitem__(key)


def load_cases(
    database: Database,
    weights: Weights,
    roles: Sequence[str] = ROLES,
    band: str | None = None,
    limit: int | None = None,
) -> Cases:
    """Load the contacts and their baselines as one table.

    The model's fields have the prefixes `a_`, `mid_` and `b_`. Other sources are taken at A, and
    have their name as a prefix, as in `nexrad_`.
    """
    with database.writing() as tx:
        contacts.refresh_statistics(tx)
    with database.reading() as tx:
        rows = contacts.cases(tx, _JOINED, roles, band, limit, profiles_without=SIGNS[0])
        history = contacts.model_series(tx, ("temperature_c", "height_500_m"))
    if not rows:
        return Cases()
    _add_signs(rows)
    parts = []
    for slots, end in _JOINED:
        data = [row.pop(f"{slots.source}_{end}") or {} for row in rows]
        parts.append(pd.DataFrame(data).add_prefix(f"{end if slots is MODEL else slots.source}_"))
    paths = [row.pop("paths") or {} for row in rows]
    parts.append(pd.DataFrame([path.get("terrain") or {} for path in paths]))
    cases = Cases(pd.concat([pd.DataFrame(rows), *parts], axis=1))
    margins = (path.get("wave") or {} for path in paths)
    cases["wave_margin_db"] = [m.get(row["role"]) for m, row in zip(margins, rows, strict=True)]
    cases["at"], cases["day"] = (
        pd.to_datetime(cases["at"], utc=True),
        pd.to_datetime(cases["time"], utc=True).dt.date,
    )
    cases["bearing_deg"] = bearing_deg(
        *(numbers(cases, n) for n in ("a_lat", "a_lon", "b_lat", "b_lon"))
    )
    cases["score"] = path_scores(cases, weights)
    cases["duct_chance"] = duct_chances(cases)
    if history:
        _add_anomalies(cases, pd.DataFrame(history))
    return cases


def numbers(cases: pd.DataFrame, column: str) -> Array:
    return np.asarray(Cases(cases)[column], float)


def path_scorer(cases: pd.DataFrame) -> Scorer:
    along = {
        name: np.column_stack([numbers(cases, f"{end}_{name}") for end in ENDS])
        for name in SCORED_FIELDS
    }
    at = cases["at"].dt
    hours = solar_hour((at.hour + at.minute / 60).to_numpy(), numbers(cases, "a_lon"))
    return Scorer(combine(along), at.month.to_numpy(), hours)


def path_scores(cases: Cases, weights: Weights) -> Array:
    """Each path's score, in the regime that its terrain decides."""
    scorer, scores = path_scorer(cases), np.full(len(cases), np.nan)
    clear = np.asarray(cases["clearance"] == "CLEAR")
    for name in cases["band"].unique():
        for regime, chosen in ((Regime.LOS, clear), (Regime.BEYOND_LOS, ~clear)):
            here = chosen & np.asarray(cases["band"] == name)
            scores[here] = scorer.score(BY_NAME[name], weights, regime)[here]
    return np.where(scores == NO_SCORE, np.nan, scores)


def duct_chances(cases: Cases) -> Array:
    """Each case's duct chance at the logging station, on the contact's band."""
    signs = {name: numbers(cases, f"a_{name}") for name in SIGNS}
    chances = np.full(len(cases), np.nan)
    for levels in cases["a_levels"].dropna().unique():
        for name in cases["band"].unique():
            here = np.asarray((cases["band"] == name) & (cases["a_levels"] == levels))
            chances[here] = duct_chance_pct(signs, BY_NAME[name].frequency_ghz, levels)[here]
    return chances


def _add_signs(rows: list[Record]) -> None:
    """Compute the signs of a duct from the profile, for columns that were stored without them."""

    @cache  # many contacts share a station and an hour
    def signs_of(packed: bytes, levels: str, ground_m: float | None) -> dict[str, float]:
        air = Profiles(*unpack_columns(packed)[levels][..., None]).below_ceiling()
        found = duct_signs(
            air.height_m, air.refractivity_n, probably_sea(np.array([ground_m], float))
        )
        return {name: values.item() for name, values in found.items()}

    for row in rows:
        if packed := row.pop("profiles"):
            column = row[f"{MODEL.source}_a"]
            column |= signs_of(packed, column["levels"], column["elevation_m"])


def _add_anomalies(cases: Cases, history: pd.DataFrame) -> None:
    """Add the normal temperature and 500 hPa height, from which the anomalies are measured.

    A normal is the mean over the other stored days of the same month. Temperature is averaged at
    the same point and quarter of the day. The 500 hPa height is smooth, so it is averaged within
    squares of 2°.
    """

    def keyed(time: pd.Series, lat: Array, lon: Array, local: bool) -> pd.DataFrame:
        at = pd.to_datetime(time, utc=True).dt.round("h").dt
        place = (
            {"y": lat, "x": lon, "part": at.hour // 6} if local else {"y": lat // 2, "x": lon // 2}
        )
        return pd.DataFrame({**place, "month": at.month, "date": at.floor("D")})

    for end, name, local in (("a", "temperature_c", True), ("mid", "height_500_m", False)):
        known = keyed(history["time"], numbers(history, "lat"), numbers(history, "lon"), local)
        group = list(known.columns[:-1])
        days = (
            known.assign(own=numbers(history, name))
            .dropna()
            .groupby([*group, "date"])["own"]
            .mean()
        )
        totals = days.groupby(group).agg(["sum", "count"])
        wanted = keyed(
            cases["at"], numbers(cases, f"{end}_lat"), numbers(cases, f"{end}_lon"), local
        )
        found = wanted.join(totals, on=group).join(days, on=[*group, "date"])
        others = found["count"] - found["own"].notna()
        normal = (found["sum"] - found["own"].fillna(0)) / others.where(others >= _LEAST_OTHER_DAYS)
        cases[f"{end}_normal_{name}"] = normal
