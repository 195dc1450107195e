"""`path`, `scatter` and `coverage`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from microwaveprop.cli.common import Demo, Json, opened, print_json, print_records, progress, say
from microwaveprop.cli.request_options import with_options
from microwaveprop.errors import InputError, quoted
from microwaveprop.paths.request import CoverageRequest, PathRequest, ScatterRequest

SITE_HELP = "A locator, coordinates, a call sign, an address or repeater:CALL."


def site(text: str) -> str:
    if text.startswith("--"):
        raise InputError(f"There is no option {quoted(text)}.")
    return text


@with_options(PathRequest, "a", "b")
def path(
    a: Annotated[str, typer.Argument(metavar="A", help=SITE_HELP, show_default=False)] = "",
    b: Annotated[str, typer.Argument(metavar="B", show_default=False)] = "",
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
    """Work out the profile, the budget and the best hour between two stations."""
    from microwaveprop.assembly import open_terrain
    from microwaveprop.cli.path_report import show_path
    from microwaveprop.paths.batch import run_batch
    from microwaveprop.paths.budget import study_path
    from microwaveprop.paths.ground import read_ground
    from microwaveprop.products import files, path_files, tables

    if [bool(site(a) or site(b)), bool(profile), bool(batch)].count(True) != 1:
        raise InputError("Give either the two ends A and B, or --profile, or --batch.")
    request = PathRequest(a, b, **typed)
    kind = files.kind_of(output, ["csv"] if batch else path_files.KINDS) if output else ""
    with opened(demo) as (settings, database):
        terrain = open_terrain(settings)
        if batch:
            with progress("Paths") as advance:
                records = run_batch(database, terrain, batch, request, advance)
        else:
            ground = read_ground(profile) if profile else None
            with progress("Hours") as advance:
                result = study_path(database, terrain, request, ground).result(advance)
    if output:
        files.save(
            output, tables.write_csv(records) if batch else path_files.render_path(result, kind)
        )
        say(f"Wrote {output}.")
    if not batch:
        (print_json if as_json else show_path)(result)
        return
    if as_json or not output:
        brief = ("a", "b", "distance_km", "clearance", "margin_db", "verdict", "error")
        print_records(records if as_json else [{k: r[k] for k in brief} for r in records], as_json)
    if failed := [record["error"] for record in records if record["error"]]:
        raise InputError(f"{len(failed)} of {len(records)} paths failed. The first: {failed[0]}")


@with_options(ScatterRequest, "a", "b")
def scatter(
    a: Annotated[str, typer.Argument(metavar="A", help=SITE_HELP)],
    b: Annotated[str, typer.Argument(metavar="B")],
    demo: Demo = False,
    as_json: Json = False,
    **typed: Any,
) -> None:
    """Find the storms that two stations can both see, and where each should point."""
    from microwaveprop.assembly import open_terrain
    from microwaveprop.cli.path_report import show_scatter
    from microwaveprop.paths.scatter import find_scatter

    request = ScatterRequest(site(a), site(b), **typed)
    with opened(demo) as (settings, database):
        result = find_scatter(database, open_terrain(settings), request)
    (print_json if as_json else show_scatter)(result)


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
    """Map what a site can see and what lies in its radio shadow, and list its horizon."""
    from microwaveprop.assembly import open_terrain
    from microwaveprop.paths.coverage import compute_coverage
    from microwaveprop.products import coverage_files, files

    kind = files.kind_of(output, coverage_files.KINDS) if output else ""
    with opened(demo) as (settings, database):
        request = CoverageRequest(site(place), **typed)
        result = compute_coverage(database, open_terrain(settings), request)
    about = result.summary
    if output:
        files.save(output, coverage_files.render_coverage(result, kind))
        say(f"Wrote {output}.")
    if as_json:
        print_json(about)
        return
    print(
        f"From {about.site.name}, {about.visible_km2:,.0f} km² are in view: {about.visible_pct:.0f} % "
        f"of the area within {about.radius_km:g} km, at k = {about.k:.2f}.",
        *about.notes,
        "\nThe horizon:",
        sep="\n",
    )
    print_records([point.model_dump() for point in about.horizon[::30]], False)
