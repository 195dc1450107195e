"""The layers of small grids. Each is one uncompressed row, so reading a cell needs few bytes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.guides import GUIDES
from microwaveprop.science.weather.hours import PROFILE, SCORE_PREFIX
from microwaveprop.store.database import Transaction, binary_cursor

# Where an hour lacks a layer, this returns bytes of 255, which mean missing in every type.
_SPANS = """
    SELECT string_agg(
        coalesce(
            substring(data FROM %(start)s::int FOR %(length)s::int),
            decode(repeat('ff', %(length)s::int), 'hex')
        ), '' ORDER BY n.place, h.place
    )
    FROM unnest(%(names)s::text[]) WITH ORDINALITY n (name, place)
    CROSS JOIN unnest(%(hours)s::bigint[]) WITH ORDINALITY h (id, place)
    LEFT JOIN grid_layers ON (hour_id, grid_layers.name) = (h.id, n.name)
"""


def listed(numbers: Iterable[int]) -> str:
    """A PostgreSQL array literal. The driver is far slower at making one from a list."""
    return "{" + ",".join(map(str, numbers)) + "}"


def dtype_of(name: str) -> np.dtype[Any]:
    if name == PROFILE:
        return np.dtype("<u2")
    if name in GUIDES:  # three digits are plenty, and a week of them is read at once
        return np.dtype("<f2")
    return np.dtype("u1" if name.startswith(SCORE_PREFIX) else "<f4")


def write(tx: Transaction, hour_id: int, cells: int, layers: Mapping[str, Array]) -> None:
    with binary_cursor(tx) as cursor:
        for name, values in layers.items():
            data = np.ascontiguousarray(values, dtype_of(name)).data.cast("B")
            query = "INSERT INTO grid_layers VALUES (%s, %s, %b, %s)"
            cursor.execute(query, (hour_id, name, data, cells))


def read_whole(tx: Transaction, hour_id: int, name: str) -> Array | None:
    with binary_cursor(tx) as cursor:
        query = "SELECT data FROM grid_layers WHERE hour_id = %s AND name = %s"
        found = cursor.execute(query, (hour_id, name)).fetchone()
    return found and np.frombuffer(found[0], dtype_of(name))


def read(
    tx: Transaction, hour_ids: list[int], names: Sequence[str], cells: Array, per_cell: int = 1
) -> Array:
    """(name, hour, cell, value) from layers that share a type."""
    dtype, first, count = dtype_of(names[0]), int(cells.min()), int(np.ptp(cells)) + 1
    size = dtype.itemsize * per_cell
    span = {"start": first * size + 1, "length": count * size}
    with binary_cursor(tx) as cursor:
        ((data,),) = cursor.execute(
            _SPANS, span | {"names": list(names), "hours": listed(hour_ids)}
        )
    values = np.frombuffer(data, dtype).reshape(len(names), len(hour_ids), count, per_cell)
    return np.asarray(values[:, :, cells - first])
