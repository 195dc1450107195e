import os
import re
import shutil
import subprocess
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
import rasterio
from rasterio.warp import transform

from microwaveprop.answers.terrain.heights import Terrain

DIABLO = "37.8816,-121.9142"
FOOT = 0.3048


@pytest.fixture(autouse=True)
def tiles(settings, configure, data):
    return configure(terrain_url=data / "terrain")


def height_m(settings, lat, lon):
    return Terrain(settings).heights_m(np.array([lat]), np.array([lon]))[0]


def test_the_spreadsheets_table(cli, shared, tmp_path):
    text = (shared / "spec/los-spreadsheet.txt").read_text()
    rows = [
        line.split("\t")[2:]
        for line in text.splitlines()
        if re.match(r"\d\d\t\S.*\t\d+\.\d\d\t", line)
    ]
    table = np.array([[float(cell.strip() or 0) for cell in [*row, ""][:10]] for row in rows])
    assert len(table) == 22
    lines = [f"{n * 11.46 / 21},{row[1]},{row[9]}\n" for n, row in enumerate(table)]
    (tmp_path / "p.csv").write_text("Distance (miles),Elevation (ft),Addend\n" + "".join(lines))
    options = "--band 2.455GHz --height-a 350ft --height-b 260ft --foliage 40ft --k 4/3 --json"
    result = cli("path", "--profile", tmp_path / "p.csv", *options.split()).json
    columns = {
        "line_m": 3,
        "fresnel_m": 4,
        "fresnel_60_m": 5,
        "adjusted_ground_m": 6,
        "foliage_m": 7,
        "bulge_m": 8,
    }
    for name, at in columns.items():
        ours = [point[name] / FOOT for point in result["profile"]]
        assert ours == pytest.approx(table[:, at], abs=1 if "fresnel" in name else 0.02), name
    assert result["clearance"] == "CLEAR"


def test_mount_diablo_agrees_with_gdal(cli, data, tmp_path):
    if not shutil.which("gdal_viewshed"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("gdal-bin is not installed")
    centred = "+proj=aeqd +lat_0=37.8816 +lon_0=-121.9142 +R=6371000"
    warp = "gdalwarp -q -r bilinear -tr 90 90 -te -50445 -50445 50445 50445 -t_srs"
    subprocess.run(
        [*warp.split(), centred, *data.glob("terrain/N3?W*.hgt"), "d.tif"], cwd=tmp_path, check=True
    )
    view = "gdal_viewshed -q -ox 0 -oy 0 -oz 30 -tz 2 -md 50000 -cc 0.75 -vv 1 d.tif v.tif"
    subprocess.run(view.split(), cwd=tmp_path, check=True)
    about = cli(
        "coverage", DIABLO, "--height", 30, "--k", "4/3", "-o", tmp_path / "c.tif", "--json"
    ).json
    with rasterio.open(tmp_path / "c.tif") as ours, rasterio.open(tmp_path / "v.tif") as theirs:
        seen = ours.read(1)
        rows, columns = (index[::7] for index in np.nonzero(seen != ours.nodata))
        x, y = transform(ours.crs, centred, *ours.xy(rows, columns))
        expected = theirs.read(1)[rasterio.transform.rowcol(theirs.transform, x, y)]
    agreement = (seen[rows, columns] == expected).mean()
    print(f"agreement {agreement:.4f}, {about['visible_km2']} km²")
    assert agreement >= 0.95
    assert about["visible_km2"] == pytest.approx(5178, rel=0.03)


def test_pictures_and_kmz(cli, tmp_path):
    for name in ("c.png", "c.kmz"):
        assert (
            cli("coverage", "44.2706,-71.3033", "--radius", "10mi", "-o", tmp_path / name).status
            == 0
        )
    with zipfile.ZipFile(tmp_path / "c.kmz") as archive:
        north = ElementTree.fromstring(archive.read("doc.kml")).find(".//{*}north").text
    assert float(north) == pytest.approx(44.2706 + 16.09 / 111.19, abs=0.002)
    assert cli("terrain", "view", "N44W072", "-o", tmp_path / "t.png").status == 0


def test_every_kind_of_tile(tiles, configure, data):
    with rasterio.open(f"zip://{data}/terrain/N00E011.hgt.zip!N00E011.hgt") as zipped:
        assert height_m(tiles, 0.5, 11.25) == next(zipped.sample([(11.25, 0.5)]))[0]
    assert Terrain(tiles).step_deg(-45.5, -65.5) == 1 / 3600
    raw = np.fromfile(data / "terrain/with_voids/N37W123.hgt", ">i2").reshape(1201, 1201)
    rows, columns = np.nonzero(raw < 0)
    terrain = Terrain(configure(terrain_url=data / "terrain/with_voids"))
    heights = terrain.heights_m(
        38 - np.maximum(rows, 0.001) / 1200, np.minimum(columns, 1199.9) / 1200 - 123
    )
    assert 0 <= heights.min() <= heights.max() < 1000


def test_the_highest_point_and_a_missing_tile(cli):
    summit = cli("path", "FN44ig", "FN44ab", "--highest", "--json").json["a"]
    assert (summit["lat"], summit["lon"]) == pytest.approx((44.2706, -71.3033), abs=0.002)
    assert summit["elevation_m"] == pytest.approx(1917, abs=15)
    assert cli("path", "45,-71.5", "44.8,-71").status == 0  # on the tile's edges
    assert "N37W121 is missing" in cli("path", DIABLO, "37.8,-120.5").refusal(1)
    assert "is missing" in cli("coverage", DIABLO, "--radius", "120").refusal(1)


def test_imports_in_other_projections(cli, tiles, data, tmp_path):
    files = [data / "terrain" / name for name in ("SainteHelens.dem", "rgbify_elev.tif")]
    found = cli("terrain", "import", *files, "--json").json
    assert list(found.values()) == [["N46W123"], ["N37W123"]]
    for path, (lat, lon) in zip(files, ((46.2, -122.19), (37.802, -122.418)), strict=True):
        with rasterio.open(path) as image:
            (x,), (y,) = transform("EPSG:4326", image.crs, [lon], [lat])
            assert height_m(tiles, lat, lon) == pytest.approx(
                next(image.sample([(x, y)]))[0], abs=12
            )
    assert cli("path", "46.15,-122.2", "46.24,-122.18", "--json").json["clearance"] == "BLOCKED"
    assert "N46W123" in cli("path", "46.15,-122.2", "46.5,-122.2").refusal(1)
    assert "not a whole" in cli("terrain", "import", data / "SOURCES.md").refusal()

    cli("terrain", "extract", "37.7,-122.5", "38.2,-121.8", "-o", tmp_path / "bay.tif")
    with rasterio.open(tmp_path / "bay.tif") as merged:
        assert not np.isnan(merged.read(1)).any()
        assert next(merged.sample([(-121.9142, 37.8816)]))[0] == pytest.approx(1160, abs=25)
