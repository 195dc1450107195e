"""The wave model's field against range and height, with the terrain and the ducts."""

import numpy as np
from matplotlib.axes import Axes

from microwaveprop.answers.paths.replies import Wave
from microwaveprop.base.quantities import Units
from microwaveprop.present.style import figures
from microwaveprop.science.propagation.medium import guides_m

_RANGE_DB = (-50, 15)


def draw_field(axes: Axes, wave: Wave, ground_colour: str, units: Units) -> None:
    problem, field = wave.drawn
    total_km, low_m, high_m = problem.km[-1], problem.ground_m.min(), field.altitudes_m[-1]
    image = axes.imshow(
        field.picture_db.T,
        "inferno",
        origin="lower",
        aspect="auto",
        extent=(0, total_km, low_m, high_m),
        clim=_RANGE_DB,
    )
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.012, 0, 0.018, 1)), extend="min")
    bar.set_label("Field from A, dB over free space")
    floor_m = low_m - 0.04 * (high_m - low_m)
    axes.fill_between(problem.km, floor_m, problem.ground_m, color=ground_colour, lw=0, zorder=3)
    along_km = np.linspace(0, total_km, 200)
    edges = [(km, m) for km in along_km for d in guides_m(*problem.medium.column(km)) for m in d]
    if edges:
        axes.plot(*np.array(edges).T, ".", color=figures.COOL, ms=2.5, label="A duct's edges")
        axes.legend(loc="upper center", fontsize=9, markerscale=3, frameon=True, edgecolor="none")
    for name, at, antenna, side in (("A", 0, problem.a, 1), ("B", -1, problem.b, -1)):
        where = (problem.km[at], problem.ground_m[at] + antenna.height_m)
        axes.plot(*where, "o", color=figures.ACCENT, mec="black", ms=8, clip_on=False, zorder=5)
        label = {"boxstyle": "round,pad=0.2", "facecolor": figures.PANEL, "linewidth": 0}
        axes.annotate(
            name, where, (14 * side, 10), textcoords="offset points", ha="center", bbox=label
        )
    axes.set_ylim(floor_m, high_m)
    figures.label_path_axes(axes, units)
