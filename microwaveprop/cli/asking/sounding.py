"""`sounding`: the analysis of a file or a station."""

from pathlib import Path
from typing import Annotated

import typer

from microwaveprop.cli.common import Demo, Json, TimeOption, opened, optional_time
from microwaveprop.cli.display.output import print_json, say
from microwaveprop.cli.display.terminal import console, print_records, shown
from microwaveprop.ingest.observations import soundings
from microwaveprop.present.formats import files
from microwaveprop.science.soundings.analysis import Figures, SoundingAnalysis, analyse_sounding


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
    analyses = [(each, analyse_sounding(each)) for each in found]
    results = [result for _, result in analyses if result]
    if len(results) < len(found):
        say(f"Soundings left out, with under two complete levels: {len(found) - len(results):,}.")
        found = [each for each, result in analyses if result]
    if output:
        from microwaveprop.present.charts.sounding_chart import draw_sounding  # slow to load

        files.save(output, draw_sounding(found[0], files.kind_of(output, ("png", "svg"))))
        if len(found) > 1:
            say(f"The chart shows the first of {len(found)}; choose with --station or --time.")
    if as_json:
        print_json(results)
    elif len(results) == 1:
        _describe(results[0])
    else:
        names = ("station", "valid_time", *Figures.model_fields)[:6]
        names += ("pwat_mm", "lifted_index")
        print_records([{name: getattr(each, name) for name in names} for each in results], False)
        _remark_on(results)


def _remark_on(results: list[SoundingAnalysis]) -> None:
    """Name the soundings that cannot rule out a duct, since a blank would look like no duct."""
    for result in results:
        if result.has_duct is None:
            print(f"{result.title}: {result.no_duct}.")
    if noted := sum(bool(result.notes) for result in results):
        say(f"Soundings with notes: {noted:,}. See them with --station and --time, or --json.")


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
    for note in result.notes:
        out.print(note, markup=False)
    no_inversion = "No inversions in the air that was seen" if result.unseen_m else "No inversions"
    for name, layers, none in (
        ("Ducts", result.ducts, result.no_duct),
        ("Inversions", result.inversions, no_inversion),
    ):
        out.print(f"\n{name}, above ground" if layers else f"\n{none}.", style="bold")
        if layers:
            print_records([layer.model_dump() for layer in layers], False, as_rows=True)
