"""Writing and reading plain rows."""

from collections.abc import Iterable, Mapping
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from microwaveprop.store.database import Transaction

Record = dict[str, Any]


def upsert(
    tx: Transaction, table: sa.Table, rows: Iterable[Mapping[str, Any]], merge: bool = False
) -> int:
    """Insert or revise rows, and count those that are new. Identical rows are left untouched.

    With `merge`, a null keeps the value that is stored. A pinned row stays pinned.
    """
    keys = [column.name for column in table.primary_key]
    unique = {tuple(row[key] for key in keys): row for row in rows}
    if not unique:
        return 0
    statement, old = insert(table), table.c
    new: dict[str, Any] = {
        name: sa.func.coalesce(statement.excluded[name], old[name])
        if merge
        else statement.excluded[name]
        for name in next(iter(unique.values()))
        if name not in keys
    }
    if "pinned" in new:
        new["pinned"] = statement.excluded.pinned | old.pinned
    changed = sa.or_(*(old[name].is_distinct_from(value) for name, value in new.items()))
    revising = statement.on_conflict_do_update(index_elements=keys, set_=new, where=changed)
    # In one order, so that two writers cannot deadlock.
    ordered = [unique[key] for key in sorted(unique)]
    return sum(tx.scalars(revising.returning(sa.literal_column("xmax = 0", sa.Boolean)), ordered))


def records(tx: Transaction, query: sa.Executable, **parameters: Any) -> list[Record]:
    found = tx.execute(query, parameters).mappings()
    return [{name: value for name, value in row.items() if name != "pinned"} for row in found]
