"""Beacon monitors, and the minutes that they upload."""

from datetime import datetime, timedelta
from typing import Any

import sqlalchemy as sa

from microwaveprop.store.database import Transaction
from microwaveprop.store.rows import Record, records, upsert
from microwaveprop.store.tables import monitor_minutes, monitors

MINUTES_KEPT = timedelta(days=8)


def add(tx: Transaction, /, **values: Any) -> int:
    return int(tx.execute(monitors.insert().values(values).returning(monitors.c.id)).scalar_one())


def find(tx: Transaction, /, **values: Any) -> list[Record]:
    """The monitors whose columns have these values, each with the time of its `last_upload`."""
    own = monitor_minutes.c.monitor_id == monitors.c.id
    last = sa.select(sa.func.max(monitor_minutes.c.time)).where(own).scalar_subquery()
    query = sa.select(monitors, last.label("last_upload")).filter_by(**values)
    return records(tx, query.order_by(monitors.c.id))


def lock(tx: Transaction, monitor_id: int) -> Record | None:
    """Read a monitor, and make its other writers wait until this transaction ends."""
    found = records(tx, monitors.select().filter_by(id=monitor_id).with_for_update())
    return found[0] if found else None


def remove(tx: Transaction, monitor_id: int) -> None:
    tx.execute(monitors.delete().filter_by(id=monitor_id))


def save_minutes(tx: Transaction, rows: list[Record]) -> int:
    """Store the minutes, and return how many are new."""
    return upsert(tx, monitor_minutes, rows)


def minutes(tx: Transaction, monitor_id: int, start: datetime, end: datetime) -> list[Record]:
    time = monitor_minutes.c.time
    query = monitor_minutes.select().filter_by(monitor_id=monitor_id)
    return records(tx, query.where(time >= start, time < end).order_by(time))


def prune(tx: Transaction, now: datetime) -> None:
    tx.execute(monitor_minutes.delete().where(monitor_minutes.c.time < now - MINUTES_KEPT))
