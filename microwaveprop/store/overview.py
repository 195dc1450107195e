"""A second copy of the cells that appear in the map's single tile of the whole world.

They are a sixteenth of the grid, but without this copy nearly every block would have to be read.
"""

from functools import lru_cache

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.grid import Grid
from microwaveprop.base.geo.mercator import pixel_centres
from microwaveprop.science.atmosphere.duct_signs import SIGNS
from microwaveprop.science.weather.hours import SCORE_PREFIX
from microwaveprop.store.packed_blocks import AREA, Blocks, locate, pack_layer, values_at

PREFIX = "overview_"  # the copy of a layer has this before its name
_LEAST_CELLS = 300 * AREA  # a smaller grid is read fast enough
_LEAST_WANTED = 10 * AREA  # fewer cells are read fast enough from the full layer
# The fields that maps show. Any other is read from the full layer.
_FIELDS = (
    *SIGNS,
    "min_gradient_n_km",
    "duct_count",
    "duct_strength",
    "duct_base_m",
    "best_duct_freq_ghz",
    "evaporation_duct_m",
    "rain_mm_h",
)


def pack_overview(grid: Grid, layers: Blocks) -> Blocks:
    if grid.cells < _LEAST_CELLS:
        return {}
    overview, cells, _ = _layout(grid)
    numbers, block, offset = locate(grid, cells)
    return {
        PREFIX + name: pack_layer(
            name, values_at(name, [blocks[n] for n in numbers], block, offset), overview.columns
        )
        for name, blocks in layers.items()
        if name in _FIELDS or name.startswith(SCORE_PREFIX)
    }


def in_overview(grid: Grid, cells: Array) -> tuple[Grid, Array] | None:
    """The overview's shape and these cells' numbers in it, if it holds them all."""
    if grid.cells < _LEAST_CELLS or len(cells) < _LEAST_WANTED:
        return None
    overview, _, numbers = _layout(grid)
    found = numbers.take(cells)
    return (overview, found) if found.min() >= 0 else None


@lru_cache(2)
def _layout(grid: Grid) -> tuple[Grid, Array, Array]:
    """A grid of the overview's shape, the cells that it holds, and each cell's place in it."""
    lats, lons = pixel_centres(0, 0, 0)
    shown = grid.cells_at(lats[:, None], lons)
    cells = np.unique(shown[shown >= 0])
    rows = len(np.unique(cells // grid.columns))
    numbers = np.full(grid.cells, -1, np.int32)
    numbers[cells] = np.arange(len(cells))
    return Grid("overview", 0, 0, 1, rows, len(cells) // rows), cells, numbers
