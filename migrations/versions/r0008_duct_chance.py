"""The scorecard keeps each column's signs of a duct, and what each sounding's ducts carry.

The formulas are frozen copies of the package's as released, so that this revision always fills in
the same figures. Do not correct them, and do not share them.
"""

from itertools import groupby
from typing import Any, TypeAlias

import numpy as np
import sqlalchemy as sa
from alembic import op
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

revision = "0008"
down_revision = "0007"

Array: TypeAlias = NDArray[Any]

_ZERO_CELSIUS_K = 273.15
_GRAVITY_M_S2 = 9.80665
_DRY_AIR_J_KG_K = 287.05
_CURVATURE_N_KM = 157.0
_HIGHEST_DUCT_M = 3000.0

# How a profile is packed.
_STEPS = np.array([0.1, 0.01], np.float32)  # metres, N units
_NO_LEVEL = 0xFFFF

# The signs of a duct.
_SIGNS = ("layer_fall_n", "fall_100m_n", "deficit_m_units")
_ORDINARY_N_PER_M = 0.06
_WINDOW_M = 100.0

# Which levels of a sounding can be used.
_POSSIBLE = np.array([(1, -500, -120, -150), (1100, 60_000, 60, 45)])
_LEAST_STEP_M = 10
_SUPERSATURATED_K = 2
_MISFIT_M, _MISFIT_SHARE = 60, 0.05
_SPIKE_K, _SPIKE_K_PER_M = 10, 0.01
_AT_GROUND_M = 50
_WIDEST_HOLE_M, _WIDEST_STEP_M = 400, 2000  # with a level lost in it, and without
_LEAST_LEVELS = 10  # below 3 km
_CARRYING_STRENGTH = 5.0  # M units

_COLUMNS = sa.text("""
    SELECT station, time, lead_h, profile FROM model_columns
    WHERE length(profile) > 0 ORDER BY length(profile)
""")
_SET_SIGNS = sa.text("""
    UPDATE model_columns m SET (layer_fall_n, fall_100m_n, deficit_m_units) =
        (nullif(s.layer, 'NaN'), nullif(s.fall, 'NaN'), nullif(s.deficit, 'NaN'))
    FROM unnest(
        CAST(:station AS text[]), CAST(:time AS timestamptz[]), CAST(:lead_h AS int[]),
        CAST(:layer_fall_n AS float8[]), CAST(:fall_100m_n AS float8[]),
        CAST(:deficit_m_units AS float8[])
    ) s (station, time, lead_h, layer, fall, deficit)
    WHERE (m.station, m.time, m.lead_h) = (s.station, s.time, s.lead_h)
""")
_SOUNDINGS = sa.text("SELECT station, time, levels FROM soundings WHERE levels IS NOT NULL")
_SET_WAVE = sa.text(
    "UPDATE soundings SET longest_wave_m = :wave_m WHERE station = :station AND time = :time"
)


def upgrade() -> None:
    op.execute("""
        ALTER TABLE soundings ADD longest_wave_m double precision;
        ALTER TABLE model_columns ADD layer_fall_n double precision,
            ADD fall_100m_n double precision, ADD deficit_m_units double precision;
    """)
    _fill_columns(op.get_bind())
    _fill_soundings(op.get_bind())


def _fill_columns(tx: sa.Connection) -> None:
    for _, rows in groupby(tx.execute(_COLUMNS).all(), lambda row: len(row.profile)):
        station, time, lead_h, profiles = map(list, zip(*rows, strict=True))
        packed = np.frombuffer(b"".join(profiles), "<u2").reshape(len(profiles), -1, 2)
        signs = _duct_signs(*_unpack_profiles(packed))
        figures = {name: values.round(2).tolist() for name, values in signs.items()}
        tx.execute(_SET_SIGNS, {"station": station, "time": time, "lead_h": lead_h, **figures})


def _fill_soundings(tx: sa.Connection) -> None:
    for station, time, levels in tx.execute(_SOUNDINGS).all():
        wave_m = _longest_wave_m(np.array(levels, float).reshape(-1, 6))
        tx.execute(_SET_WAVE, {"wave_m": wave_m, "station": station, "time": time})


def _unpack_profiles(packed: Array) -> tuple[Array, Array]:
    """Heights above ground and refractivity, each (level, cell)."""
    values = np.where((packed == _NO_LEVEL).any(-1, keepdims=True), np.nan, packed * _STEPS)
    return values[..., 0].T.astype(float), values[..., 1].T.astype(float)


