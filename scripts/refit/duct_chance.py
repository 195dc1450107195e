"""Refit the duct chance, print its coefficients and write a report."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from microwaveprop.base import clock
from microwaveprop.base.errors import InputError
from microwaveprop.present.style import figures
from microwaveprop.science.atmosphere.duct_signs import SIGNS
from microwaveprop.science.scoring.duct_chance import VERIFIED_BANDS, Coefficients
from microwaveprop.science.scoring.skill import brier_score, reliability
from refit.ascents import Ascent, load_ascents, load_one_second_ascents
from refit.chance_fit import (
    OTHER_PRESSURE_LEVELS,
    SAMPLINGS,
    Cases,
    auc,
    chance_pct,
    fit,
    fit_without_each_fold,
    held_out_pct,
    make_cases,
)

Fits = dict[str, dict[str, Coefficients]]  # by kind of levels, then by the fold left out

_REPORTS = Path(__file__).parents[2] / "docs/algo-reports"
_BAND_NAMES = [band.name for band in VERIFIED_BANDS]
_COLOURS = (figures.COOL, "#c79bff", figures.WARNING, figures.ACCENT)
_REPORT = """\
# The duct chance, fitted on {date}

Written by `scripts/refit_duct_chance`; [the manual](../duct-chance.md) explains the method.
It rests on {soundings} real soundings of {stations} stations, from NOAA's Integrated Global
Radiosonde Archive and the Iowa Environmental Mesonet.

## Coefficients

{coefficients}

## Held out

Each month of a station's series was left out in turn, and so were all the other stations together:
{folds} folds. A cell gives the AUC and the Brier skill against the share of ducts in its own
soundings.

{held_out}

![Reliability diagram]({picture})

## Other levels

The same held-out fits, given levels that they were not fitted on. As at sea, the levels under
20 m are left out, though the truth still counts the ducts there.

{other_levels}

## One-second soundings

These are in no fit. The chances are in percent, on native and on pressure levels, and then the
same as at sea. The data are from ARM (US Department of Energy) and pysonde's examples.

