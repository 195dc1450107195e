"""One layer of one hour as a finished map."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from microwaveprop.arrays import Array
from microwaveprop.forecast.timeline import Origin
from microwaveprop.geo.grid import Grid
from microwaveprop.products import figures, outlines
from microwaveprop.products.layers import BACKGROUND, MISSING, SCORE, Layer
from microwaveprop.scoring.bands import Band
from microwaveprop.scoring.tiers import TIERS
from microwaveprop.times import label
from microwaveprop.weather.hours import Provenance

_SIZE_IN = (13.0, 8.45)
_FRAME = (0.045, 0.135, 0.92, 0.755)
_SMALLEST_VIEW_DEG = 4.0


def draw_map(
    hour: Provenance, shades: Array, ducts: Array, layer: Layer, band: Band, origin: Origin
) -> bytes:
    """`ducts` marks the cells where a duct can carry the band."""
    with figures.new_figure(*_SIZE_IN) as figure:
        subtitle = f"Valid {origin.valid_time:%a} {label(origin.valid_time)}  ·  {hour.run_label}"
        figures.add_heading(figure, layer.heading(band), subtitle, origin.made_up)
        if origin.stale:
            figures.add_flag(figure, "Stale: not a current forecast")
        axes = figure.add_axes(_FRAME, facecolor=BACKGROUND)
        _draw_layer(axes, hour.grid, shades.reshape(hour.grid.shape), layer)
        _draw_legend(figure, layer)
        remarks = ["Blank: no data"]
        if layer.nothing:
            remarks.insert(0, f"Grey: {layer.nothing.lower()}")
        if layer is SCORE and ducts.any():
            _stipple(axes, hour.grid, ducts)
            remarks.insert(0, f"Dots: a duct can carry {band.label}")
        if layer is SCORE and not band.calibrated:
            remarks.append("This band is not calibrated")
        credit = "microwaveprop"
        if layer is SCORE:
            credit += "  ·  scoring by W5ISP for the NTMS"
        text = "  ·  ".join(remarks) + "\n" + credit
        figure.text(0.965, 0.04, text, ha="right", size=9, color=figures.MUTED, linespacing=1.7)
        return figures.render(figure)


def _draw_layer(axes: Axes, grid: Grid, shades: Array, layer: Layer) -> None:
    west, south, east, north = grid.bounds
    coasts = outlines.coasts()
    axes.add_collection(PolyCollection(coasts, facecolors=figures.PANEL, linewidths=0, zorder=0))
    extent = (west, east, south, north)
    axes.imshow(layer.palette[shades], origin="lower", extent=extent, interpolation="nearest")
    for lines, width in ((outlines.state_lines(), 0.55), (coasts, 0.8)):
        axes.add_collection(LineCollection(lines, linewidths=width, colors="white", alpha=0.75))

    # A regional model gets a closer view.
    rows, columns = np.nonzero(shades != MISSING)
    lats, lons = (grid.lats[rows], grid.lons[columns]) if len(rows) else (grid.lats, grid.lons)
    lat, lon = (lats.min() + lats.max()) / 2, (lons.min() + lons.max()) / 2
    shape = _FRAME[2] * _SIZE_IN[0] / (_FRAME[3] * _SIZE_IN[1]) / np.cos(np.radians(lat))
    height = max(np.ptp(lats), np.ptp(lons) / shape, _SMALLEST_VIEW_DEG) + grid.step_deg
    axes.set(aspect="auto", ylim=(lat - height / 2, lat + height / 2))
    axes.set_xlim(lon - height * shape / 2, lon + height * shape / 2)
    figures.label_degrees(axes)


def _stipple(axes: Axes, grid: Grid, marked: Array) -> None:
    rows, columns = np.nonzero(marked.reshape(grid.shape))
    if np.ptp(axes.get_ylim()) > 2 * _SMALLEST_VIEW_DEG:
        sparse = (rows % 2 == 0) & ((columns + rows) % 4 == 0)
        rows, columns = rows[sparse], columns[sparse]
    axes.scatter(grid.lons[columns], grid.lats[rows], s=2.2, color=BACKGROUND, linewidths=0)


def _draw_legend(figure: Figure, layer: Layer) -> None:
    bar = figure.add_axes((_FRAME[0], 0.05, 0.56, 0.022), yticks=[])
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
