"""A calibration as a dated Markdown report with charts, and its weights as a file."""

import calendar
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from microwaveprop.base import clock
from microwaveprop.evidence.contacts.calibration import CORRELATED, LEAST_CONTACTS, Calibration
from microwaveprop.evidence.contacts.cases import Cases, numbers
from microwaveprop.present.formats.files import publish
from microwaveprop.present.formats.tables import write_csv
from microwaveprop.present.style import figures
from microwaveprop.science.weather.fields import FIELDS

_MADE_UP = "Made-up contacts and weather"
_MARKERS = "osD^vP*X"
_BINNED = ("min_gradient_n_km", "pwat_mm", "dewpoint_c", "surface_pressure_hpa")


def weights_csv(result: Calibration, method: str) -> bytes:
    table = write_csv([{"band": band.band, **getattr(band, method)} for band in result.bands])
    return f"# {_MADE_UP}\r\n".encode() * result.made_up + table


def write_report(folder: Path, result: Calibration, cases: Cases) -> Path:
    stem = f"{clock.now():%Y-%m-%d}-{'made-up-' * result.made_up}calibration"
    own = Cases(cases[cases["role"] == "contact"])
    months = _ducting_by_month(cases)
    charts = {
        "correlations": _correlation_chart(result),
        "distances": _distance_chart(result, own),
        "ducting": _month_chart(months, result.made_up),
    }
    for name, picture in charts.items():
        publish(folder / f"{stem}-{name}.png", picture)

    def picture_of(name: str) -> str:
        return f"![Chart of {name}]({stem}-{name}.png)"

    methods = list(result.bands[0].held_out)
    columns = list(getattr(result.bands[0], methods[-1]))
    refused = ", ".join(f"{band} ({count})" for band, count in result.refused.items())
    parts = [
        f"# Calibration of {clock.now():%Y-%m-%d}",
        f"**{_MADE_UP}: these figures say nothing about propagation.**" if result.made_up else "",
        "Logs hold successes only, and distance also reflects who was on the air and where.",
        f"Refused, with under {LEAST_CONTACTS} contacts: {refused}." if refused else "",
        "## Correlation with distance",
        "Pearson's r of the weather at the logging station.",
        _table(
            ("Band", "Contacts", "Days", *CORRELATED),
            ((b.band, b.contacts, b.days, *b.correlations.values()) for b in result.bands),
        ),
        picture_of("correlations"),
        "## Distance by weather",
        picture_of("distances"),
        "## Ducting by month",
        "The share of model columns with a duct, at the baseline times, which no contact chose.",
        _table(("Month", "Columns", "With a duct, %"), ((m, n, round(p, 1)) for m, n, p in months)),
        picture_of("ducting"),
        "## On days held out",
        "Spearman's ρ of the score with distance, in five folds of whole days.",
        _table(("Band", *methods), ((b.band, *b.held_out.values()) for b in result.bands)),
        "## Weights",
        _table(
            ("Band", "Method", *columns),
            ((b.band, m, *map(getattr(b, m).get, columns)) for b in result.bands for m in methods),
        ),
    ]
    publish(folder / f"{stem}.md", "\n\n".join(filter(None, parts)).encode() + b"\n")
    return folder / f"{stem}.md"


def _table(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        f"| {' | '.join('-' if c is None else str(c) for c in line)} |" for line in lines
    )


def _ducting_by_month(cases: Cases) -> list[tuple[str, int, float]]:
    ducts = pd.Series(numbers(cases, "a_duct_count"), cases.index)[
        cases["role"] == "random"
    ].dropna()
    by_month = (ducts > 0).groupby(cases["at"].dt.month)
    return [
        (calendar.month_abbr[int(month)], len(found), 100 * found.mean())
        for month, found in by_month
    ]


def _heading(figure: Figure, title: str, subtitle: str, made_up: bool) -> None:
    figures.add_heading(figure, title, subtitle)
    if made_up:
        figures.add_flag(figure, _MADE_UP)


def _correlation_chart(result: Calibration) -> bytes:
    values = np.array([list(band.correlations.values()) for band in result.bands], float).T
    with figures.new_figure(9, 5) as figure:
        _heading(figure, "Correlation with distance", "Pearson's r, by band", result.made_up)
        axes = figure.add_axes((0.4, 0.09, 0.56, 0.72))
        axes.imshow(values, cmap="berlin", vmin=-0.6, vmax=0.6, aspect="auto")
        axes.set_xticks(range(len(result.bands)), [band.band for band in result.bands])
        axes.set_yticks(range(len(CORRELATED)), [FIELDS[name].description for name in CORRELATED])
        for (row, column), r in np.ndenumerate(values):
            axes.text(column, row, "-" if np.isnan(r) else f"{r:+z.2f}", ha="center", va="center")
        return figures.render(figure)


def _distance_chart(result: Calibration, own: Cases) -> bytes:
    with figures.new_figure(10, 7.5) as figure:
        _heading(
            figure,
            "Distance by weather",
            "The median of each fifth of the contacts",
            result.made_up,
        )
        margins = {"left": 0.08, "right": 0.96, "top": 0.86, "bottom": 0.08, "hspace": 0.3}
        for axes, name in zip(
            figure.subplots(2, 2, gridspec_kw=margins).flat, _BINNED, strict=True
        ):
            for band, marker in zip(result.bands, _MARKERS * 3, strict=False):
                pairs = pd.DataFrame(
                    {"x": numbers(own, f"a_{name}"), "km": numbers(own, "distance_km")}
                )
                pairs = pairs[np.asarray(own["band"] == band.band)].dropna()
                medians = pairs.groupby(np.ceil(pairs["x"].rank(pct=True) * 5)).median()
                axes.plot(medians["x"], medians["km"], marker=marker, label=band.band)
            field = FIELDS[name]
            unit = {"degC": "°C", "km-1": "N/km"}.get(field.units, field.units)
            axes.set(xlabel=f"{field.description}, {unit}", ylabel="km", ylim=(0, None))
            axes.grid(linewidth=0.5)
        figure.axes[0].legend(ncols=3, fontsize=9)
        return figures.render(figure)


def _month_chart(months: list[tuple[str, int, float]], made_up: bool) -> bytes:
    shares = {name: percent for name, _, percent in months}
    with figures.new_figure(9, 4) as figure:
        _heading(
            figure,
            "Ducting by month",
            "Model columns at the baseline times; blank: no data",
            made_up,
        )
        axes = figure.add_axes((0.08, 0.11, 0.88, 0.64), ylabel="% with a duct")
        names = calendar.month_abbr[1:]
        axes.bar(range(12), [shares.get(name, np.nan) for name in names], color=figures.COOL)
        axes.set_xticks(range(12), names)
        axes.set_xlim(-0.6, 11.6)
        return figures.render(figure)
