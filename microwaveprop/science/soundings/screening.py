"""Which levels of a sounding can be used, and which air they leave unseen."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import DRY_AIR_J_KG_K, GRAVITY_M_S2, ZERO_CELSIUS_K
from microwaveprop.science.atmosphere.duct_signs import HIGHEST_DUCT_M
from microwaveprop.science.atmosphere.profile import CEILING_M
from microwaveprop.science.weather.observed import Sounding

_NAMES = ("pressure", "height", "temperature", "dewpoint")
_POSSIBLE = np.array([(1, -500, -120, -150), (1100, 60_000, 60, 45)])
_LEAST_STEP_M = 10  # over a smaller step, rounding alone makes a false gradient
_SUPERSATURATED_K = 2
# A height may miss its hypsometric value by this many metres, plus this share of the distance to
# the farther neighbouring level.
_MISFIT_M, _MISFIT_SHARE = 60, 0.05
_SPIKE_K, _SPIKE_K_PER_M = 10, 0.01
_AT_GROUND_M = 50  # a model's column begins within this
# The largest gap between levels that still counts as seen: where a level was left out, and where
# none was.
_WIDEST_HOLE_M, _WIDEST_STEP_M = 400, 2000
_CEILING_HPA = 450
_MOST_NAMED = 5


class Screened(NamedTuple):
    levels: Array  # the complete ones, from the lowest
    ground_m: float
    unseen_m: list[tuple[float, float]]  # above ground, and below the ceiling
    notes: list[str]

    @property
    def starts_at_ground(self) -> bool:
        return bool(self.levels[0, 1] - self.ground_m <= _AT_GROUND_M)

    @property
    def rules_out_ducts(self) -> bool:
        """Whether finding no duct means that there was none."""
        return all(base_m >= HIGHEST_DUCT_M for base_m, _ in self.unseen_m)


def screen(sounding: Sounding) -> Screened | None:
    """Pick out a sounding's usable levels. None if fewer than two are complete."""
    # A level with neither temperature nor dewpoint is a wind-only level, or lies below ground.
    given = sounding.levels[~np.isnan(sounding.levels[:, 2:4]).all(axis=1)]
    order = np.argsort(-given[:, 0], kind="stable")
    levels = given[order]
    faults, is_placed = _faults(levels)
    kept: list[int] = []
    for at, level_m in enumerate(levels[:, 1].tolist()):
        if at in faults:
            continue
        rise_m = level_m - levels[kept[-1], 1] if kept else np.inf
        if rise_m >= _LEAST_STEP_M:
            kept.append(at)
        elif rise_m < -_MISFIT_M:
            faults[at] = "it lies lower than the level before"
    if len(kept) < 2:
        return None
    ground_m = _ground_m(levels, is_placed, order[0] in (0, len(order) - 1))
    pressure_leads = levels[kept[0], 0] <= given[0, 0] <= _POSSIBLE[1, 0]
    if order[kept[0]] == 1 and given[0, 1] >= _POSSIBLE[0, 1] and not pressure_leads:
        ground_m = min(ground_m, float(given[0, 1]))  # the first row lost only its pressure
    # A model's column begins above the ground, and its file gives the ground's elevation
    # separately.
    if sounding.site and sounding.site.elevation_m is not None:
        ground_m = min(ground_m, sounding.site.elevation_m)
    height_m = levels[kept, 1] - ground_m
    # We cannot tell whether a rejected level's pressure or its height was wrong, so mark a hole at
    # both.
    by_pressure = np.searchsorted(kept, list(faults))
    by_height = np.searchsorted(levels[kept, 1], levels[list(faults), 1])
    unseen_m, notes = _unseen(height_m, np.union1d(by_pressure, by_height))
    if height_m[-1] < CEILING_M:
        unseen_m.append((float(height_m[-1]), CEILING_M))
        notes.append(
            f"The profile ends {height_m[-1]:,.0f} m above ground "
            f"({levels[kept[-1], 1]:,.0f} m above sea level)."
        )
    return Screened(levels[kept], ground_m, unseen_m, _named(levels, faults, ground_m) + notes)


def _faults(levels: Array) -> tuple[dict[int, str], Array]:
    """The reason for rejecting each bad level, and a mask of the levels with trusted heights."""
    values, faults = levels[:, :4], dict[int, str]()

    def mark(places: Array, reason: str) -> None:
        for at in places.tolist():
            faults.setdefault(at, reason)

    possible = (values >= _POSSIBLE[0]) & (values <= _POSSIBLE[1])
    for column, name in enumerate(_NAMES):
        missing = np.isnan(values[:, column])
        mark(np.flatnonzero(~possible[:, column] & ~missing), f"its {name} is impossible")
        mark(np.flatnonzero(missing), f"it has no {name}")
    too_wet = values[:, 3] > values[:, 2] + _SUPERSATURATED_K
    mark(np.flatnonzero(too_wet), "its dewpoint is above its temperature")
    is_placed = possible[:, :2].all(axis=1)
    checked = np.flatnonzero(possible[:, :3].all(axis=1))
    if len(checked) > 3:
        misfits = checked[_misfits(values[checked])]
        mark(misfits, "its height does not fit its pressure")
        is_placed[misfits] = False
        mark(checked[1:-1][_spikes(values[checked])], "its temperature is far from its neighbours'")
    return faults, is_placed


