"""Watches, their openings, and the messages about them."""

from datetime import datetime
from typing import Any

import sqlalchemy as sa

from microwaveprop.store.database import Transaction
from microwaveprop.store.rows import Record, records, upsert
from microwaveprop.store.tables import messages, openings, watches

_TOLD = ("starts", "ends", "open_ended", "peak")


def add_watch(tx: Transaction, **values: Any) -> int:
    return int(tx.execute(watches.insert().values(values).returning(watches.c.id)).scalar_one())


def list_watches(tx: Transaction) -> list[Record]:
    return records(tx, watches.select().order_by(watches.c.id))


def remove_watch(tx: Transaction, watch_id: int) -> None:
    tx.execute(watches.delete().where(watches.c.id == watch_id))


def update_watch(tx: Transaction, watch_id: int, **values: Any) -> bool:
    """Change a watch, and return whether it still exists."""
    return tx.execute(watches.update().where(watches.c.id == watch_id).values(values)).rowcount > 0


def list_openings(tx: Transaction, watch_id: int | None = None) -> list[Record]:
    """The openings, each with its last message. That message's figures are named `told_*`."""
    query = f"""
        SELECT DISTINCT ON (o.starts, o.id) o.*, w.name, m.title, m.body,
            {", ".join(f"m.{name} AS told_{name}" for name in _TOLD)}
        FROM openings o JOIN messages m ON opening_id = o.id JOIN watches w ON w.id = watch_id
        WHERE watch_id = coalesce(CAST(:watch AS bigint), watch_id) ORDER BY o.starts, o.id, m.id DESC
    """
    return records(tx, sa.text(query), watch=watch_id)


def save_opening(tx: Transaction, opening: Record, now: datetime) -> None:
    row = {"revision": 0, "revised": now} | {
        c.name: opening[c.name] for c in openings.c if c.name in opening
    }
    old = records(tx, openings.select().where(openings.c.id == opening["id"]))
    if old and old != [row]:
        row |= {"revision": old[0]["revision"] + 1, "revised": now}
    upsert(tx, openings, [row])


def add_message(tx: Transaction, opening: Record, title: str, body: str, now: datetime) -> None:
    """Queue a message, and give up on any undelivered one about the same opening."""
    tx.execute(
        messages.update().where(messages.c.opening_id == opening["id"]).values(next_try=None)
    )
    told = {name: opening[name] for name in _TOLD}
    text = {"title": title, "body": body, "created": now, "next_try": now, "attempts": 0}
    tx.execute(messages.insert().values(opening_id=opening["id"], **told, **text))


def list_messages(
    tx: Transaction, watch_id: int | None = None, due: datetime | None = None
) -> list[Record]:
    """The newest 200 messages, oldest first."""
    query = sa.select(messages, openings.c.watch_id, watches.c.notify_url)
    query = query.add_columns(openings.c.ends.label("useful_until"))
    query = query.select_from(messages.join(openings).join(watches))
    query = query.where(openings.c.watch_id == watch_id) if watch_id else query
    query = query.where(messages.c.next_try <= due) if due else query
    return records(tx, query.order_by(messages.c.id.desc()).limit(200))[::-1]


def claim(tx: Transaction, message: Record, until: datetime) -> bool:
    """Reserve a message for sending. Returns False if another worker got there first."""
    c = messages.c
    unclaimed = messages.update().where(c.id == message["id"], c.next_try == message["next_try"])
    return tx.execute(unclaimed.values(next_try=until)).rowcount > 0


def note_attempt(tx: Transaction, message_id: int, next_try: datetime | None) -> None:
    waiting = messages.update().where(messages.c.id == message_id, messages.c.next_try.is_not(None))
    tx.execute(waiting.values(attempts=messages.c.attempts + 1, next_try=next_try))


def prune(tx: Transaction, before: datetime) -> None:
    tx.execute(openings.delete().where(openings.c.ends < before))
