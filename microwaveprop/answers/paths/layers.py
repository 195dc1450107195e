"""What the layers along a line add to a signal. Paths, reach maps and watches all ask here."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from microwaveprop.answers.paths.medium import Columns
from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.profile import find_runs
from microwaveprop.science.atmosphere.refractivity import CURVATURE_N_KM
from microwaveprop.science.propagation import guided
from microwaveprop.science.propagation.course import Course, Launch
from microwaveprop.science.propagation.guided import Layers, Mesh, Scene
from microwaveprop.science.propagation.medium import medium_of
from microwaveprop.science.propagation.variants import VARIANTS

# A layer counts when N falls through it by this much more than a brisk but ordinary gradient
# gives. At the ground, where the antennas are, a quarter as much matters.
_BRISK_N_KM, _LEAST_FALL_N = 65, 2.0
_HIGHEST_LAYER_M = 3300
_SEA_AIR_M = 20  # lower levels over the sea show the evaporation duct, which is added by itself
_CLEAR_WITHIN_DB = 3  # of free space; on such a path layers only make fading
_SHALLOW_FROM_GHZ = 2
_POINTS_AT_ONCE, _THREADS = 3200, 2  # a batch should fit the processor's cache


class Carried(NamedTuple):
    power: Array  # (variant, distance), over free space
    thin: Array  # by distance: whether most of it runs in the lowest few tens of metres


class Line(NamedTuple):
    """What stays the same from hour to hour."""

    course: Course
    source: Launch
    receivers_m: Array
    receiver_mast_m: float


def scene_of(line: Line, columns: Columns, delta_n: float) -> Scene:
    """`delta_n` is the even fall of N a kilometre that the terrain's model has allowed for."""
    at_sea = ~np.isnan(columns.evaporation_m)
    height_m = np.where(at_sea & (columns.height_m < _SEA_AIR_M), np.nan, columns.height_m)
    return Scene(
        line.course,
        medium_of(columns.km, columns.ground_m, height_m, columns.refractivity_n, columns.isobaric),
        np.nan_to_num(columns.evaporation_m),
        np.nan_to_num(columns.wind_m_s),
        (CURVATURE_N_KM - delta_n) / 1000,
        _find_layers(height_m, columns),
        line.source,
        line.receivers_m,
        line.receiver_mast_m,
    )


def _find_layers(height_m: Array, columns: Columns) -> Layers:
    flattened = columns.refractivity_n + _BRISK_N_KM / 1000 * height_m
    runs = find_runs(flattened[1:] < flattened[:-1])
    runs = runs.where(
        (-runs.change(flattened) >= np.minimum(_LEAST_FALL_N, 0.5 + runs.at_base(height_m) / 50))
        & (runs.at_base(height_m) < _HIGHEST_LAYER_M)
        & ~np.isnan(columns.ground_m[runs.column])
    )
    top_m = runs.at_top(height_m) + columns.ground_m[runs.column]
    return Layers(runs.at_base(height_m), columns.km[runs.column], top_m)


def carry(scenes: Sequence[Scene], frequency_ghz: float, km: Array) -> list[Carried]:
    """Ordinary air is not solved, and carries nothing."""
    deep = _solved(scenes, guided.deep_mesh(frequency_ghz), frequency_ghz, km)
    thin = _solved(scenes, guided.shallow_mesh(frequency_ghz), frequency_ghz, km)
    shielded = np.array([10 ** (-scene.source.shielding_db / 10) for scene in scenes])
    # Both meshes see a low duct, so their powers are not added.
    power = np.maximum(deep, thin) * shielded[:, None, None]
    return list(map(Carried, power, np.median(thin, 1) > np.median(deep, 1)))


def _is_worth_solving(scene: Scene, mesh: Mesh, frequency_ghz: float) -> bool:
    bases_m = scene.layers.base_m
    if not mesh.shallow:
        return len(bases_m) > 0
    if frequency_ghz < _SHALLOW_FROM_GHZ or scene.source.mast_m > guided.SHALLOW_M:
        return False
    return bool(scene.evaporation_m.any() or (bases_m < guided.SHALLOW_M / 3).any())


def _solved(scenes: Sequence[Scene], mesh: Mesh, frequency_ghz: float, km: Array) -> Array:
    wanted = [n for n, scene in enumerate(scenes) if _is_worth_solving(scene, mesh, frequency_ghz)]
    size = min(_POINTS_AT_ONCE // mesh.points, math.ceil(len(wanted) / _THREADS) or 1)
    batches = [wanted[at : at + size] for at in range(0, len(wanted), size)]
    power = np.zeros((len(scenes), len(VARIANTS), len(km)))

    def solve(batch: list[int]) -> None:
        power[batch] = guided.carried_power([scenes[n] for n in batch], mesh, frequency_ghz, km)

    with ThreadPoolExecutor(_THREADS) as pool:
        list(pool.map(solve, batches))
    return power


def gains_db(power: Array, excess_db: Array | float) -> Array:
    """The low, median and high gain over a signal that is `excess_db` under free space.

    The first axis of `power` is the variants.
    """
    power = np.where(excess_db < _CLEAR_WITHIN_DB, 0, power)
    gains = np.sort(10 * np.log10(1 + power * 10 ** (excess_db / 10)), axis=0)
    return np.array([gains[0], gains[1:-1].mean(axis=0), gains[-1]])
