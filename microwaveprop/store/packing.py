"""The two ways to pack an hour's layers into rows, and which one a grid uses.

A grid up to the size of CONUS has one row for each layer. A larger grid has one row for each
compressed block of a layer. Other modules call `packing_of`, and treat both alike.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.grid import Grid
from microwaveprop.science.scoring.bands import BY_NAME
from microwaveprop.science.scoring.composite import NO_SCORE
from microwaveprop.science.weather.hours import PROFILE, SCORE_PREFIX, ScoredHour
from microwaveprop.store import arrays, blocks
from microwaveprop.store.database import Transaction, Turn
from microwaveprop.store.packed_blocks import ALL_SCORES, BlockedHour, is_blocked, pack_rows

SCORE_LAYERS = tuple(SCORE_PREFIX + name for name in BY_NAME)


class Packing(Protocol):
    """Writes and reads the layers of one grid's hours. Every cell asked for is on the grid."""

    table: ClassVar[str]
    turn: ClassVar[Turn]  # publishing a large grid does not hold up a small one
    fits_in_memory: ClassVar[bool]  # whether whole layers are cheap to read and to cache

    def write(self, tx: Transaction, hour_id: int, hour: ScoredHour | BlockedHour) -> None: ...

    def read_layer(self, tx: Transaction, hour_id: int, name: str) -> Array | None:
        """The values of every cell, or None if the hour lacks the layer."""

    def read_cells(
        self, tx: Transaction, hour_ids: list[int], names: Sequence[str], cells: Array
    ) -> Array:
        """(name, hour, cell) values of layers that share a type."""

    def read_scores(self, tx: Transaction, hour_ids: list[int], cell: int) -> Array:
        """(band, hour) scores of one cell."""

    def read_profiles(self, tx: Transaction, hour_id: int, depth: int, cells: Array) -> Array:
        """The cells' packed profiles, one after another."""


def packing_of(grid: Grid) -> Packing:
    return _InBlocks(grid) if is_blocked(grid) else _InArrays(grid)


def missing(name: str, *shape: int) -> Array:
    """An array with no value anywhere, in the type of the named layer."""
    if name.startswith(SCORE_PREFIX):
        return np.full(shape, NO_SCORE, np.uint8)
    return np.full(shape, np.nan, np.float32)


@dataclass
class _InArrays:
    grid: Grid
    table: ClassVar = "grid_layers"
    turn: ClassVar = Turn.PUBLISH
    fits_in_memory: ClassVar = True

    def write(self, tx: Transaction, hour_id: int, hour: ScoredHour | BlockedHour) -> None:
        assert isinstance(hour, ScoredHour)
        scores = {SCORE_PREFIX + name: values for name, values in hour.scores.items()}
        layers = {**hour.weather, **scores, PROFILE: hour.profiles}
        arrays.write(tx, hour_id, self.grid.cells, layers)

    def read_layer(self, tx: Transaction, hour_id: int, name: str) -> Array | None:
        return arrays.read_whole(tx, hour_id, name)

    def read_cells(
        self, tx: Transaction, hour_ids: list[int], names: Sequence[str], cells: Array
    ) -> Array:
        return arrays.read(tx, hour_ids, names, cells)[..., 0]

    def read_scores(self, tx: Transaction, hour_ids: list[int], cell: int) -> Array:
        return self.read_cells(tx, hour_ids, SCORE_LAYERS, np.array([cell]))[..., 0]

    def read_profiles(self, tx: Transaction, hour_id: int, depth: int, cells: Array) -> Array:
        return arrays.read(tx, [hour_id], [PROFILE], cells, per_cell=2 * depth)


@dataclass
class _InBlocks:
    grid: Grid
    table: ClassVar = "grid_blocks"
    turn: ClassVar = Turn.PUBLISH_BLOCKS
    fits_in_memory: ClassVar = False

    def write(self, tx: Transaction, hour_id: int, hour: ScoredHour | BlockedHour) -> None:
        if isinstance(hour, BlockedHour):
            packed = hour.blocks
        else:
            packed = pack_rows(self.grid.columns, hour.weather, hour.scores, hour.profiles)
        blocks.write(tx, hour_id, self.grid, packed)

    def read_layer(self, tx: Transaction, hour_id: int, name: str) -> Array | None:
        (found,) = blocks.read(tx, self.grid, [hour_id], [name], np.arange(self.grid.cells))
        return None if found is None else np.asarray(found[0])

    def read_cells(
        self, tx: Transaction, hour_ids: list[int], names: Sequence[str], cells: Array
    ) -> Array:
        values = missing(names[0], len(names), len(hour_ids), len(cells))
        for n, found in enumerate(blocks.read(tx, self.grid, hour_ids, names, cells)):
            if found is not None:
                values[n] = found
            elif len(hour_ids) > 1:  # an older hour lacks this layer, but the others may have it
                for at, hour_id in enumerate(hour_ids):
                    values[n, at] = self.read_cells(tx, [hour_id], [names[n]], cells)[0, 0]
        return values

    def read_scores(self, tx: Transaction, hour_ids: list[int], cell: int) -> Array:
        (scores,) = blocks.read(tx, self.grid, hour_ids, [ALL_SCORES], np.array([cell]))
        assert scores is not None
        return scores[:, 0].T

    def read_profiles(self, tx: Transaction, hour_id: int, depth: int, cells: Array) -> Array:
        (packed,) = blocks.read(tx, self.grid, [hour_id], [PROFILE], cells)
        assert packed is not None
        return packed
