"""The look that every chart and map shares."""

import io
import textwrap
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from microwaveprop.base.quantities import Units
from microwaveprop.base.times import label
from microwaveprop.base.wording import METRIC_UTC, Wording
from microwaveprop.present.style.layers import BACKGROUND
from microwaveprop.science.weather.hours import MADE_UP
from microwaveprop.store.timeline import Origin

INK, MUTED, RULE, PANEL = "#e8eef7", "#9aa9bf", "#2a3850", "#131d30"
ACCENT, WARNING, ALARM, COOL = "#00ffa3", "#ffe566", "#ff6b6b", "#6cb8ff"
_STYLE: dict[Any, Any] = {
    "figure.facecolor": BACKGROUND,
    "savefig.facecolor": BACKGROUND,
    "axes.facecolor": PANEL,
    "axes.edgecolor": RULE,
    "axes.labelcolor": MUTED,
    "grid.color": RULE,
    "text.color": INK,
    "text.parse_math": False,  # users' text may hold dollar signs
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "font.size": 10,
}
_drawing = threading.Lock()  # matplotlib's settings and font cache are global


@contextmanager
def new_figure(width_in: float, height_in: float) -> Iterator[Figure]:
    with _drawing, matplotlib.rc_context(_STYLE):
        yield Figure((width_in, height_in), dpi=130)


def add_heading(figure: Figure, title: str, subtitle: str, made_up: bool = False) -> None:
    width_in, height_in = figure.get_size_inches()
    left = 0.45 / width_in
    figure.text(left, 1 - 0.45 / height_in, title, size=17, weight="bold")
    figure.text(left, 1 - 0.73 / height_in, subtitle, size=10.5, color=MUTED)
    if made_up:
        add_flag(figure, MADE_UP)


def add_flag(figure: Figure, text: str) -> None:
    """A warning in the top right corner, below any earlier one."""
    width_in, height_in = figure.get_size_inches()
    earlier = sum(each.get_gid() == "flag" for each in figure.texts)
    figure.text(
        1 - 0.5 / width_in,
        1 - (0.42 + 0.33 * earlier) / height_in,
        text,
        ha="right",
        color=BACKGROUND,
        weight="bold",
        gid="flag",
        bbox={"boxstyle": "round,pad=0.35", "facecolor": WARNING, "linewidth": 0},
    )


def latitude_label(lat: float) -> str:
    return f"{abs(lat):g}°{'NS'[int(lat < 0)] if lat else ''}"


def longitude_label(lon: float) -> str:
    lon = (lon + 180) % 360 - 180
    return f"{abs(lon):g}°{'EW'[int(lon < 0)] if lon % 180 else ''}"


def label_degrees(axes: Axes) -> None:
    axes.xaxis.set_major_formatter(lambda lon, _: longitude_label(lon))
    axes.yaxis.set_major_formatter(lambda lat, _: latitude_label(lat))
    axes.tick_params(length=0, labelsize=8)


def round_steps(low: float, high: float, each: float, most: int = 8) -> dict[float, str]:
    """Positions between two metric values that are round in a unit of size `each`, with labels."""
    steps = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(low / each, high / each)
    slack = 1e-6 * (high - low)
    return {n * each: f"{n:z,g}" for n in steps if low - slack <= n * each <= high + slack}


def range_rings(radius_km: float, units: Units) -> dict[float, str]:
    """Round distances within a map's radius, in km, each with its label."""
    steps = round_steps(0, radius_km, units.km_each, 5)
    return {km: f"{number} {units}" for km, number in steps.items() if km > 0}


def tick_in(axis: Axis, each: float) -> None:
    """Mark a metric axis in a unit of size `each`. Its limits must be set already."""
    low, high = axis.get_view_interval()
    ticks = round_steps(low, high, each)
    axis.set_ticks(list(ticks), list(ticks.values()))


def label_path_axes(axes: Axes, units: Units, datum: str = " above sea level") -> None:
    """For a chart drawn in kilometres and metres."""
    along, up = ("Kilometres", "Metres") if units is Units.KM else ("Miles", "Feet")
    axes.set(xlabel=f"{along} from A", ylabel=up + datum)
    tick_in(axes.xaxis, units.km_each)
    tick_in(axes.yaxis, units.m_each)


def render(figure: Figure, kind: str = "png") -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind)
    return buffer.getvalue()


def add_footnote(
    figure: Figure, notes: list[str], origin: Origin | None, wording: Wording = METRIC_UTC
) -> None:
    """The weather that a picture rests on, and any remarks."""
    if origin:
        stale = " (stale)" if origin.stale else ""
        source = f"{origin.model} run of {label(origin.cycle)}"
        notes = [
            f"Weather for {wording.stamp(origin.valid_time)}{stale}, from the {source}.",
            *notes,
        ]
    width_in, height_in = figure.get_size_inches()
    text = textwrap.fill(" ".join(notes), round(width_in * 15))
    figure.text(0.45 / width_in, 0.12 / height_in, text, size=8.5, color=MUTED)
