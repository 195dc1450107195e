"""A large grid's layers, as compressed blocks of 32 by 32 cells.

Whole arrays would make an hour of the world 220 MB, and a place or a path needs only a few blocks.
Worker processes pack the blocks, so this module must not import the slow-loading SQL libraries.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import zstandard

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.grid import CONUS, Grid
from microwaveprop.science.scoring.bands import BY_NAME
from microwaveprop.science.scoring.weights import Weights
from microwaveprop.science.weather.fields import STEPS_PER_UNIT
from microwaveprop.science.weather.hours import PROFILE, SCORE_PREFIX, Provenance, ScoredHour

SIDE = 32
AREA = SIDE * SIDE
ALL_SCORES = "scores"  # every band in one block, so that an outlook is one read for each hour
_NO_VALUE = -32768
_PROFILE_STEPS = 5  # profiles are kept this much coarser than in arrays: to 0.5 m and 0.05 N

Blocks = dict[str, list[bytes]]


@dataclass(frozen=True)
class BlockedHour:
    source: Provenance
    weights: Weights
    profile_depth: int
    blocks: Blocks  # by layer, in the order of block numbers

    def at(self, cells: Array) -> ScoredHour:
        """The weather and profiles of these cells alone."""
        numbers, block, offset = locate(self.source.grid, cells)
        found = {
            name: values_at(name, [blocks[n] for n in numbers], block, offset)
            for name, blocks in self.blocks.items()
            if name != ALL_SCORES and not name.startswith(SCORE_PREFIX)
        }
        profiles = found.pop(PROFILE)
        return ScoredHour(self.source, self.weights, found, {}, profiles)


class StripPacker:
    """Packs a strip of rows at a time, so that the whole hour is never in memory unpacked."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self.blocks: Blocks = {}

    def strips(self, about_cells: int) -> Iterator[slice]:
        """The cells of each strip, in the order in which they must be added."""
        row_of_blocks = SIDE * self._grid.columns
        length = row_of_blocks * max(about_cells // row_of_blocks, 1)
        return (slice(start, start + length) for start in range(0, self._grid.cells, length))

    def add(
        self, weather: Mapping[str, Array], scores: Mapping[str, Array], profiles: Array
    ) -> None:
        for name, packed in pack_rows(self._grid.columns, weather, scores, profiles).items():
            self.blocks.setdefault(name, []).extend(packed)


def is_blocked(grid: Grid) -> bool:
    return grid.cells > CONUS.cells


def blocks_across(grid: Grid) -> int:
    return -(-grid.columns // SIDE)


def locate(grid: Grid, cells: Array) -> tuple[Array, Array, Array]:
    """Where some cells are stored.

    Returns the numbers of the blocks that hold them, each cell's index into those numbers, and
    each cell's offset within its block.
    """
    cells = cells.astype(np.int32)  # 32-bit numbers are faster, and so is avoiding %
    row = cells // grid.columns
    column = cells - row * grid.columns
    number = row // SIDE * blocks_across(grid) + column // SIDE
    used = np.bincount(number) > 0
    offset = (row & SIDE - 1) * SIDE + (column & SIDE - 1)
    return np.flatnonzero(used), (np.cumsum(used, dtype=np.int32) - 1).take(number), offset


def as_kept(name: str, values: Array) -> Array:
    """A field as it will read back. Scores are computed from this, so that the two agree."""
    return _from_steps(name, _to_steps(name, values))


def pack_rows(
    columns: int, weather: Mapping[str, Array], scores: Mapping[str, Array], profiles: Array
) -> Blocks:
    """Pack a strip of whole rows. Every strip but the grid's last has a multiple of SIDE rows."""
    blocks = {name: pack_layer(name, values, columns) for name, values in weather.items()}
    by_band = _tiled(np.column_stack([scores[name] for name in BY_NAME]), columns)
    blocks |= {SCORE_PREFIX + name: _compressed(by_band[:, n]) for n, name in enumerate(BY_NAME)}
    coarse = (profiles.reshape(len(profiles), -1) / np.float32(_PROFILE_STEPS) + 0.5).astype("<i2")
    return blocks | {
        ALL_SCORES: _compressed(by_band),
        PROFILE: _compressed(_differences(_tiled(coarse, columns))),
    }


def pack_layer(name: str, values: Array, columns: int) -> list[bytes]:
    """Pack one weather field, or one band's score."""
    if name.startswith(SCORE_PREFIX):
        return _compressed(_tiled(values[:, None], columns))
    return _compressed(_differences(_tiled(_to_steps(name, values)[:, None], columns)))


def values_at(name: str, blocks: Sequence[bytes], block: Array, offset: Array) -> Array:
    """Unpack some cells. Each has one value, or every band's score, or a packed profile."""
    if not len(blocks):
        return np.empty(0)
    expand = zstandard.ZstdDecompressor().decompress
    octets = np.frombuffer(b"".join(map(expand, blocks)), np.uint8).reshape(len(blocks), -1, AREA)
    if name == ALL_SCORES:
        return np.asarray(octets[block, :, offset])
    if name.startswith(SCORE_PREFIX):
        return np.asarray(octets.take(block * AREA + offset))
    steps = _summed(octets)
    if name == PROFILE:
        return np.asarray(steps[block, :, offset].astype("<u2") * _PROFILE_STEPS).reshape(
            len(block), -1, 2
        )
    return _from_steps(name, steps.take(block * AREA + offset))


def _to_steps(name: str, values: Array) -> Array:
    steps = np.clip(np.rint(values * STEPS_PER_UNIT.get(name, 10)), _NO_VALUE + 1, -_NO_VALUE - 1)
    return np.asarray(np.nan_to_num(steps, nan=_NO_VALUE).astype("<i2"))


def _from_steps(name: str, steps: Array) -> Array:
    values = steps.astype(np.float32) / np.float32(STEPS_PER_UNIT.get(name, 10))
    return np.where(steps == _NO_VALUE, np.float32(np.nan), values)


def _tiled(values: Array, columns: int) -> Array:
    """From (cell, part) to (block, part, place). Blocks at the edges repeat their last cells."""
    rows, parts = len(values) // columns, values.shape[1]
    margins: Any = ((0, -rows % SIDE), (0, -columns % SIDE), (0, 0))
    whole = np.pad(values.reshape(rows, columns, parts), margins, mode="edge")
    squares = whole.reshape(len(whole) // SIDE, SIDE, -1, SIDE, parts).transpose(0, 2, 4, 1, 3)
    return squares.reshape(-1, parts, AREA)


def _differences(steps: Array) -> Array:
    """Each value's difference from the one before, in a form that compresses well.

    The sign moves to the lowest bit (zigzag coding), and all low bytes precede all high bytes.
    """
    change = np.diff(steps, prepend=np.int16(0))
    folded = ((change << 1) ^ (change >> 15)).view("<u2")
    return np.concatenate([folded.astype(np.uint8), (folded >> 8).astype(np.uint8)], axis=1)


def _summed(octets: Array) -> Array:
    """Undoes `_differences`."""
    low, high = np.split(octets, 2, axis=1)
    folded = high.astype("<u2")  # the rest is done in place, since new memory costs the most
    folded <<= 8
    folded |= low
    folded >>= 1
    change = folded.view("<i2")
    change ^= -(low & 1).view("i1")
    return np.asarray(np.cumsum(change, axis=-1, out=change))


def _compressed(blocks: Array) -> list[bytes]:
    compress = zstandard.ZstdCompressor(level=1).compress
    # The compressor's result holds as much memory as the uncompressed block, so it is copied.
    return [memoryview(compress(block.tobytes())).tobytes() for block in blocks]
