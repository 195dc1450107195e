"""The layers of large grids, with a row for each compressed block."""

from collections.abc import Sequence

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.grid import Grid
from microwaveprop.store import overview
from microwaveprop.store.arrays import listed
from microwaveprop.store.database import Transaction, binary_cursor
from microwaveprop.store.packed_blocks import Blocks, locate, values_at

_READ = """
    SELECT found FROM unnest(%(names)s::text[]) WITH ORDINALITY n (name, place)
    CROSS JOIN unnest(%(hours)s::bigint[]) WITH ORDINALITY h (id, place),
    LATERAL (
        SELECT array_agg(data ORDER BY block) FROM grid_blocks b
        WHERE hour_id = h.id AND b.name = n.name AND block = ANY(%(blocks)s::int[])
    ) f (found)
    ORDER BY n.place, h.place
"""


def write(tx: Transaction, hour_id: int, grid: Grid, layers: Blocks) -> None:
    layers = layers | overview.pack_overview(grid, layers)
    with (
        binary_cursor(tx) as cursor,
        cursor.copy("COPY grid_blocks FROM STDIN (FORMAT BINARY)") as copy,
    ):
        copy.set_types(["int8", "text", "int4", "bytea"])
        for name, blocks in layers.items():
            for number, data in enumerate(blocks):
                copy.write_row((hour_id, name, number, data))


def read(
    tx: Transaction, grid: Grid, hour_ids: list[int], names: Sequence[str], cells: Array
) -> list[Array | None]:
    """For each name, (hour, cell, ...) values; None unless every hour has that layer."""
    if held := overview.in_overview(grid, cells):
        found = _read(tx, hour_ids, names, *held, overview.PREFIX)
        if all(values is not None for values in found):
            return found
    return _read(tx, hour_ids, names, grid, cells)


def _read(
    tx: Transaction,
    hour_ids: list[int],
    names: Sequence[str],
    grid: Grid,
    cells: Array,
    prefix: str = "",
) -> list[Array | None]:
    numbers, block, offset = locate(grid, cells)
    wanted = {
        "names": [prefix + name for name in names],
        "hours": listed(hour_ids),
        "blocks": listed(numbers.tolist()),
    }
    with binary_cursor(tx) as cursor:
        rows = [found for (found,) in cursor.execute(_READ, wanted)]
    count = len(hour_ids)
    every_block = (block + len(numbers) * np.arange(count, dtype=block.dtype)[:, None]).ravel()

    def layer(name: str, by_hour: list[list[bytes]]) -> Array | None:
        if not all(by_hour):
            return None
        blocks = [data for blocks in by_hour for data in blocks]
        values = values_at(name, blocks, every_block, np.tile(offset, count))
        return values.reshape(count, len(cells), *values.shape[1:])

    return [layer(name, rows[n * count : (n + 1) * count]) for n, name in enumerate(names)]
