"""Writing and reading plain rows."""

from collections.abc import Iterable, Mapping
from typing import Any

import sqlalchemy as sa
from pydantic_core import to_json

from microwaveprop.store.database import Transaction

Record = dict[str, Any]
_ROWS_AT_ONCE = 20_000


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
    names = list(next(iter(unique.values())))
    new = {
        name: f"coalesce(excluded.{name}, old_row.{name})" if merge else f"excluded.{name}"
        for name in names
        if name not in keys
    }
    if "pinned" in new:
        new["pinned"] = "excluded.pinned OR old_row.pinned"
    # Each statement inserts many rows. They are sorted so that two writers cannot deadlock.
    statement = f"""
        INSERT INTO {table.name} AS old_row ({", ".join(names)})
        SELECT {", ".join(names)} FROM json_populate_recordset(NULL::{table.name}, :rows)
        ORDER BY {", ".join(keys)}
        ON CONFLICT ({", ".join(keys)})
        DO UPDATE SET {", ".join(f"{name} = {value}" for name, value in new.items())}
        WHERE {" OR ".join(f"old_row.{name} IS DISTINCT FROM ({v})" for name, v in new.items())}
        RETURNING xmax = 0
    """
    listed = list(unique.values())
    chunks = (
        as_json(listed[at : at + _ROWS_AT_ONCE]) for at in range(0, len(listed), _ROWS_AT_ONCE)
    )
    return sum(sum(tx.scalars(sa.text(statement), {"rows": chunk})) for chunk in chunks)


def as_json(rows: Iterable[Mapping[str, Any]]) -> str:
    """Rows as json_populate_recordset reads them."""
    plain = [
        {k: f"\\x{v.hex()}" if type(v) is bytes else v for k, v in row.items()} for row in rows
    ]
    return to_json(plain, inf_nan_mode="null").decode()


def records(tx: Transaction, query: sa.Executable, **parameters: Any) -> list[Record]:
    found = tx.execute(query, parameters).mappings()
    return [{name: value for name, value in row.items() if name != "pinned"} for row in found]