def _depths_m(pressure_hpa: Array, temperature_c: Array) -> Array:
    """Each layer's depth, by the hypsometric equation for dry air (Wallace and Hobbs 2006, 3.29)."""
    mean_k = (temperature_c[1:] + temperature_c[:-1]) / 2 + ZERO_CELSIUS_K
    return np.asarray(-DRY_AIR_J_KG_K / GRAVITY_M_S2 * mean_k * np.diff(np.log(pressure_hpa)))


def _misfits(values: Array) -> Array:
    """Levels whose height departs from what the pressure gives, where their neighbours' do not."""
    depths_m = _depths_m(values[:, 0], values[:, 2])
    offset_m = values[:, 1] - np.concatenate([[0], np.cumsum(depths_m)])
    windows = sliding_window_view(offset_m, min(5, len(offset_m)))
    centred = np.clip(np.arange(len(offset_m)) - 2, 0, len(windows) - 1)
    usual_m = np.median(windows, axis=1)[centred]
    around_m = np.pad(depths_m, 1)
    allowed_m = _MISFIT_M + _MISFIT_SHARE * np.maximum(around_m[:-1], around_m[1:])
    return np.asarray(abs(offset_m - usual_m) > allowed_m)


def _spikes(values: Array) -> Array:
    """Inner levels that are far warmer, or far colder, than both of their neighbours."""
    change_k = np.diff(values[:, 2])
    is_sharp = abs(change_k) > _SPIKE_K + _SPIKE_K_PER_M * _depths_m(values[:, 0], values[:, 2])
    return np.asarray(is_sharp[:-1] & is_sharp[1:] & (change_k[:-1] * change_k[1:] < 0))


def _ground_m(levels: Array, is_placed: Array, lowest_ends_the_file: bool) -> float:
    """The ground's elevation: that of the lowest measured level, even if it is incomplete.

    If that level has no usable height, the height is worked out from its pressure.
    """
    first = int(np.argmax(is_placed))
    pressure_hpa, temperature_c = levels[[0, first], 0], levels[[first, first], 2]
    depth_m = 0.0
    if first and lowest_ends_the_file and pressure_hpa[0] <= _POSSIBLE[1, 0]:
        depth_m = round(float(np.nan_to_num(_depths_m(pressure_hpa, temperature_c)[0])))
    return float(levels[first, 1]) - depth_m


def _unseen(height_m: Array, lost_below: Array) -> tuple[list[tuple[float, float]], list[str]]:
    spans, notes = [], []
    if height_m[0] > _AT_GROUND_M:
        spans.append((0.0, float(height_m[0])))
        notes.append(f"The profile begins {height_m[0]:,.0f} m above ground.")
    has_lost = np.isin(np.arange(1, len(height_m)), lost_below)
    steps_m = np.diff(np.minimum(height_m, HIGHEST_DUCT_M))
    is_hole = steps_m > np.where(has_lost, _WIDEST_HOLE_M, _WIDEST_STEP_M)
    for at in np.flatnonzero(is_hole):
        base_m, top_m = height_m[at : at + 2].tolist()
        spans.append((base_m, top_m))
        notes.append(f"The profile has a hole from {base_m:,.0f} to {top_m:,.0f} m above ground.")
    return spans, notes


def _named(levels: Array, faults: dict[int, str], ground_m: float) -> list[str]:
    """Notes on the rejected levels that were low enough to have held a duct."""
    maybe_low = (levels[:, 1] <= ground_m + CEILING_M) | ~(levels[:, 0] < _CEILING_HPA)
    lost = [at for at in sorted(faults) if maybe_low[at]]
    notes = [
        f"The level at {_where(levels[at])} is left out: {faults[at]}." for at in lost[:_MOST_NAMED]
    ]
    if len(lost) > _MOST_NAMED:
        notes.append(f"Levels left out besides these: {len(lost) - _MOST_NAMED:,}.")
    return notes


def _where(level: Array) -> str:
    known = zip(level[:2], ("hPa", "m"), strict=True)
    parts = [f"{value:,g} {unit}" for value, unit in known if not np.isnan(value)]
    return " and ".join(parts) or "an unknown height"
