"""`reach`: where a station can be heard."""

from pathlib import Path
from typing import Annotated, Any

import typer

from microwaveprop.answers.paths.request import SITE_HELP, ReachRequest
from microwaveprop.answers.reach.replies import Reach
from microwaveprop.answers.reach.study import compute_reach
from microwaveprop.base.memory import keep_freed_memory
from microwaveprop.base.quantities import Units, parse_units
from microwaveprop.base.times import label
from microwaveprop.base.wording import parse_wording
from microwaveprop.cli.common import Demo, Json, opened, runtime_of
from microwaveprop.cli.display.band_table import show_origin
from microwaveprop.cli.display.output import print_json, say
from microwaveprop.cli.display.progress import progress
from microwaveprop.cli.display.terminal import console, table
from microwaveprop.cli.request_options import remark_on_bare_lengths, with_options
from microwaveprop.present.exports import reach_files
from microwaveprop.present.formats import files

_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


@with_options(ReachRequest, "place")
def reach(
    place: Annotated[str, typer.Argument(metavar="PLACE", help=SITE_HELP)],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="A .png, .tif, .geojson or .kmz."),
    ] = None,
    demo: Demo = False,
    as_json: Json = False,
    **typed: Any,
) -> None:
    kind = files.kind_of(output, reach_files.KINDS) if output else ""
    remark_on_bare_lengths(typed)
    request = ReachRequest(place, **typed)
    keep_freed_memory()
    with opened(demo) as (settings, database):
        terrain = runtime_of(settings).open_terrain()
        with progress("Terrain tiles") as terrain.progress:
            result = compute_reach(database, terrain, request)
    if output:
        files.save(
            output, reach_files.render_reach(result, kind, parse_wording(request.units, request.tz))
        )
        say(f"Wrote {output}.")
    if as_json:
        print_json(result)
    else:
        _show(result, parse_units(request.units))


def _show(result: Reach, units: Units) -> None:
    out = console()
    out.print(
        f"From {result.place} on {result.radio.label}, {label(result.valid_time)}", style="bold"
    )
    out.print(f"\n{result.summary}", style="bold")
    for sector in result.sectors[:1]:
        magnetic = sector.magnetic_bearing_deg
        compass = "" if magnetic is None else f", {magnetic:.0f}° magnetic"
        out.print(f"Point {sector.bearing_deg:.0f}° true{compass}.")
    rows, each = table("Towards", *(f">{point}" for point in _POINTS)), len(result.radials) // 8
    turned = result.radials[-(each // 2) :] + result.radials[: -(each // 2)]
    best = [
        max(turned[at : at + each], key=lambda radial: radial.reach_km)
        for at in range(0, len(turned), each)
    ]

    def far(km: float) -> str:
        return f"{'≥ ' if km >= result.radius_km else ''}{units.distance(km)}"

    rows.add_row("Furthest", *(far(radial.reach_km) for radial in best), style="bold")
    rows.add_row("Usually", *(far(radial.usual_reach_km) for radial in best))
    rows.add_row("At", *(f"{radial.bearing_deg:.0f}°" for radial in best), style="dim")
    out.print("", rows, "")
    show_origin(out, result.weather)
    for note in result.notes:
        out.print(note, style="dim")
