"""`recalibrate`: weights fitted to the stored contacts."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from microwaveprop.cli.common import BandOption, Demo, Json
from microwaveprop.cli.display.output import print_json, say
from microwaveprop.cli.display.terminal import print_records
from microwaveprop.cli.evidence.research import Seed, load_study
from microwaveprop.evidence.contacts.calibration import LEAST_CONTACTS, calibrate
from microwaveprop.present.exports import calibration_report
from microwaveprop.present.formats import files
from microwaveprop.science.scoring.bands import parse_band
from microwaveprop.science.scoring.weights import FACTOR_LABELS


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
    chosen = parse_band(band) if band else None
    if output:
        files.kind_of(output, ["csv"])
    cases, weights = load_study(demo)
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
        {method: FACTOR_LABELS.get(name, name)} | {b: w[name] for b, w in by_band.items()}
        for name in result.bands[0].current
    ]
    print_records(rows, False)
    print("\nRank correlation of the score with distance, on days held out:")
    held_out = [{"band": b.band, "contacts": b.contacts, **b.held_out} for b in result.bands]
    print_records(held_out, False, as_rows=True)
