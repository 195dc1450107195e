"""A long path on a flat earth: the ground, the layers and the two antennas.

On the curved earth, the bulge of such a path dwarfs everything that matters to it.
"""

import numpy as np
from matplotlib.axes import Axes

from microwaveprop.answers.paths.replies import PathResult
from microwaveprop.base.arrays import Array
from microwaveprop.base.quantities import Units
from microwaveprop.present.style import figures
from microwaveprop.science.propagation.diffraction import sight_slope

_SHORT_KM = 100  # up to here the curved profile still shows which hill is in the way
_LEAST_DEPTH_M = 300
_DUCT_COLOURS = {"elevated duct": figures.COOL, "evaporation duct": figures.WARNING}


def is_beyond_horizon(result: PathResult) -> bool:
    """Whether the path is long, and the earth's curve alone would block it."""
    lowest_m = min(point.ground_m for point in result.profile)
    blocked = any(lowest_m + point.bulge_m > point.line_m for point in result.profile)
    return blocked and result.distance_km > _SHORT_KM


def draw_cross_section(axes: Axes, result: PathResult, ground_colour: str, units: Units) -> None:
    km, ground_m = np.array([(p.distance_km, p.ground_m + p.addend_m) for p in result.profile]).T
    tops_m = [end.elevation_m + end.height_m for end in (result.a, result.b)]
    highest_m = max(ground_m.max(), *tops_m, *(duct.top_m for duct in result.ducts))
    depth_m = max(highest_m - ground_m.min(), _LEAST_DEPTH_M)
    floor_m = ground_m.min() - 0.08 * depth_m
    axes.fill_between(km, floor_m, ground_m, color=ground_colour, lw=0, zorder=3, label="Ground")
    _draw_ducts(axes, result)

    from_a_m = _horizon_ray_m(km, ground_m, tops_m[0], result.k)
    from_b_m = _horizon_ray_m(km[-1] - km[::-1], ground_m[::-1], tops_m[1], result.k)[::-1]
    axes.plot(km, from_a_m, "--", color=figures.MUTED, lw=1, label="Each antenna's horizon")
    axes.plot(km, from_b_m, "--", color=figures.MUTED, lw=1)
    for name, end, at, side in (("A", result.a, 0, 1), ("B", result.b, -1, -1)):
        axes.vlines(km[at], end.elevation_m, tops_m[at], color=figures.INK, lw=2.5, zorder=4)
        axes.plot(km[at], tops_m[at], "o", color=figures.INK, mec="black", ms=8, zorder=5)
        axes.annotate(
            f"{name}, {units.height(end.height_m)} up",
            (km[at], tops_m[at]),
            (8 * side, 10),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            bbox={"boxstyle": "round,pad=0.2", "facecolor": figures.PANEL, "linewidth": 0},
            zorder=6,
        )
    axes.set(xlim=(-0.01 * km[-1], 1.01 * km[-1]), ylim=(floor_m, floor_m + 1.4 * depth_m))
    figures.label_path_axes(axes, units)
    axes.grid(linewidth=0.5)
    axes.set_axisbelow(True)
    axes.legend(loc="upper center", ncols=5, fontsize=9, frameon=True, edgecolor="none")


def _draw_ducts(axes: Axes, result: PathResult) -> None:
    named = set[str]()
    for duct in result.ducts:
        axes.fill_between(
            (duct.from_km, duct.to_km),
            duct.bottom_m,
            duct.top_m,
            color=_DUCT_COLOURS.get(duct.kind, figures.ACCENT),
            alpha=0.35,
            lw=0,
            label=None if duct.kind in named else duct.kind.capitalize(),
        )
        named.add(duct.kind)


def _horizon_ray_m(km: Array, ground_m: Array, antenna_m: float, k: float) -> Array:
    """The height of the ray that grazes the horizon. Over a flat earth it bends upwards."""
    away = km > 0
    grazing = sight_slope(ground_m[away] - antenna_m, km[away], k).max()
    level = sight_slope(np.zeros(away.sum()), km[away], k)
    height_m = np.full(len(km), antenna_m)
    height_m[away] += 1000 * km[away] * (grazing - level)
    return height_m
