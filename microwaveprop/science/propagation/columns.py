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
        return np.asarray(
            self._at_ends(np.cumsum(values, axis=-1)) / self.ends.astype(values.dtype)
        )

    def total(self, per_km: Array) -> Array:
        return np.asarray(self._at_ends(np.cumsum(per_km, axis=-1)) * self.width_km)

    def total_between(self, per_km: Array, from_km: Array, to_km: Array) -> Array:
        """The integral over part of the way. The limits are by (line, end), or by end."""
        lines = from_km.shape[:-1]
        first = per_km.shape[-1] * np.arange(math.prod(lines)).reshape(*lines, 1)
        flat_shape = (*per_km.shape[: -from_km.ndim], -1)
        values = per_km.reshape(flat_shape)
        sums = np.cumsum(per_km, axis=-1).reshape(flat_shape)

        def up_to(km: Array) -> Array:
            place = km / self.width_km
            column = np.minimum(np.floor(place), per_km.shape[-1] - 1)
            at = first + column.astype(int)
            return np.asarray(
                sums.take(at, axis=-1) - (column + 1 - place) * values.take(at, axis=-1)
            )

        return np.asarray((up_to(to_km) - up_to(from_km)) * self.width_km)

    def near_ends(self, values: Array, within_km: float) -> tuple[Array, Array]:
        return self.first_mean(values, within_km), self.last_mean(values, within_km)

    def first_mean(self, values: Array, within_km: float) -> Array:
        counts = self._counts(within_km)
        running = np.cumsum(values[..., : counts[-1]], axis=-1)
        return np.asarray(running[..., counts - 1] / counts.astype(values.dtype))

    def last_mean(self, values: Array, within_km: float) -> Array:
        counts, sums = self._counts(within_km), values.copy()
        for back in range(1, counts[-1]):
            sums[..., back:] += values[..., :-back]
        return np.asarray(self._at_ends(sums) / counts.astype(values.dtype))

    def up_to(self, km: float) -> "Columns":
        """With only the ends up to the first that is this far away."""
        return Columns(self.width_km, self.ends[: np.searchsorted(self.ends_km, km) + 1])

    def _counts(self, within_km: float) -> Array:
        return np.asarray(np.minimum(max(round(within_km / self.width_km), 1), self.ends))

    def _at_ends(self, by_column: Array) -> Array:
        return by_column if len(self.ends) == by_column.shape[-1] else by_column[..., self.ends - 1]
