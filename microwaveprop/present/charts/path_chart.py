"""A path's profile, and its margin through the forecast."""

from datetime import tzinfo

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, DateFormatter, date2num

from microwaveprop.answers.paths.replies import PathResult
from microwaveprop.base.arrays import Array
from microwaveprop.base.quantities import Units
from microwaveprop.base.wording import Wording
from microwaveprop.present.charts.cross_section import draw_cross_section, is_beyond_horizon
from microwaveprop.present.charts.wave_chart import draw_field
from microwaveprop.present.style import figures

GROUND, BLOCKED, TREES = "#5d6b52", "#ff9044", "#2f8f5b"
_LEAST_SPAN_DB = 10  # so that a steady margin looks steady


def _subtitle(result: PathResult, units: Units) -> str:
    return (
        f"{units.from_km(result.distance_km):,.1f} {units}  ·  {result.verdict}. {result.headline}"
    )


def draw_path(result: PathResult, kind: str, wording: Wording) -> bytes:
    timed, units = len(result.timeline) > 1, wording.units
    with figures.new_figure(12, 8.5 if timed else 6) as figure:
        figures.add_heading(figure, result.title[:70], _subtitle(result, units), result.made_up)
        width = 0.83 if result.wave else 0.89
        notes = [
            *result.advice,
            f"By the {result.model} model, at k = {result.k:.2f}.",
            *result.notes,
        ]
        axes = figure.add_axes(
            (0.075, 0.485, width, 0.385) if timed else (0.075, 0.18, width, 0.62)
        )
        axes.set_title(result.pointing, loc="left", size=11)
        if wave := result.wave:
            draw_field(axes, wave, GROUND, units)
            notes = [*wave.advice, *notes]
        elif is_beyond_horizon(result):
            draw_cross_section(axes, result, GROUND, units)
        else:
            _profile(axes, result, units)
        if timed:
            draw_timeline(figure.add_axes((0.075, 0.215, width, 0.175)), result, wording.zone)
        figures.add_footnote(figure, notes, result.weather, wording)
        return figures.render(figure, kind)


def draw_small_field(result: PathResult, units: Units) -> bytes:
    assert result.wave
    with figures.new_figure(5.6, 3.8) as figure:
        draw_field(figure.add_axes((0.14, 0.13, 0.73, 0.84)), result.wave, GROUND, units)
        if result.made_up:
            figure.text(0.01, 0.02, "Made-up data", color=figures.WARNING)
        return figures.render(figure)


