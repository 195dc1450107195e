"""`backtest` and `recalibrate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from microwaveprop.cli.common import BandOption, Demo, Json, opened, print_json, print_records, say
from microwaveprop.errors import InputError, quoted

if TYPE_CHECKING:
    from microwaveprop.research.backtest import Backtest, Baseline
    from microwaveprop.research.cases import Cases
    from microwaveprop.scoring.weights import Weights

Seed = Annotated[int, typer.Option(min=0, help="For the resampling of days.")]


def _load(
    demo: bool, band: str | None = None, limit: int | None = None
) -> tuple["Cases", "Weights"]:
    from microwaveprop.readers.weights_file import load_weights
    from microwaveprop.research.cases import load_cases

    with opened(demo) as (settings, database):
        from microwaveprop.assembly import open_runtime

        open_runtime(settings).prepare_contacts(database)
        weights = load_weights(settings)
        return load_cases(database, weights, band=band, limit=limit), weights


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
    """Compare the weather of contacts with that of other times at the same places."""
    from microwaveprop.research import backtest as testing
    from microwaveprop.research.features import FEATURES, load_features
    from microwaveprop.scoring.bands import parse_band

    known = FEATURES | (load_features(features_file) if features_file else {})
    if unknown := [name for name in feature or () if name not in known]:
        raise InputError(f"{quoted(unknown[0])} is not a feature; they are {', '.join(known)}.")
    cases, _ = _load(demo, parse_band(band).name if band else None, sample)
    result = testing.backtest(cases, {name: known[name] for name in feature or known}, seed)
    if as_json:
        print_json(result)
    else:
        _show_backtest(result, detailed=bool(feature))


def _show_backtest(result: "Backtest", detailed: bool) -> None:
    def auc(found: "Baseline") -> str:
        if found.auc is None or found.auc_low is None or found.auc_high is None:
            return "-" if found.auc is None else f"{found.auc:.2f}"
        marked = "" if found.auc_low <= 0.5 <= found.auc_high else " *"
        return f"{found.auc:.2f} ({found.auc_low:.2f}-{found.auc_high:.2f}){marked}"

    print(f"{result.contacts:,} contacts on {result.days:,} days.\n")
    rows = [
        {"Feature": f.feature, "Count": f.contacts.count, "Mean": f.contacts.mean}
        | {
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
    for each in result.features if detailed else ():
        for title, groups in (("km", each.by_distance), ("band", each.by_band)):
            print(f"\n{each.feature} by {title}")
            print_records(
                [{title: name, **dict(found)} for name, found in groups.items()],
                False,
                as_rows=True,
            )


def recalibrate(
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The weights file, a .csv.")
    ] = None,
    method: Annotated[
        Literal["fitted", "derived"],
        typer.Option(help="Write the direct fit, or the published rule's."),
    ] = "fitted",
    report: Annotated[
        Path | None, typer.Option(help="A folder for a dated report with charts.")
    ] = None,
    band: BandOption = None,
    upper_air: Annotated[
        bool, typer.Option("--upper-air", help="Also fit with those factors.")
    ] = False,
    seed: Seed = 0,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Refit the weights to your contacts, and compare them with the current ones."""
    from microwaveprop.products import calibration_report, files
    from microwaveprop.research.calibration import LEAST_CONTACTS, calibrate
    from microwaveprop.scoring.bands import parse_band

    chosen = parse_band(band) if band else None
    if output:
        files.kind_of(output, ["csv"])
    cases, weights = _load(demo)
    result = calibrate(cases, weights, chosen, upper_air, seed)
    for name, count in result.refused.items():
        say(f"{name} is refused: it has {count} contacts with weather, and needs {LEAST_CONTACTS}.")
    for each in result.bands:
        if (each.held_out[method] or -1) <= (each.held_out["current"] or -1):
            say(
                f"On {each.band}, the {method} weights do no better on days held out than the current."
            )
    if report:
        say(f"Wrote {calibration_report.write_report(report, result, cases)}.")
    if output:
        files.save(output, calibration_report.weights_csv(result, method))
        say(f"Wrote {output}; set MICROWAVEPROP_WEIGHTS_FILE to use it.")
    if as_json:
        print_json(result)
        return
    by_band = {each.band: getattr(each, method) for each in result.bands}
    rows = [
        {method: name} | {b: w[name] for b, w in by_band.items()}
        for name in result.bands[0].current
    ]
    print_records(rows, False)
    print("\nRank correlation of the score with distance, on days held out:")
    print_records(
        [{"band": b.band, "contacts": b.contacts, **b.held_out} for b in result.bands],
        False,
        "",
        True,
    )
