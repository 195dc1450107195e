"""`openings`: a station's week."""

from pathlib import Path
from typing import Annotated, Any

import typer

from microwaveprop.answers.openings.week import find_openings
from microwaveprop.answers.paths.request import SITE_HELP, OpeningsRequest
from microwaveprop.base.memory import keep_freed_memory
from microwaveprop.base.wording import parse_wording
from microwaveprop.cli.common import Demo, Json, opened, runtime_of
from microwaveprop.cli.display.band_table import show_origin
from microwaveprop.cli.display.output import print_json, say
from microwaveprop.cli.display.progress import progress
from microwaveprop.cli.display.terminal import console
from microwaveprop.cli.display.week_table import show_bands, show_headline, show_openings
from microwaveprop.cli.request_options import remark_on_bare_lengths, with_options
from microwaveprop.present.charts.week_picture import draw_week
from microwaveprop.present.formats import files


@with_options(OpeningsRequest, "place")
def openings(
    place: Annotated[str, typer.Argument(metavar="PLACE", help=SITE_HELP)],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="The week as an .svg.")
    ] = None,
    demo: Demo = False,
    as_json: Json = False,
    **typed: Any,
) -> None:
    if output:
        files.kind_of(output, ["svg"])
    remark_on_bare_lengths(typed)
    typed["band"] = tuple(typed["band"] or ())
    request = OpeningsRequest(place, **typed)
    wording = parse_wording(request.units, request.tz)
    keep_freed_memory()
    with opened(demo) as (settings, database):
        terrain = runtime_of(settings).open_terrain()
        with progress("Terrain tiles") as terrain.progress:
            week = find_openings(database, terrain, request)
    if output:
        files.save(output, draw_week(week, wording))
        say(f"Wrote {output}.")
    if as_json:
        print_json(week)
        return
    out = console()
    out.print(f"Openings from {week.place}", style="bold")
    show_headline(out, week)
    show_bands(out, week, wording)
    show_openings(out, week, wording)
    out.print()
    show_origin(out, week.weather)
    for note in week.notes:
        out.print(note, style="dim")
