"""`backtest`: the weather of contacts against that of other times."""

from pathlib import Path
from typing import Annotated

import typer

from microwaveprop.base.errors import InputError, quoted
from microwaveprop.cli.common import BandOption, Demo, Json
from microwaveprop.cli.display.output import print_json
from microwaveprop.cli.display.terminal import print_records
from microwaveprop.cli.evidence.research import Seed, load_study
from microwaveprop.evidence.contacts import backtest as testing
from microwaveprop.evidence.contacts.backtest import Backtest, Baseline
from microwaveprop.evidence.contacts.features import FEATURES, load_features
from microwaveprop.science.scoring.bands import parse_band


def backtest(
    feature: Annotated[
        list[str] | None, typer.Option(help="Only this one, by distance and band too.")
    ] = None,
    features_file: Annotated[
        Path | None, typer.Option(help="A Python file of your own features.")
    ] = None,
    band: BandOption = None,
    sample: Annotated[
        int, typer.Option(min=1, max=10**7, help="The newest contacts to use.")
    ] = 5000,
    seed: Seed = 0,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    own = load_features(features_file) if features_file else {}
    known = FEATURES | own
    if unknown := [name for name in feature or () if name not in known]:
        raise InputError(f"{quoted(unknown[0])} is not a feature; they are {', '.join(known)}.")
    cases, _ = load_study(demo, parse_band(band).name if band else None, sample)
    result = testing.backtest(cases, {name: known[name] for name in feature or known}, seed)
    if as_json:
        print_json(result)
    else:
        _show_backtest(result, detailed=bool(feature))


def _show_backtest(result: Backtest, detailed: bool) -> None:
    def auc(found: Baseline) -> str:
        if found.auc is None:
            return "-"
        if found.auc_low is None or found.auc_high is None:
            return f"{found.auc:.2f}"
        marked = "" if found.auc_low <= 0.5 <= found.auc_high else " *"
        return f"{found.auc:.2f} ({found.auc_low:.2f}-{found.auc_high:.2f}){marked}"

    print(f"{result.contacts:,} contacts on {result.days:,} days.\n")
    rows = [
        {
            "Feature": f.feature,
            "Count": f.contacts.count,
            "Mean": f.contacts.mean,
            "Baseline": f.random.mean,
            "AUC, any hour": auc(f.random),
            "AUC, same hour": auc(f.matched),
        }
        for f in result.features
    ]
    print_records(rows, False, as_rows=True)
    print(
        "An AUC of 0.5 is no signal; * marks a 95 % interval without it, as 1 in 20 is by chance."
    )
    if not detailed:
        return
    for each in result.features:
        for title, groups in (("distance_km", each.by_distance), ("band", each.by_band)):
            print(f"\n{each.feature} by {title.removesuffix('_km')}")
            print_records(
                [{title: name, **dict(found)} for name, found in groups.items()],
                False,
                as_rows=True,
            )
