"""Pair-hours: whether one station heard another on a band in an hour, and how well."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from microwaveprop.store import tables
from microwaveprop.store.database import Transaction
from microwaveprop.store.rows import Record, records, upsert

_DEFAULTS = {"inferred": False, "snr_db": None, "reports": 0, "baseline": ""}


def save_pair_hours(tx: Transaction, rows: Iterable[Mapping[str, Any]]) -> int:
    """Insert or replace rows, and count those that are new."""
    return upsert(tx, tables.pair_hours, (_DEFAULTS | dict(row) for row in rows))


def pair_hours(
    tx: Transaction,
    start: datetime | None = None,
    end: datetime | None = None,
    band: str | None = None,
    source: str | None = None,
    call: str | None = None,
    heard: bool | None = None,
    min_km: float | None = None,
    max_km: float | None = None,
) -> list[Record]:
    """The hours that begin from `start` and before `end`, oldest first. `call` is either end."""
    c = tables.pair_hours.c
    query = tables.pair_hours.select().order_by(*tables.pair_hours.primary_key)
    for column, value in ((c.band, band), (c.source, source), (c.heard, heard)):
        if value is not None:
            query = query.where(column == value)
    if start:
        query = query.where(c.time >= start)
    if end:
        query = query.where(c.time < end)
    if call:
        query = query.where(sa.or_(c.tx == call, c.rx == call))
    if min_km is not None:
        query = query.where(c.distance_km >= min_km)
    if max_km is not None:
        query = query.where(c.distance_km <= max_km)
    return records(tx, query)