{one_second}
"""


def main() -> None:
    parser = argparse.ArgumentParser("refit_duct_chance", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds ascents/ and soundings/")
    parser.add_argument("--out", type=Path, default=_REPORTS, help="the folder for the report")
    options = parser.parse_args()
    try:
        refit(options.data, options.out)
    except (InputError, OSError) as error:
        sys.exit(str(error))


def refit(data: Path, out: Path) -> None:
    ascents = load_ascents(data)
    if len({f"{ascent.time:%Y-%m}" for ascent in ascents}) < 2:
        raise InputError(f"{data} needs soundings of two months or more, as ascents/igra2*.")
    cases = {kind: make_cases(ascents, sampling) for kind, sampling in SAMPLINGS.items()}
    fitted = {kind: fit(each) for kind, each in cases.items()}
    fits = {kind: fit_without_each_fold(each) for kind, each in cases.items()}
    date = f"{clock.now():%Y-%m-%d}"
    report = out / f"{date}-duct-chance.md"
    picture = out / f"{date}-duct-chance-reliability.png"
    held_out = _held_out_table(cases, fits)
    text = _REPORT.format(
        date=date,
        soundings=len(ascents),
        stations=len({ascent.station for ascent in ascents}),
        folds=len(fits["native"]),
        coefficients=_coefficient_table(fitted),
        held_out=held_out,
        picture=picture.name,
        other_levels=_other_levels_table(ascents, fits),
        one_second=_one_second_table(load_one_second_ascents(data), fitted),
    )
    out.mkdir(parents=True, exist_ok=True)
    picture.write_bytes(_reliability_diagram(cases, fits))
    report.write_text(text)
    print(
        f"{held_out}\n\nWrote {report}. For microwaveprop/science/scoring/duct_chance.py:\n\nFITTED = {{"
    )
    for kind, coefficients in fitted.items():
        print(f'    "{kind}": Coefficients{tuple(coefficients)},')
    print("}")


def _table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _coefficient_table(fitted: dict[str, Coefficients]) -> str:
    rows = [[kind, c.intercept, *c.per_sign, c.per_wavelength] for kind, c in fitted.items()]
    return _table(["Levels", "Intercept", *(f"`{name}`" for name in SIGNS), "Wavelength"], rows)


def _scores(fits: dict[str, Coefficients], cases: Cases) -> list[str]:
    cells = []
    for band in VERIFIED_BANDS:
        chance = held_out_pct(fits, cases, band.frequency_ghz)
        seen = cases.lowest_ghz <= band.frequency_ghz
        skill = brier_score(chance, seen).brier_skill if len(seen) else None
        cells.append("-" if skill is None else f"{auc(chance, seen):.2f}, {skill:.2f}")
    return cells


def _held_out_table(cases: dict[str, Cases], fits: Fits) -> str:
    lowest_ghz = cases["native"].lowest_ghz
    ducts = [(lowest_ghz <= band.frequency_ghz).sum() for band in VERIFIED_BANDS]
    rows = [["Soundings with a duct", *ducts]]
    for kind, each in cases.items():
        rows.append([f"**{kind.capitalize()} levels**", *_scores(fits[kind], each)])
        for label, keep in (("months", each.fold != ""), ("other stations", each.fold == "")):
            rows.append([f"{label} alone ({keep.sum()})", *_scores(fits[kind], each.where(keep))])
    return _table(["", *_BAND_NAMES], rows)


def _other_levels_table(ascents: list[Ascent], fits: Fits) -> str:
    rows = [
        [f"{kind.capitalize()}, as at sea", *_scores(fits[kind], make_cases(ascents, levels, True))]
        for kind, levels in SAMPLINGS.items()
    ]
    for label, levels in OTHER_PRESSURE_LEVELS.items():
        for where, over_sea in (("", False), (", as at sea", True)):
            cases = make_cases(ascents, levels, over_sea)
            rows.append([label + where, *_scores(fits["pressure"], cases)])
    return _table(["Levels", *_BAND_NAMES], rows)


def _one_second_table(ascents: list[Ascent], fitted: dict[str, Coefficients]) -> str:
    rows = []
    for ascent in ascents:
        variants = [
            (fitted[kind], make_cases([ascent], levels, over_sea))
            for over_sea in (False, True)
            for kind, levels in SAMPLINGS.items()
        ]
        lowest_ghz = variants[0][1].lowest_ghz[0]
        carried = f"{1000 * lowest_ghz:.0f} MHz" if np.isfinite(lowest_ghz) else "no duct"
        chances = [
            ", ".join(f"{chance_pct(*each, band.frequency_ghz)[0]:.0f}" for each in variants)
            for band in VERIFIED_BANDS
        ]
        rows.append([f"`{ascent.station}`", carried, *chances])
    return _table(["File", "Carries from", *_BAND_NAMES], rows)


def _reliability_diagram(cases: dict[str, Cases], fits: Fits) -> bytes:
    with figures.new_figure(10.5, 6.2) as figure:
        count = len(cases["native"].fold)
        subtitle = f"{count} real soundings, each judged by a fit that had not seen it"
        figures.add_heading(figure, "Does a duct come as often as the chance says?", subtitle)
        figures.add_footnote(
            figure,
            ["A reliable chance follows the dashed line. A dot's area is its soundings."],
            None,
        )
        panels = figure.subplots(1, 2, sharey=True)
        figure.subplots_adjust(left=0.08, right=0.97, bottom=0.14, top=0.8, wspace=0.08)
        for axes, (kind, each) in zip(panels, cases.items(), strict=True):
            axes.plot([0, 100], [0, 100], "--", color=figures.MUTED, linewidth=1)
            for band, colour in zip(VERIFIED_BANDS, _COLOURS, strict=True):
                chance = held_out_pct(fits[kind], each, band.frequency_ghz)
                bins = reliability(chance, each.lowest_ghz <= band.frequency_ghz)
                given, seen = [b.forecast_pct for b in bins], [b.observed_pct for b in bins]
                axes.plot(given, seen, color=colour, linewidth=1.6, label=band.label)
                axes.scatter(given, seen, [b.pairs for b in bins], colour, alpha=0.7, zorder=3)
            axes.set(xlim=(-4, 104), ylim=(-4, 104), xlabel="Chance given, %")
            axes.set_title(f"{kind.capitalize()} levels", loc="left")
            axes.grid(linewidth=0.6)
        panels[0].set_ylabel("Soundings with a duct that carries the band, %")
        panels[0].legend(loc="upper left")
        return figures.render(figure)


if __name__ == "__main__":
    main()
