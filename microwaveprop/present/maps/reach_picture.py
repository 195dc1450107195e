"""A reach map as a finished picture."""

import math
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from microwaveprop.answers.reach.replies import Reach
from microwaveprop.base.geo import sphere
from microwaveprop.base.quantities import Units
from microwaveprop.base.wording import Wording
from microwaveprop.present.maps import base_map
from microwaveprop.present.maps.reach_raster import MARGIN, Raster, paint, usual_outline
from microwaveprop.present.style import figures
from microwaveprop.present.style.layers import BACKGROUND

_HALO = [withStroke(linewidth=2.5, foreground=BACKGROUND)]


def draw_reach(reach: Reach, raster: Raster, wording: Wording) -> bytes:
    units = wording.units
    lat, (west, south, east, north) = reach.site.lat or 0, raster.grid.bounds
    with figures.new_figure(10, 11.6) as figure:
        title = f"{reach.radio.label} from {reach.place[:20]}"
        figures.add_heading(figure, title, "", reach.made_up)
        figure.text(0.045, 0.948, textwrap.fill(reach.summary, 112), size=11, va="top")
        axes = figure.add_axes((0.07, 0.145, 0.885, 0.885 * 10 / 11.6), facecolor=BACKGROUND)
        axes.imshow(paint(raster), extent=(west, east, south, north), aspect="auto")
        axes.set(xlim=(west, east), ylim=(south, north))
        _rings(axes, reach, raster, units)
        usual_lat, usual_lon = usual_outline(reach, raster)
        axes.plot(
            usual_lon,
            usual_lat,
            "--",
            color="white",
            lw=1.6,
            path_effects=_HALO,
            label="Usual reach",
        )
        for sector in reach.sectors[:1]:
            y, x = sphere.destination(lat, 0, sector.bearing_deg, np.linspace(0, sector.reach_km))
            words = f"Point {sector.bearing_deg:.0f}° true"
            if sector.magnetic_bearing_deg is not None:
                words += f", {sector.magnetic_bearing_deg:.0f}° magnetic"
            axes.plot(
                x + raster.site_lon, y, color=figures.WARNING, lw=2, path_effects=_HALO, label=words
            )
        axes.plot(raster.site_lon, lat, "^", color="white", mec=BACKGROUND, ms=11, zorder=6)
        axes.legend(
            loc="upper right", frameon=True, framealpha=1, facecolor=BACKGROUND, edgecolor="none"
        )
        base_map.draw_base_map(axes, [(lat, raster.site_lon)], units)

        bar = figure.add_axes((0.07, 0.085, 0.885, 0.012), yticks=[])
        last = MARGIN.positions[-1]
        bar.imshow(MARGIN.palette[None, : int(last) + 1], aspect="auto", extent=(0, last, 0, 1))
        bar.set_xticks(MARGIN.positions, [f"{db:+g}" if db else "0" for db, _ in MARGIN.stops])
        bar.tick_params(length=0, labelsize=9)
        masts = f"{units.height(reach.site.height_m)} and {units.height(reach.rx_height_m)} above ground"
        legend = f"Margin in dB to a like station, with antennas {masts}"
        bar.set_title(legend, loc="left", size=9, color=figures.MUTED)
        figures.add_footnote(figure, [*reach.notes[-2:], base_map.CREDIT], reach.weather, wording)
        return figures.render(figure)


def _rings(axes: Axes, reach: Reach, raster: Raster, units: Units) -> None:
    for km, words in figures.range_rings(reach.radius_km, units).items():
        lat, east = sphere.destination(reach.site.lat or 0, 0, np.arange(361), km)
        lon = np.where(np.abs(np.diff(east, prepend=0)) > 180, math.nan, east + raster.site_lon)
        axes.plot(lon, lat, color="white", lw=0.5, alpha=0.4)
        axes.text(
            lon[0],
            lat[0],
            words,
            size=8,
            ha="center",
            va="top",
            color="white",
            path_effects=_HALO,
        )
