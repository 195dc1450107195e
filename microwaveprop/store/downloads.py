"""The bytes downloaded from each source, by every process that uses this database."""

import threading
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from microwaveprop.base import clock
from microwaveprop.base.errors import MicrowavepropError
from microwaveprop.base.times import HOUR, MINUTE, floor_time
from microwaveprop.inputs.transport import meter
from microwaveprop.store.database import Database, Transaction
from microwaveprop.store.tables import downloads

_STEP, _DAY = 10 * MINUTE, 24 * HOUR
_LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)  # the time of the row that sums all older ones
_SAVE_EVERY_S = 5


@dataclass(frozen=True)
class Downloaded:
    source: str
    last_24h_bytes: int
    total_bytes: int


def totals(tx: Transaction) -> list[Downloaded]:
    source, total = downloads.c.source, sa.func.sum(downloads.c.bytes)
    recent = sa.func.coalesce(total.filter(downloads.c.time > clock.now() - _DAY), 0)
    rows = tx.execute(sa.select(source, recent, total).group_by(source).order_by(source))
    return [Downloaded(name, int(day), int(ever)) for name, day, ever in rows]


def save(database: Database) -> None:
    """Move this process's counts to the database. If it is down, keep them for the next try."""
    if counts := meter.take():
        try:
            with database.writing() as tx:
                _add(tx, floor_time(clock.now(), _STEP), counts)
        except MicrowavepropError:
            meter.add(counts)


@contextmanager
def counting(database: Database) -> Iterator[None]:
    """Save the counts every few seconds, and at the end."""
    over = threading.Event()

    def keep_saving() -> None:
        while not over.wait(_SAVE_EVERY_S):
            save(database)

    saver = threading.Thread(target=keep_saving, daemon=True)
    saver.start()
    try:
        yield
    finally:
        over.set()
        saver.join(_SAVE_EVERY_S)
        save(database)


def prune(tx: Transaction) -> None:
    """Merge the rows older than a day into one for each source, which keeps the totals."""
    old = downloads.delete().where(downloads.c.time < clock.now() - _DAY)
    counts: Counter[str] = Counter()
    for source, size in tx.execute(old.returning(downloads.c.source, downloads.c.bytes)):
        counts[source] += size
    if counts:
        _add(tx, _LONG_AGO, counts)


def _add(tx: Transaction, time: datetime, counts: Mapping[str, int]) -> None:
    # The rows are sorted so that two processes cannot deadlock.
    rows = [{"source": name, "time": time, "bytes": counts[name]} for name in sorted(counts)]
    new = insert(downloads).values(rows)
    more = {"bytes": downloads.c.bytes + new.excluded.bytes}
    tx.execute(new.on_conflict_do_update(None, ["source", "time"], set_=more))