def _modified_refractivity(refractivity_n: Array, height_m: Array) -> Array:
    """M = N + 157·h with h in km (ITU-R P.453-14)."""
    return np.asarray(refractivity_n + _CURVATURE_N_KM / 1000 * height_m)


def _duct_signs(height_m: Array, refractivity_n: Array) -> dict[str, Array]:
    """For each column: the largest fall of N in a layer and in 100 m, and the largest of M."""
    return dict(zip(_SIGNS, _signs(height_m, refractivity_n), strict=True))


def _signs(height_m: Array, refractivity_n: Array) -> list[Array]:
    depth_m = height_m[1:] - height_m[:-1]
    fall_n = refractivity_n[:-1] - refractivity_n[1:]
    counted = (depth_m > 0) & (height_m[:-1] + depth_m / 2 < _HIGHEST_DUCT_M) & ~np.isnan(fall_n)
    # A layer that does not count has no depth and no fall, and so adds nothing to any sign.
    depth_m = np.where(counted, depth_m, 0)
    fall_n = np.where(counted, fall_n, 0)
    signs = [
        (fall_n - _ORDINARY_N_PER_M * depth_m).max(axis=0, initial=0),
        _largest_window_fall_n(depth_m, fall_n),
        _largest_deficit(-_modified_refractivity(-fall_n, depth_m)),
    ]
    known = counted.any(axis=0)
    return [np.where(known, sign, np.nan) for sign in signs]


def _largest_window_fall_n(depth_m: Array, fall_n: Array) -> Array:
    """N is linear between levels, so the steepest window begins or ends at one."""
    slope = fall_n / np.maximum(depth_m, 1e-3)
    largest = (slope * np.minimum(depth_m, _WINDOW_M)).max(axis=0, initial=0)
    thin = ((depth_m > 0) & (depth_m < _WINDOW_M)).any(axis=1)
    for first in np.flatnonzero(thin):
        for layers in (range(first, len(depth_m)), range(first, -1, -1)):
            left_m, total = np.full_like(largest, _WINDOW_M), np.zeros_like(largest)
            for layer in layers:
                taken_m = np.minimum(left_m, depth_m[layer])
                total += slope[layer] * taken_m
                np.maximum(largest, total, out=largest)
                left_m -= taken_m
                if not left_m.any():
                    break
    return np.asarray(largest)


def _largest_deficit(fall_m_units: Array) -> Array:
    """How far M comes to lie under its highest value at any lower level."""
    deficit = np.zeros(fall_m_units.shape[1], fall_m_units.dtype)
    largest = deficit.copy()
    for fall in fall_m_units:
        deficit = np.maximum(deficit + fall, 0)
        np.maximum(largest, deficit, out=largest)
    return largest


def _longest_wave_m(levels: Array) -> float | None:
    """What a sounding's ducts carry: 0 without one, and None if it is too coarse or holed."""
    if (screened := _screen(levels)) is None:
        return None
    pressure_hpa, height_m, temperature_c, dewpoint_c = screened.T[:4]
    if not _LEAST_LEVELS <= (height_m < _HIGHEST_DUCT_M).sum() < len(height_m):
        return None
    # Bolton (1980), equation 10, and then the two-term form of N in ITU-R P.453-14.
    saturation_hpa = 6.112 * np.exp(17.67 * dewpoint_c / (dewpoint_c + 243.5))
    vapour_hpa = np.minimum(saturation_hpa, pressure_hpa / 2)
    kelvin = temperature_c + _ZERO_CELSIUS_K
    refractivity_n = (77.6 * pressure_hpa + 3.73e5 * vapour_hpa / kelvin) / kelvin
    modified = _modified_refractivity(refractivity_n, height_m)
    falls = np.append(modified[1:] < modified[:-1], False)
    tops = np.flatnonzero(falls[:-1] & ~falls[1:]) + 1
    wavelengths_m = [
        _longest_trapped_m(height_m[: top + 1], modified[: top + 1])
        for top in tops[height_m[tops] < _HIGHEST_DUCT_M]
    ]
    return round(max(wavelengths_m, default=0.0), 4)