def _profile(axes: Axes, result: PathResult, units: Units) -> None:
    p = {
        name: np.array([getattr(point, name) for point in result.profile])
        for name in vars(result.profile[0])
    }
    km, curved_m, line_m = p["distance_km"], p["adjusted_ground_m"], p["line_m"]
    low, high = (
        min(p["ground_m"].min(), p["fresnel_m"].min()),
        max(curved_m.max(), p["foliage_m"].max(), line_m.max()),
    )
    floor_m = low - 0.08 * (high - low)
    axes.fill_between(km, floor_m, curved_m, color=GROUND, lw=0, label="Ground on the curved earth")
    if result.foliage_m:
        axes.fill_between(
            km,
            np.minimum(curved_m, p["foliage_m"]),
            p["foliage_m"],
            color=TREES,
            lw=0,
            label="Foliage",
        )
    tops_m = np.maximum(curved_m, p["foliage_m"])
    if result.clearance == "BLOCKED":
        axes.fill_between(
            km,
            line_m,
            tops_m,
            where=tops_m > line_m,
            interpolate=True,
            color=BLOCKED,
            lw=0,
            label="In the way",
        )
    for n, duct in enumerate(result.ducts):
        along = (km >= duct.from_km) & (km <= duct.to_km + 1)
        bottom_m, top_m = p["bulge_m"] + duct.bottom_m, p["bulge_m"] + duct.top_m
        axes.fill_between(
            km, bottom_m, top_m, where=along, color=figures.ACCENT, alpha=0.25, lw=0, zorder=0.8,
            label=None if n else "Duct",
        )  # fmt: skip
        high = max(high, top_m[along].max(initial=high))
    axes.plot(km, p["ground_m"], color=figures.MUTED, lw=0.8, label="Flat earth")
    axes.fill_between(
        km,
        p["fresnel_m"],
        2 * line_m - p["fresnel_m"],
        color=figures.COOL,
        alpha=0.22,
        lw=0,
        label="First Fresnel zone",
    )
    axes.plot(km, p["fresnel_60_m"], "--", color=figures.COOL, lw=1, label="60 % of it")
    axes.plot(km, line_m, color=figures.INK, lw=1.4)
    axes.vlines(km[[0, -1]], p["ground_m"][[0, -1]], line_m[[0, -1]], color=figures.INK, lw=3)
    worst = result.worst_obstacle
    side = "above" if worst.clearance_m < 0 else "below"
    axes.plot(
        worst.distance_km, np.interp(worst.distance_km, km, tops_m), "v", color=figures.WARNING, ms=8,
        label=f"Worst point: {units.height(abs(worst.clearance_m))} {side} the line",
    )  # fmt: skip
    axes.set_ylim(floor_m, high + 0.3 * (high - low))
    axes.margins(x=0.008)
    figures.label_path_axes(axes, units, datum="")
    axes.grid(linewidth=0.5)
    axes.set_axisbelow(True)
    axes.legend(loc="upper center", ncols=4, fontsize=9)


def draw_timeline(axes: Axes, result: PathResult, zone: tzinfo) -> None:
    moments = [hour.valid_time for hour in result.timeline]
    times = date2num(moments)  # type: ignore[no-untyped-call]

    def curve(name: str) -> Array:
        """One figure by hour.

        Hours closed by rain are gaps, or their loss would flatten the chart.
        """
        hours = result.timeline
        return np.array([None if h.closed_by_rain else getattr(h, name) for h in hours], float)

    low, high, margins = curve("margin_low_db"), curve("margin_high_db"), curve("margin_db")
    usual = np.array([hour.usual_margin_db for hour in result.timeline])
    if (high > low).any():
        axes.fill_between(times, low, high, color=figures.ACCENT, alpha=0.2, lw=0, label="Range")
    both_ways = result.reverse_margin_db is not None
    axes.plot(times, margins, ".-", color=figures.INK, label="A to B" if both_ways else "Margin")
    if both_ways:
        axes.plot(times, curve("reverse_margin_db"), ".-", color=figures.WARNING, label="B to A")
    axes.plot(times, usual, "--", color=figures.MUTED, lw=1, label="Usual")
    if result.wave:
        axes.plot(times, curve("p452_margin_db"), ".--", color=figures.COOL, label="P.452")
    if (wet := np.isnan(margins)).any():
        axes.plot(times[wet], usual[wet], "x", color=figures.ALARM, label="Closed by rain")
    if result.best_time:
        best = moments.index(result.best_time)
        axes.plot(times[best], margins[best], "o", color=figures.ACCENT, label="Best")
    if result.weather and result.weather.valid_time in moments[1:]:
        shown = times[moments.index(result.weather.valid_time)]
        axes.axvline(shown, color=figures.COOL, lw=1, label="Shown above")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=8, fontsize=9)
    axes.xaxis.set_major_locator(AutoDateLocator(zone, minticks=2, maxticks=9))  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_formatter(DateFormatter("%a %H:%M", zone))  # type: ignore[no-untyped-call]
    axes.set_ylabel("Margin, dB")
    axes.set_title(result.when or "", loc="left", size=9, color=figures.MUTED)
    axes.margins(y=0.2)
    bottom_db, top_db = axes.get_ylim()
    pad_db = max(_LEAST_SPAN_DB - (top_db - bottom_db), 0) / 2
    axes.set_ylim(bottom_db - pad_db, top_db + pad_db)
    axes.grid(linewidth=0.5)
