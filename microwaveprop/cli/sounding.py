"""`sounding`: the analysis of a file or a station."""

from pathlib import Path
from typing import Annotated

import typer

from microwaveprop.cli.common import (
    Demo,
    Json,
    TimeOption,
    opened,
    optional_time,
    print_json,
    say,
)
from microwaveprop.cli.terminal import console, print_records, shown
from microwaveprop.observations import soundings
from microwaveprop.observations.soundings import SoundingAnalysis
from microwaveprop.products import files


def sounding(
    subject: Annotated[
        str, typer.Argument(metavar="FILE|STATION", help="A file, or a station such as KOUN.")
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="A .png or .svg chart.")
    ] = None,
    station: Annotated[str | None, typer.Option(help="One station of a file with many.")] = None,
    time: TimeOption = None,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    when, path = optional_time(time), Path(subject)
    if path.exists() or path.suffix or len(path.parts) > 1:
        found = soundings.from_file(path, station, when)
    else:
        with opened(demo) as (settings, database):
            found = [soundings.from_station(settings, database, subject, when)]
    results = list(filter(None, map(soundings.analyse_sounding, found)))
    if output:
        from microwaveprop.products.sounding_chart import draw_sounding  # Matplotlib

        files.save(output, draw_sounding(found[0], files.kind_of(output, ("png", "svg"))))
        if len(found) > 1:
            say(f"The chart shows the first of {len(found)}; choose with --station or --time.")
    if as_json:
        print_json(results)
    elif len(results) == 1:
        _describe(results[0])
    else:
        names = ("station", "valid_time", *soundings.Figures.model_fields)[:6]
        names += ("pwat_mm", "lifted_index")
        print_records([{name: getattr(each, name) for name in names} for each in results], False)


def _describe(result: SoundingAnalysis) -> None:
    out = console()
    out.print(result.title, style="bold")
    out.print(
        f"Surface N {shown(result.surface_refractivity)}, steepest gradient "
        f"{shown(result.min_gradient_n_km)} N/km, "
        f"boundary layer {shown(result.boundary_layer_m)} m\n"
        f"Precipitable water {shown(result.pwat_mm)} mm, K index {shown(result.k_index)}, "
        f"lifted index {shown(result.lifted_index)}"
    )
    for name, layers in (("Ducts", result.ducts), ("Inversions", result.inversions)):
        out.print(f"\n{name}, above ground" if layers else f"\nNo {name.lower()}.", style="bold")
        if layers:
            print_records([layer.model_dump() for layer in layers], False, as_rows=True)