def _longest_trapped_m(height_m: Array, modified: Array) -> float:
    """The WKB condition of Kerr (1951), for the duct whose top is the last level."""
    excess = modified - modified[-1]
    beneath = np.flatnonzero(excess[:-1] <= 0)
    if len(beneath):
        height_m, excess = height_m[beneath[-1] :].copy(), excess[beneath[-1] :]
        height_m[0] = np.interp(0, excess[:2], height_m[:2])
    if excess.max() < _CARRYING_STRENGTH:
        return 0.0
    # The mean of the root over a layer in which M is linear.
    root = np.sqrt(2e-6 * np.maximum(excess, 0))
    lower, upper = root[:-1], root[1:]
    mean_root = 2 / 3 * (lower**2 + lower * upper + upper**2) / (lower + upper)
    return float((4 if len(beneath) else 8 / 3) * mean_root @ np.diff(height_m))


def _screen(sounding: Array) -> Array | None:
    """The usable levels, with heights above ground. None if they leave a hole below 3 km."""
    given = sounding[~np.isnan(sounding[:, 2:4]).all(axis=1)]
    order = np.argsort(-given[:, 0], kind="stable")
    levels = given[order]
    is_lost, is_placed = _faults(levels[:, :4])
    kept: list[int] = []
    for at, level_m in enumerate(levels[:, 1].tolist()):
        if is_lost[at]:
            continue
        rise_m = level_m - levels[kept[-1], 1] if kept else np.inf
        if rise_m >= _LEAST_STEP_M:
            kept.append(at)
        elif rise_m < -_MISFIT_M:
            is_lost[at] = True
    if len(kept) < 2:
        return None
    ground_m = _ground_m(levels, is_placed, order[0] in (0, len(order) - 1))
    pressure_leads = levels[kept[0], 0] <= given[0, 0] <= _POSSIBLE[1, 0]
    if order[kept[0]] == 1 and given[0, 1] >= _POSSIBLE[0, 1] and not pressure_leads:
        ground_m = min(ground_m, float(given[0, 1]))  # the first row lost only its pressure
    # Either a lost level's pressure or its height may be the wrong one, so both mark a hole.
    by_pressure = np.searchsorted(kept, np.flatnonzero(is_lost))
    by_height = np.searchsorted(levels[kept, 1], levels[is_lost, 1])
    usable: Array = levels[kept]
    usable[:, 1] -= ground_m
    return None if _has_hole(usable[:, 1], np.union1d(by_pressure, by_height)) else usable


def _faults(values: Array) -> tuple[Array, Array]:
    """Which levels cannot be used, and which levels' heights can be trusted."""
    possible = (values >= _POSSIBLE[0]) & (values <= _POSSIBLE[1])
    is_lost = ~possible.all(axis=1) | (values[:, 3] > values[:, 2] + _SUPERSATURATED_K)
    is_placed = possible[:, :2].all(axis=1)
    checked = np.flatnonzero(possible[:, :3].all(axis=1))
    if len(checked) > 3:
        misfits = checked[_misfits(values[checked])]
        is_lost[misfits] = True
        is_placed[misfits] = False
        is_lost[checked[1:-1][_spikes(values[checked])]] = True
    return is_lost, is_placed


def _depths_m(pressure_hpa: Array, temperature_c: Array) -> Array:
    """Of each layer, by the hypsometric equation (Wallace and Hobbs 2006, 3.29) for dry air."""
    mean_k = (temperature_c[1:] + temperature_c[:-1]) / 2 + _ZERO_CELSIUS_K
    return np.asarray(-_DRY_AIR_J_KG_K / _GRAVITY_M_S2 * mean_k * np.diff(np.log(pressure_hpa)))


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
    """The lowest measured level, even if incomplete. Its pressure stands in for a lost height."""
    first = int(np.argmax(is_placed))
    pressure_hpa, temperature_c = levels[[0, first], 0], levels[[first, first], 2]
    depth_m = 0.0
    if first and lowest_ends_the_file and pressure_hpa[0] <= _POSSIBLE[1, 0]:
        depth_m = round(float(np.nan_to_num(_depths_m(pressure_hpa, temperature_c)[0])))
    return float(levels[first, 1]) - depth_m


def _has_hole(height_m: Array, lost_below: Array) -> bool:
    has_lost = np.isin(np.arange(1, len(height_m)), lost_below)
    steps_m = np.diff(np.minimum(height_m, _HIGHEST_DUCT_M))
    is_hole = steps_m > np.where(has_lost, _WIDEST_HOLE_M, _WIDEST_STEP_M)
    return bool(height_m[0] > _AT_GROUND_M or is_hole.any())
