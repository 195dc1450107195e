"""Land, borders, towns and a scale, on axes in degrees. Longitudes may run on past 180°.

Set the axes' limits and position first: what is drawn depends on both.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.sphere import KM_PER_DEG
from microwaveprop.base.geo.towns import TOWNS_CREDIT, Town, towns
from microwaveprop.base.quantities import Units
from microwaveprop.present.maps import outlines
from microwaveprop.present.style import figures
from microwaveprop.present.style.layers import BACKGROUND

CREDIT = f"Outlines: Natural Earth, US Census  ·  {TOWNS_CREDIT}"
_LABEL_PT = 7.5
_ROOM_IN = 0.13  # kept clear around a town's name
_TOWNS_PER_IN2 = 0.6
# Once this many towns are named, leave out those with less than this share of the largest one's
# population.
_ENOUGH_TOWNS, _SMALLEST_SHARE = 20, 0.03
_WIDE_DEG = 150  # a wider view gets finer lines
_HALO = [withStroke(linewidth=2, foreground=BACKGROUND, alpha=0.85)]


def draw_base_map(
    axes: Axes, keep_clear: Sequence[tuple[float, float]] = (), units: Units = Units.KM
) -> None:
    """Draw land under the axes' images, and borders, towns and a scale over them.

    No town is named at the (lat, lon) points of `keep_clear`, or under the axes' legend. The caller
    must show CREDIT on the picture.
    """
    axes.set_autoscale_on(False)
    _draw_outlines(axes)
    taken = [_draw_scale(axes, units)]
    if legend := axes.get_legend():
        taken.append(legend.get_window_extent())
    for lat, lon in keep_clear:
        point = axes.transData.transform((lon, lat))
        taken.append(Bbox([point, point]).padded(_ROOM_IN * axes.figure.dpi))
    _draw_towns(axes, taken)
    figures.label_degrees(axes)


def _in_view(axes: Axes, lines: Sequence[Array]) -> list[Array]:
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    found = []
    for line in lines:
        (left, bottom), (right, top) = line.min(axis=0), line.max(axis=0)
        if bottom < north and top > south:
            shifts = (s for s in (-360, 0, 360) if left + s < east and right + s > west)
            found += [line + np.array([shift, 0]) for shift in shifts]
    return found


def _draw_outlines(axes: Axes) -> None:
    if rings := _in_view(axes, outlines.land_rings()):
        land = Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
        axes.add_artist(PathPatch(land, facecolor=figures.PANEL, linewidth=0, zorder=-1))
    weight = 0.55 if np.ptp(axes.get_xlim()) > _WIDE_DEG else 1
    for lines, width, alpha in (
        (outlines.borders("states"), 0.5, 0.55),
        (outlines.borders("countries"), 0.7, 0.7),
        (outlines.coasts(), 0.8, 0.85),
    ):
        drawn = LineCollection(
            _in_view(axes, lines), linewidths=width * weight, colors="white", alpha=alpha
        )
        axes.add_collection(drawn, autolim=False)


def _draw_scale(axes: Axes, units: Units) -> Bbox:
    """Draw a scale bar that is true along the middle latitude, and return its box in pixels."""
    lat = round(float(np.mean(axes.get_ylim())))
    width_in, height_in = np.array(axes.bbox.size) / axes.figure.dpi
    km_per_in = np.ptp(axes.get_xlim()) * KM_PER_DEG * math.cos(math.radians(min(abs(lat), 89)))
    km_per_in /= width_in
    longest = units.from_km(1.6 * km_per_in)
    decade = 10 ** math.floor(math.log10(longest))
    length = max(n * decade for n in (1, 2, 5) if n * decade <= longest)
    words = f"{length:,g} {units}"
    if np.ptp(axes.get_ylim()) > 10:
        words += f" at {figures.latitude_label(lat) if lat else 'the equator'}"

    left, bar = 0.2 / width_in, length * units.km_each / km_per_in / width_in
    plate = Rectangle(
        (0.1 / width_in, 0.1 / height_in),
        max(bar, 0.065 * len(words) / width_in) + 0.2 / width_in,
        0.38 / height_in,
        transform=axes.transAxes,
        facecolor=BACKGROUND,
        alpha=0.8,
        zorder=5,
    )
    axes.add_artist(plate)
    over: dict[str, Any] = {"transform": axes.transAxes, "color": figures.INK, "zorder": 6}
    heights = np.array([0.24, 0.19, 0.19, 0.24]) / height_in
    axes.plot([left, left, left + bar, left + bar], heights, linewidth=1.1, **over)
    axes.text(left, 0.3 / height_in, words, None, size=8, **over)
    return plate.get_window_extent()


def _draw_towns(axes: Axes, taken: list[Bbox]) -> None:
    """Name the largest towns for which there is room."""
    dpi, west, frame = axes.figure.dpi, axes.get_xlim()[0], axes.bbox
    places = np.array([((town.lon - west) % 360 + west, town.lat) for town in towns()])
    named: list[Town] = []
    most = _TOWNS_PER_IN2 * frame.width * frame.height / dpi**2
    letter = _LABEL_PT / 72 * dpi
    for town, place, (x, y) in zip(towns(), places, axes.transData.transform(places), strict=True):
        minor = (
            len(named) >= _ENOUGH_TOWNS and town.population < _SMALLEST_SHARE * named[0].population
        )
        if minor or len(named) >= most:
            break
        box = Bbox.from_bounds(
            x - letter / 2, y - letter, letter * (0.62 * len(town.name) + 1), 2 * letter
        )
        inside = frame.contains(box.x0, box.y0) and frame.contains(box.x1, box.y1)
        if not inside or box.padded(_ROOM_IN * dpi).count_overlaps(taken):
            continue
        taken.append(box)
        named.append(town)
        axes.plot(*place, "o", markersize=3.2, color="white", mec=BACKGROUND, mew=0.6, zorder=4)
        axes.annotate(
            town.name,
            tuple(place),
            (3.5, 0),
            textcoords="offset points",
            va="center",
            size=_LABEL_PT,
            color="white",
            path_effects=_HALO,
            zorder=4,
        )
