"""A shadow map against GDAL, and a path against SPLAT!, with the program loaded."""

import shutil
import subprocess
from pathlib import Path

from microwaveprop.answers.paths.budget import study_path
from microwaveprop.answers.paths.coverage import compute_coverage
from microwaveprop.answers.paths.request import CoverageRequest, PathRequest
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.inputs.settings import Settings
from microwaveprop.present.exports.coverage_files import render_coverage
from microwaveprop.store.database import Database

from .harness import Bench, median_seconds

DIABLO, FAR = (37.8816, -121.9142), (38.65, -122.51)  # 100 km apart


def run(bench: Bench) -> None:
    if not all(map(shutil.which, ("gdal_viewshed", "splat"))):
        raise SystemExit("This benchmark needs Debian's gdal-bin and splat.")
    folder = bench.data / "data/terrain"
    tiles = sorted(map(str, folder.glob("N3?W12?.hgt")))
    bench.command(bench.environment("."), "run", "--demo")
    settings = Settings(home=bench.folder / "demo", database_url=None, terrain_url=str(folder))

    def call(*command: str) -> None:
        subprocess.run(command, cwd=bench.folder, check=True, capture_output=True, timeout=20)

    def with_gdal() -> None:
        centred = f"+proj=aeqd +lat_0={DIABLO[0]} +lon_0={DIABLO[1]} +R=6371000"
        warp = "-overwrite -r bilinear -tr 90 90 -te -50500 -50500 50500 50500"
        call("gdalwarp", "-t_srs", centred, *warp.split(), *tiles, "dem.tif")
        call(
            "gdal_viewshed",
            *["-ox", "0", "-oy", "0", "-oz", "30", "-tz", "2", "-md", "50000", "-cc", "0.75"],
            "dem.tif",
            "v.tif",
        )

    def shadow() -> None:
        request = CoverageRequest("{},{}".format(*DIABLO), "30", "2", "50", k="4/3")
        found = compute_coverage(None, Terrain(settings), request)
        Path(bench.folder, "ours.tif").write_bytes(render_coverage(found, "tif"))

    gdal_s = median_seconds(with_gdal)
    bench.report("gdalwarp and gdal_viewshed, 50 km", gdal_s, "s")
    bench.report("Our shadow map as a GeoTIFF", median_seconds(shadow), "s", most=round(gdal_s, 3))

    for tile in tiles:
        call("srtm2sdf", tile)
    for name, (lat, lon) in (("a", DIABLO), ("b", FAR)):
        (bench.folder / f"{name}.qth").write_text(f"{name}\n{lat}\n{-lon}\n10m\n")
    (bench.folder / "a.lrp").write_text("15\n0.005\n301\n10368\n5\n0\n0.5\n0.5\n")
    splat_s = median_seconds(lambda: call("splat", "-t", "a", "-r", "b", "-metric"))
    bench.report("One SPLAT! report, 100 km", splat_s, "s")
    with Database(settings) as database:
        request = PathRequest("{},{}".format(*DIABLO), "{},{}".format(*FAR))

        def path() -> None:
            assert len(study_path(database, Terrain(settings), request).result().timeline) >= 18

        bench.report(
            "Our path with its timeline", median_seconds(path), "s", most=round(splat_s, 3)
        )
