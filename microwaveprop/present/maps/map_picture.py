"""One layer of one hour as a finished map."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.grid import Grid
from microwaveprop.base.geo.sphere import Bounds
from microwaveprop.base.times import label
from microwaveprop.present.maps import base_map
from microwaveprop.present.style import figures
from microwaveprop.present.style.layers import BACKGROUND, MISSING, SCORE, Layer
from microwaveprop.present.style.remarks import cautions, other_sources
from microwaveprop.science.scoring.bands import Band
from microwaveprop.science.scoring.tiers import TIERS
from microwaveprop.science.weather.hours import Provenance

_LARGEST_MAP_IN = (12.0, 8.6)
_NARROWEST_IN = 10.0  # the heading and the legend need this
_LEFT_IN, _RIGHT_IN, _TOP_IN, _LEGEND_IN, _LINE_IN = 0.6, 0.45, 0.95, 1.05, 0.2
_SMALLEST_VIEW_DEG = 4.0
# The greatest aspect ratio. A narrower strip is shown with more of its surroundings.
_LONGEST_SHAPE = 3.0
_DOT_SPACING_IN = 0.05


class Picture(NamedTuple):
    """Arrays are (row, column)."""

    grid: Grid
    shades: Array
    ducts: Array  # marks where a duct can carry the band
    crop: bool  # whether to crop the map to the cells that have data


def draw_map(
    picture: Picture, hours: Sequence[Provenance], layer: Layer, band: Band, stale: bool
) -> bytes:
    """Draw the map as a PNG. `hours` are the stored hours that appear in it, finest first."""
    hour = hours[0]
    (west, south, east, north), shape = _view(picture)
    map_width_in = min(_LARGEST_MAP_IN[0], _LARGEST_MAP_IN[1] * shape)
    map_height_in = map_width_in / shape
    lines = _footnotes(picture, hours, layer, band)
    foot_in = _LINE_IN * len(lines) + 0.1
    width_in = max(_LEFT_IN + map_width_in + _RIGHT_IN, _NARROWEST_IN)
    height_in = _TOP_IN + map_height_in + _LEGEND_IN + foot_in

    with figures.new_figure(width_in, height_in) as figure:
        subtitle = f"Valid {hour.valid_time:%a} {label(hour.valid_time)}  ·  {hour.run_label}"
        figures.add_heading(figure, layer.heading(band), subtitle, hour.made_up)
        if stale:
            figures.add_flag(figure, "Stale: not a current forecast")
        left_in = (width_in - map_width_in + _LEFT_IN - _RIGHT_IN) / 2
        axes = _add_axes(figure, left_in, foot_in + _LEGEND_IN, map_width_in, map_height_in)
        left, bottom, right, top = picture.grid.bounds
        axes.imshow(
            layer.palette[picture.shades],
            origin="lower",
            extent=(left, right, bottom, top),
            interpolation="nearest",
            aspect="auto",
        )
        axes.set(xlim=(west, east), ylim=(south, north))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 3, 5, 6, 10]))
        if layer is SCORE:
            _stipple(axes, picture, map_width_in)
        base_map.draw_base_map(axes)
        bar = _add_axes(figure, _LEFT_IN, foot_in + 0.32, width_in - _LEFT_IN - _RIGHT_IN, 0.16)
        _draw_legend(bar, layer)
        for n, (text, colour) in enumerate(reversed(lines)):
            at = (_LEFT_IN / width_in, (0.16 + n * _LINE_IN) / height_in)
            figure.text(*at, text, size=9, color=colour)
        return figures.render(figure)


def _add_axes(figure: Figure, left_in: float, bottom_in: float, *size_in: float) -> Axes:
    frame = np.array([left_in, bottom_in, *size_in]) / np.tile(figure.get_size_inches(), 2)
    return figure.add_axes(tuple(frame), facecolor=BACKGROUND)


def _footnotes(
    picture: Picture, hours: Sequence[Provenance], layer: Layer, band: Band
) -> list[tuple[str, str]]:
    """Lines of text with their colours."""
    key, credits = ["Blank: no data"], ["microwaveprop", base_map.CREDIT]
    if layer.nothing:
        key.insert(0, f"Grey: {layer.nothing.lower()}")
    if layer is SCORE:
        credits.insert(1, "scoring by W5ISP for the NTMS")
        if picture.ducts.any():
            key.insert(0, f"Dots: a duct can carry {band.label}")
        if not band.calibrated:
            key.append("This band is not calibrated")
    plain = [*other_sources(hours), "  ·  ".join(key), "  ·  ".join(credits)]
    lines = [(text, figures.MUTED) for text in plain]
    if warnings := cautions(hours[0], picture.grid, layer is SCORE):
        lines.insert(0, (" ".join(warnings), figures.WARNING))
    return lines


def _view(picture: Picture) -> tuple[Bounds, float]:
    """The bounds to show, and the width over height that keeps shapes true at their middle."""
    grid = picture.grid
    lats, lons = grid.lats, grid.lons
    known = picture.shades != MISSING
    if picture.crop and known.any():
        lats, lons = lats[known.any(axis=1)], lons[known.any(axis=0)]
    lat, lon = (lats[0] + lats[-1]) / 2, (lons[0] + lons[-1]) / 2
    squeeze = max(np.cos(np.radians(lat)), 0.25)
    tall, wide = np.ptp(lats) + grid.step_deg, np.ptp(lons) + grid.step_deg
    tall = min(max(tall, wide * squeeze / _LONGEST_SHAPE, _SMALLEST_VIEW_DEG), 180)
    wide = min(max(wide, max(tall / _LONGEST_SHAPE, _SMALLEST_VIEW_DEG) / squeeze), 360)
    south = np.clip(lat - tall / 2, -90, 90 - tall)
    return (lon - wide / 2, south, lon + wide / 2, south + tall), wide * squeeze / tall


def _stipple(axes: Axes, picture: Picture, map_width_in: float) -> None:
    grid = picture.grid
    cell_in = map_width_in * grid.step_deg / np.ptp(axes.get_xlim())
    rows, columns = np.nonzero(picture.ducts)
    if cell_in < _DOT_SPACING_IN:
        stride = round(_DOT_SPACING_IN / cell_in)
        sparse = (rows % stride == 0) & ((columns + rows) % (2 * stride) == 0)
        rows, columns = rows[sparse], columns[sparse]
    axes.scatter(grid.lons[columns], grid.lats[rows], s=2.2, color=BACKGROUND, linewidths=0)


def _draw_legend(bar: Axes, layer: Layer) -> None:
    bar.set_yticks([])
    last = layer.positions[-1]
    ramp = layer.palette[None, : int(last) + 1]
    bar.imshow(ramp, aspect="auto", extent=(0, last, 0, 1), interpolation="nearest")
    bar.tick_params(length=0, labelsize=9)
    if layer is not SCORE:
        bar.set_xticks(layer.positions, [f"{value:g}" for value, _ in layer.stops])
        bar.set_title(layer.unit, loc="left", size=9, color=figures.MUTED)
        return
    edges = [*(tier.lowest for tier in TIERS), 100]
    bar.set_xticks(np.array(edges) * last / 100, map(str, edges))
    for tier in TIERS:
        middle = (tier.lowest + tier.highest + 1) / 200 * last
        bar.text(middle, 1.35, tier.name, ha="center", size=8.5, weight="bold", color=tier.colour)
