"""`export`: stored grids as files."""

from pathlib import Path
from typing import Annotated

import typer

from microwaveprop.base.times import label
from microwaveprop.cli.common import BandOption, Demo, Json, TimeOption, opened, optional_time
from microwaveprop.cli.display.output import print_json, say
from microwaveprop.present.exports.grid_files import export_grid
from microwaveprop.science.scoring.bands import parse_band


def export(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .png, .nc, .tif or .geojson.")
    ],
    band: BandOption = None,
    time: TimeOption = None,
    layer: Annotated[
        str,
        typer.Option(help="What it shows: score, duct-chance, duct-height, gradient, rain ..."),
    ] = "score",
    region: Annotated[
        str | None,
        typer.Option(
            metavar="AREA",
            help="conus, world or south,west,north,east. Without it, the CONUS grid's own hours.",
        ),
    ] = None,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """
    NetCDF holds every band and hour unless --band or --time narrows it. The others hold one hour
    of one band, 10 GHz by default.
    """

    chosen = None if band is None else parse_band(band)
    when = optional_time(time)
    with opened(demo) as (_, database):
        origin = export_grid(database, output, chosen, when, layer, region)
    if as_json:
        print_json({"file": str(output), **dict(origin)})
        return
    print(f"Wrote {output} from the {origin.model} run of {label(origin.cycle)}.")
    if origin.stale:
        say(f"STALE: no current forecast is stored; the nearest is for {label(origin.valid_time)}.")
