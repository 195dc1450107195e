"""Vertical profiles, and runs of their levels, such as ducts and inversions."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.science.atmosphere.refractivity import refractivity_n

CEILING_M = 5000.0  # layers above this do not guide signals between stations on the ground


@dataclass(frozen=True)
class Profiles:
    """Columns of air, each array (level, column). A sounding is a single column.

    Heights are above ground and rise with the level; a short column ends in NaN.
    """

    height_m: Array
    pressure_hpa: Array
    temperature_c: Array
    vapour_hpa: Array
    u_m_s: Array
    v_m_s: Array

    @cached_property
    def refractivity_n(self) -> Array:
        return refractivity_n(self.pressure_hpa, self.temperature_c, self.vapour_hpa)

    def arrays(self) -> list[Array]:
        return [getattr(self, field.name) for field in fields(self)]

    def map(self, change: Callable[[Array], Array]) -> Self:
        return type(self)(*map(change, self.arrays()))

    def keeping(self, keep: Array) -> Self:
        """Only the marked levels, moved down to close the gaps."""
        if keep.all():
            return self
        depth = max(int(keep.sum(axis=0).max(initial=0)), 1)
        order = np.argsort(~keep, axis=0, kind="stable")[:depth]
        return self.map(lambda values: np.take_along_axis(np.where(keep, values, np.nan), order, 0))

    def below_ceiling(self) -> Self:
        keep = (self.height_m <= CEILING_M) & ~np.isnan(self.vapour_hpa + self.temperature_c)
        if keep.all() or not keep.any() or not (keep[:-1] >= keep[1:]).all():
            return self.keeping(keep)
        # The kept levels have no gaps to close. Every result depends on a height or a temperature,
        # so it is enough to blank those two.
        depth = int(keep.any(axis=1).sum())
        lower, keep = self.map(lambda values: values[:depth]), keep[:depth]
        return replace(
            lower,
            height_m=np.where(keep, lower.height_m, np.nan),
            temperature_c=np.where(keep, lower.temperature_c, np.nan),
        )


class Runs(NamedTuple):
    """Stretches of levels, in order of column and then of height."""

    column: Array
    base: Array
    top: Array

    def where(self, keep: Array) -> "Runs":
        return Runs(self.column[keep], self.base[keep], self.top[keep])

    def at_base(self, values: Array) -> Array:
        return np.asarray(values[self.base, self.column])

    def at_top(self, values: Array) -> Array:
        return np.asarray(values[self.top, self.column])

    def change(self, values: Array) -> Array:
        return np.asarray(self.at_top(values) - self.at_base(values))


def find_runs(marked_layers: Array) -> Runs:
    """Every unbroken run of marked layers, where layer k lies between levels k and k + 1."""
    layers, columns = marked_layers.shape
    padded = np.zeros((columns, layers + 2), bool)
    padded[:, 1:-1] = marked_layers.T
    column, level = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), layers + 1)
    return Runs(column[::2], level[::2], level[1::2])


def first_of_each(column: Array) -> Array:
    """Marks the first entry of each column in a sorted list of column numbers."""
    return np.asarray(np.diff(column, prepend=-1) != 0)


def interpolate(coordinate: Array, values: Array, target: Values) -> Array:
    """Each column's value where a rising coordinate reaches the target; NaN outside the column."""
    if len(coordinate) < 2:
        return np.full(coordinate.shape[1:], np.nan)
    upper = np.clip((coordinate < target).sum(axis=0), 1, len(coordinate) - 1)
    layer = Runs(np.arange(coordinate.shape[1]), upper - 1, upper)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = (target - layer.at_base(coordinate)) / layer.change(coordinate)
        found = layer.at_base(values) + share * layer.change(values)
    return np.where((share >= 0) & (share <= 1), found, np.nan)
