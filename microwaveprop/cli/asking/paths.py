"""`path`, `scatter` and `coverage`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from microwaveprop.answers.paths.batch import run_batch
from microwaveprop.answers.paths.budget import study_path
from microwaveprop.answers.paths.coverage import Horizon, compute_coverage
from microwaveprop.answers.paths.request import (
    SITE_HELP,
    CoverageRequest,
    PathRequest,
    ScatterRequest,
)
from microwaveprop.answers.paths.scatter import find_scatter
from microwaveprop.answers.terrain.ground import read_ground
from microwaveprop.base.errors import InputError
from microwaveprop.base.quantities import Units, parse_units
from microwaveprop.base.wording import parse_wording
from microwaveprop.cli.common import Demo, Json, opened, runtime_of
from microwaveprop.cli.display.output import print_json, say
from microwaveprop.cli.display.path_report import show_path, show_scatter
from microwaveprop.cli.display.progress import progress
from microwaveprop.cli.display.terminal import console, print_records, table
from microwaveprop.cli.request_options import remark_on_bare_lengths, with_options
from microwaveprop.present.exports import coverage_files, path_files
from microwaveprop.present.formats import files, tables


@with_options(PathRequest, "a", "b")
def path(
    a: Annotated[str, typer.Argument(metavar="A", help=SITE_HELP, show_default=False)] = "",
    b: Annotated[str, typer.Argument(metavar="B", help="The other end.", show_default=False)] = "",
    profile: Annotated[
        Path | None, typer.Option(help="A table of distance and elevation, in place of A and B.")
    ] = None,
    batch: Annotated[
        Path | None, typer.Option(help="A table of paths, whose columns are a, b and any option.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .png, .svg, .xlsx or .csv.")
    ] = None,
    demo: Demo = False,
    as_json: Json = False,
    **typed: Any,
) -> None:
    if [bool(a or b), bool(profile), bool(batch)].count(True) != 1:
        raise InputError("Give either the two ends A and B, or --profile, or --batch.")
    remark_on_bare_lengths(typed)
    request = PathRequest(a, b, **typed)
    kinds = ["csv"] if batch else path_files.KINDS
    kind = files.kind_of(output, kinds) if output else ""
    with opened(demo) as (settings, database):
        terrain = runtime_of(settings).open_terrain()
        if batch:
            with progress("Paths") as advance:
                records = run_batch(database, terrain, batch, request, advance)
        else:
            ground = read_ground(profile) if profile else None
            with progress("Terrain tiles") as terrain.progress:
                study = study_path(database, terrain, request, ground)
            with progress("Hours") as advance:
                result = study.result(advance)
    if output:
        wording = parse_wording(request.units, request.tz)
        content = (
            tables.write_csv(records) if batch else path_files.render_path(result, kind, wording)
        )
        files.save(output, content)
        say(f"Wrote {output}.")
    if batch:
        _report_batch(records, as_json, saved=bool(output))
    elif as_json:
        print_json(result)
    else:
        show_path(result, parse_units(request.units))


def _report_batch(records: list[dict[str, Any]], as_json: bool, saved: bool) -> None:
    if as_json:
        print_json(records)
    elif not saved:
        brief = ["a", "b", "distance_km", "margin_db", "mechanism", "verdict", "error"]
        if any(record["reverse_margin_db"] is not None for record in records):
            brief.insert(4, "reverse_margin_db")
        print_records([{key: record[key] for key in brief} for record in records], False)
    if failed := [record["error"] for record in records if record["error"]]:
        raise InputError(f"{len(failed)} of {len(records)} paths failed. The first: {failed[0]}")


@with_options(ScatterRequest, "a", "b")
def scatter(
    a: Annotated[str, typer.Argument(metavar="A", help=SITE_HELP)],
    b: Annotated[str, typer.Argument(metavar="B", help="The other end.")],
    demo: Demo = False,
    as_json: Json = False,
    **typed: Any,
) -> None:
    request = ScatterRequest(a, b, **typed)
    remark_on_bare_lengths(typed)
    with opened(demo) as (settings, database):
        result = find_scatter(database, runtime_of(settings).open_terrain(), request)
    if as_json:
        print_json(result)
    else:
        show_scatter(result, parse_units(request.units))


@with_options(CoverageRequest, "place")
def coverage(
    place: Annotated[str, typer.Argument(metavar="PLACE", help=SITE_HELP)],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .png, .tif or .kmz.")
    ] = None,
    demo: Demo = False,
    as_json: Json = False,
    **typed: Any,
) -> None:
    kind = files.kind_of(output, coverage_files.KINDS) if output else ""
    remark_on_bare_lengths(typed)
    with opened(demo) as (settings, database):
        request = CoverageRequest(place, **typed)
        result = compute_coverage(database, runtime_of(settings).open_terrain(), request)
    about, wording = result.summary, parse_wording(request.units, request.tz)
    units = wording.units
    if output:
        files.save(output, coverage_files.render_coverage(result, kind, wording))
        say(f"Wrote {output}.")
    if as_json:
        print_json(about)
        return
    print(
        f"From {about.site.name}, {units.area(about.visible_km2)} are in view: {about.visible_pct:.0f} % "
        f"of the area within {units.radius(about.radius_km)}, at k = {about.k:.2f}.",
        *about.notes,
        "\nThe horizon:",
        sep="\n",
    )
    _show_horizon(about.horizon[::30], about.radius_km, units)


def _show_horizon(points: list[Horizon], radius_km: float, units: Units) -> None:
    rows = table(">Bearing", ">Elevation", ">Distance")
    for point in points:
        angle, distance = (
            f"{point.elevation_deg:+z.2f}°",
            f"{units.from_km(point.distance_km):.1f} {units}",
        )
        if point.at_edge:
            angle, distance = f"at least {angle}", f"{units.radius(radius_km)} or beyond"
        rows.add_row(f"{point.azimuth_deg:.0f}°", angle, distance)
    console().print(rows)
    if any(point.at_edge for point in points):
        print("Where the view reaches the circle's edge, a larger --radius finds the horizon.")
