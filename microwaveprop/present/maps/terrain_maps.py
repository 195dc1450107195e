"""Finished maps of terrain and of radio shadow."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from microwaveprop.answers.paths.coverage import VISIBLE, Coverage
from microwaveprop.answers.terrain.lattice import Region
from microwaveprop.base.arrays import Array
from microwaveprop.base.geo import sphere
from microwaveprop.base.quantities import Units
from microwaveprop.base.wording import Wording
from microwaveprop.present.maps import base_map, relief
from microwaveprop.present.style import figures
from microwaveprop.present.style.layers import BACKGROUND

_DRAWN_POINTS = 1500


def draw_terrain(region: Region, made_up: bool) -> bytes:
    everywhere = np.full(region.heights_m.shape, VISIBLE, np.uint8)
    low, high = np.nanmin(region.heights_m), np.nanmax(region.heights_m)
    gaps = "  ·  blank: no data" if np.isnan(region.heights_m).any() else ""
    with figures.new_figure(10, 9) as figure:
        figures.add_heading(figure, "Terrain", f"{low:.0f} to {high:.0f} m{gaps}", made_up)
        _relief(figure.add_axes((0.09, 0.14, 0.86, 0.75)), region, everywhere)
        figures.add_footnote(figure, [base_map.CREDIT], None)
        _ramp(
            figure,
            (0.3, 0.06),
            "Elevation",
            relief.GREENS,
            relief.height_range_m(region, everywhere),
        )
        return figures.render(figure)


def draw_coverage(coverage: Coverage, wording: Wording) -> bytes:
    units = wording.units
    about, site = coverage.summary, coverage.summary.site
    assert site.lat is not None and site.lon is not None
    subtitle = (
        f"{units.height(site.height_m)} to {units.height(about.rx_height_m)} above ground  ·  "
        f"k = {about.k:.2f}  ·  "
        f"{units.area(about.visible_km2)} in view, "
        f"{about.visible_pct:.0f} % within {units.radius(about.radius_km)}"
    )
    with figures.new_figure(10, 11.5) as figure:
        figures.add_heading(figure, f"Radio view from {site.name[:30]}", subtitle, about.made_up)
        axes = figure.add_axes((0.09, 0.27, 0.86, 0.645), facecolor=BACKGROUND)
        _relief(axes, coverage.region, coverage.seen, [(site.lat, site.lon)], units)
        halo = [withStroke(linewidth=2.5, foreground=BACKGROUND)]
        for km, words in figures.range_rings(about.radius_km, units).items():
            lat, east = sphere.destination(site.lat, 0, np.arange(361), km)
            axes.plot(site.lon + east, lat, color="white", lw=0.7, alpha=0.7)
            axes.text(site.lon + east[45], lat[45], words, size=9, ha="center", path_effects=halo)
        axes.plot(site.lon, site.lat, "^", color="white", markeredgecolor=BACKGROUND, ms=11)
        span_m = relief.height_range_m(coverage.region, coverage.seen)
        _ramp(figure, (0.09, 0.215), "In view", relief.GREENS, span_m, units)
        _ramp(figure, (0.55, 0.215), "In shadow", relief.BROWNS, span_m, units)

        horizon = figure.add_axes((0.09, 0.06, 0.86, 0.1), xlim=(0, 359), ylabel="Degrees")
        angles = [point.elevation_deg for point in about.horizon]
        horizon.fill_between(range(360), min(angles) - 0.2, angles, color=relief.BROWNS[1], lw=0)
        horizon.set_xticks(range(0, 360, 45), ("N", "NE", "E", "SE", "S", "SW", "W", "NW"))
        at_edge = [point.at_edge for point in about.horizon]
        horizon.plot(np.where(at_edge, angles, np.nan), ".", color=figures.COOL, ms=2)
        beyond = "; blue where the view reaches the circle's edge, and it may lie beyond"
        horizon.set_title(
            f"Horizon{beyond if any(at_edge) else ''}", loc="left", size=9, color=figures.MUTED
        )
        horizon.set_ylim(bottom=min(angles) - 0.2)
        figures.add_footnote(figure, [*about.notes, base_map.CREDIT], about.weather, wording)
        return figures.render(figure)


def _relief(
    axes: Axes,
    region: Region,
    seen: Array,
    keep_clear: Sequence[tuple[float, float]] = (),
    units: Units = Units.KM,
) -> None:
    thin = slice(None, None, max(max(seen.shape) // _DRAWN_POINTS, 1))
    region = Region(region.heights_m[thin, thin], region.lats[thin], region.lons[thin])
    west, south, east, north = region.edges
    stretch = 1 / math.cos(math.radians((south + north) / 2))
    axes.imshow(
        relief.paint(region, seen[thin, thin]), extent=(west, east, south, north), aspect=stretch
    )
    axes.apply_aspect()
    base_map.draw_base_map(axes, keep_clear, units)


def _ramp(
    figure: Figure,
    corner: tuple[float, float],
    title: str,
    ends: tuple[str, str],
    span_m: tuple[float, float],
    units: Units = Units.KM,
) -> None:
    bar = figure.add_axes((*corner, 0.4, 0.012), yticks=[])
    colours = LinearSegmentedColormap.from_list(title, ends)
    bar.imshow([np.arange(128)], cmap=colours, aspect="auto", extent=(*span_m, 0, 1))
    figures.tick_in(bar.xaxis, units.m_each)
    bar.set_title(f"{title}, {units.height_unit}", loc="left", size=9, color=figures.MUTED)
    bar.tick_params(length=0, labelsize=8)
