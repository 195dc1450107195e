"""`terrain import`, `extract` and `view`."""

from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from microwaveprop.answers.terrain.dem import cut_region, import_file, parse_bounds
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base.errors import InputError, sentence
from microwaveprop.cli.commands import TAKES_PLACES
from microwaveprop.cli.common import Demo, Json, runtime_of
from microwaveprop.cli.display.output import print_json
from microwaveprop.inputs.settings import load_settings
from microwaveprop.present.formats import files
from microwaveprop.present.formats.geotiff import write_geotiff

app = typer.Typer(no_args_is_help=True)
Corners = Annotated[
    list[str],
    typer.Argument(metavar="CORNER CORNER | LOCATOR | TILE", help="Such as CM87, or N37W122."),
]


def _terrain(demo: bool) -> Terrain:
    return runtime_of(load_settings(demo)).open_terrain()


@app.command("import")
def import_files(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Elevation data.")],
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Add USGS ASCII DEMs, GeoTIFFs in any projection, or .hgt tiles. They outrank the source."""
    terrain = _terrain(demo)
    tiles, problems = {}, []
    for path in files:
        try:
            tiles[str(path)] = import_file(terrain, path)
        except InputError as error:
            problems.append(sentence(error))
    if as_json:
        print_json(tiles)
    else:
        for name, touched in tiles.items():
            print(f"Imported {name} into {', '.join(touched)}.")
    if problems:
        raise InputError(" ".join(problems))


@app.command(context_settings=TAKES_PLACES)
def extract(
    corners: Corners,
    output: Annotated[Path, typer.Option("--output", "-o", help="A .tif.")],
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Cut a region into one GeoTIFF, merging across tiles and imported files."""
    _write(corners, output, "tif", demo, as_json)


@app.command(context_settings=TAKES_PLACES)
def view(
    corners: Corners,
    output: Annotated[Path, typer.Option("--output", "-o", help="A .png.")] = Path("terrain.png"),
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Draw a region. What is not known stays blank."""
    _write(corners, output, "png", demo, as_json)


def _write(corners: list[str], output: Path, kind: str, demo: bool, as_json: bool) -> None:
    files.kind_of(output, [kind])
    terrain, drawn = _terrain(demo), kind == "png"
    region = cut_region(terrain, parse_bounds(corners), 1500 if drawn else 7201, partial=drawn)
    if drawn:
        from microwaveprop.present.maps.terrain_maps import draw_terrain  # slow to load

        files.save(output, draw_terrain(region, terrain.made_up))
    else:
        tags = {"warning": "Made-up demo terrain"} if terrain.made_up else {}
        files.save(
            output, write_geotiff(region.heights_m, region.edges, np.nan, "elevation_m", tags)
        )
    rows, columns = region.heights_m.shape
    if as_json:
        print_json({"file": output, "rows": rows, "columns": columns, "bounds": region.edges})
    else:
        print(f"Wrote {output}, of {columns} × {rows} points.")
