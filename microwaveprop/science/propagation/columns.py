"""Equal stretches of a line, and running sums over them.

One running sum serves every end along a radial. Each sum here treats the two ends alike, which is
why the engine gives the same loss both ways.
"""

import math
from dataclasses import dataclass

import numpy as np

from microwaveprop.base.arrays import Array

COLUMN_KM = 10  # about one cell of the finest grid
_FEWEST = 8


@dataclass(frozen=True, eq=False)
class Columns:
    """Values come by (..., column), and results go by (..., end)."""

    width_km: float
    ends: Array  # how many columns lie before each end

    @classmethod
    def of_path(cls, km: float) -> "Columns":
        count = max(round(km / COLUMN_KM), _FEWEST)
        return cls(km / count, np.array([count]))

    @classmethod
    def of_radial(cls, width_km: float, count: int) -> "Columns":
        """With an end after every column."""
        return cls(width_km, np.arange(1, count + 1))

    @property
    def edges_km(self) -> Array:
        return np.asarray(self.width_km * np.arange(self.ends[-1] + 1))

    @property
    def middles_km(self) -> Array:
        return np.asarray(self.edges_km[1:] - self.width_km / 2)

    @property
    def ends_km(self) -> Array:
        return np.asarray(self.width_km * self.ends)

    def mean(self, values: Array) -> Array:
        return np.asarray(_running(values)[..., self.ends] / self.ends.astype(values.dtype))

    def total(self, per_km: Array) -> Array:
        return np.asarray(_running(per_km)[..., self.ends] * self.width_km)

    def total_between(self, per_km: Array, from_km: Array, to_km: Array) -> Array:
        """The integral over part of the way. The limits are by (line, end), or by end."""
        lines = from_km.shape[:-1]
        first = per_km.shape[-1] * np.arange(math.prod(lines)).reshape(*lines, 1)
        flat_shape = (*per_km.shape[: -from_km.ndim], -1)
        values, before = per_km.reshape(flat_shape), _running(per_km)[..., :-1].reshape(flat_shape)

        def up_to(km: Array) -> Array:
            place = km / self.width_km
            column = np.minimum(np.floor(place), per_km.shape[-1] - 1)
            at = first + column.astype(int)
            return np.asarray(
                before.take(at, axis=-1) + (place - column) * values.take(at, axis=-1)
            )

        return np.asarray((up_to(to_km) - up_to(from_km)) * self.width_km)

    def near_ends(self, values: Array, within_km: float) -> tuple[Array, Array]:
        """The means over the first and over the last `within_km`."""
        count = np.minimum(max(round(within_km / self.width_km), 1), self.ends)
        running, share = _running(values), (1 / count).astype(values.dtype)
        last = running[..., self.ends] - running[..., self.ends - count]
        return running[..., count] * share, last * share


def _running(values: Array) -> Array:
    running = np.zeros((*values.shape[:-1], values.shape[-1] + 1), values.dtype)
    np.cumsum(values, axis=-1, out=running[..., 1:])
    return running
