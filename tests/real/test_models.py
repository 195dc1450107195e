"""Real model output, from the command line to the exported files."""

import json
import shutil

import eccodes
import numpy as np
import pytest
import rasterio
import shapely
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker
from PIL import Image
from rio_cogeo import cog_validate

from tests.support.hours import stored_hours


@pytest.mark.slow
def test_salt_lake(cli, configure, settings, data, tmp_path):
    configure(hrrr_url=data / "hrrr/saltlake")
    assert "Stored 12 hours" in cli("run", "--cycle", "2019-05-30T00", "--hours", "0-11").out
    stale = cli("conditions", "DN40ao", "--json").json
    assert (stale["stale"], len(stale["bands"]), len(stale["bands"][0]["outlook"])) == (
        True,
        23,
        12,
    )
    first = cli("conditions", "DN40ao", "--time", "2019-05-30T00", "--json").json
    assert (first["missing"], first["weather"]["pressure_change_3h_hpa"]) == (["rain"], None)
    assert 1250 < first["weather"]["elevation_m"] < 1500
    assert "has no weather at EM12" in cli("conditions", "EM12").refusal(1)

    cli("export", "-o", tmp_path / "all.nc")
    CheckSuite.load_all_available_checkers()
    report = tmp_path / "report.txt"
    passed, _ = ComplianceChecker.run_checker(
        str(tmp_path / "all.nc"), ["cf:1.8"], 0, "strict", output_filename=str(report)
    )
    assert passed, report.read_text()
    with xr.open_dataset(tmp_path / "all.nc") as dataset:
        assert dataset.score.dims == ("frequency", "time", "lat", "lon")
        assert set(stale["weather"]) == set(dataset.data_vars) - {"score", "duct_chance"}
        here = dataset.score.sel(lat=40.6, lon=-111.96, frequency=10.368, method="nearest")
        assert here.values.tolist() == [hour["score"] for hour in stale["bands"][9]["outlook"]]
        assert dataset.score.sel(lat=32, lon=-97).isnull().all()


@pytest.mark.parametrize(
    ("name", "model", "valid_time", "missing"),
    [
        ("nam211", "NAM", "2018-09-17T00:00:00Z", ["sky", "rain"]),
        ("eta211", "Eta", "2004-12-09T12:00:00Z", ["sky"]),
        ("gfs", "GFS", "2011-01-15T12:00:00Z", []),
    ],
)
def test_other_models(cli, settings, data, name, model, valid_time, missing):
    assert cli("run", "--file", next(data.glob(f"models/{name}*"))).status == 0
    result = cli("conditions", "EM12", "--json").json
    assert (result["model"], result["valid_time"], result["missing"]) == (
        model,
        valid_time,
        missing,
    )
    assert 290 < result["weather"]["surface_refractivity"] < 400
    assert -90 < result["weather"]["lapse_1km_n_km"] < -20


def test_exports_agree_with_conditions(cli, settings, data, tmp_path):
    cli("run", "--file", next(data.glob("models/nam211*")))
    for name in ("map.tif", "map.geojson", "map.png"):
        assert cli("export", "--band", "24G", "-o", tmp_path / name).status == 0
    assert cog_validate(tmp_path / "map.tif")[0]
    assert Image.open(tmp_path / "map.png").width > 1200
    features = json.loads((tmp_path / "map.geojson").read_text())["features"]
    tiers = {f["properties"]["tier"]: shapely.geometry.shape(f["geometry"]) for f in features}
    assert all(shape.is_valid and shape.geoms[0].exterior.is_ccw for shape in tiers.values())

    places = np.random.default_rng(2).uniform((25, -125), (50, -66), (15, 2)).round(3).tolist()
    with rasterio.open(tmp_path / "map.tif") as image:
        assert tuple(image.bounds) == (-125.0625, 24.9375, -65.9375, 50.0625)
        for lat, lon in places:
            (band,) = cli("conditions", f"{lat},{lon}", "-b", "24G", "--json").json["bands"]
            assert next(image.sample([(lon, lat)]))[0] == band["score"]
            assert tiers[band["tier"]].covers(shapely.Point(lon, lat))


def test_files_of_several_hours_lend_each_other_pressure(cli, settings, data):
    files = sorted(data.glob("hrrr/saltlake/*/*/*natf0[03].grib2"))
    assert len(cli("run", "--json", "--file", *files).json["hours"]) == 2
    assert cli("conditions", "DN40ao", "--json").json["weather"]["pressure_change_3h_hpa"] < 0


def test_a_surface_file_scores_without_ducts(cli, settings, data):
    cli("run", "--file", next(data.glob("hrrr/cutouts/*f06_sierra*")))
    result = cli("conditions", "37.4,-118.5", "--json").json
    assert (result["levels"], result["bands"][0]["duct"]) == ("none", "unknown")
    assert "refractivity" in result["missing"]


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ("hrrr/messages/*truncated*", "ends in the middle"),
        ("hrrr/messages/*MASSDEN*", "none of the GRIB fields"),
        ("hrrr/messages/*HPBL*", "no 2 m temperature"),
        ("models/nbm*", "no 2 m humidity"),
        ("radar/*.png", "not a GRIB file"),
        ("SOURCES.md", "not a GRIB file"),
        ("models", "Is a directory"),
    ],
)
def test_a_bad_file_is_named_and_costs_no_good_one(cli, database, data, pattern, words):
    good = next(data.glob("hrrr/cutouts/*idaho*"))
    assert words in cli("run", "--file", next(data.glob(pattern)), good).refusal()
    assert len(stored_hours(database)) == 1


@pytest.mark.parametrize(
    ("dropped", "levels"),
    [((":TCDC:", ":PWAT:", ":APCP:"), "native"), ((":TMP:3 hybrid",), "pressure")],
)
@pytest.mark.usefixtures("in_threads")
def test_an_incomplete_index_makes_no_partial_hour(
    cli, settings, configure, data, tmp_path, dropped, levels
):
    root = shutil.copytree(
        data / "hrrr/saltlake", tmp_path / "bucket", copy_function=shutil.copyfile
    )
    (index,) = root.rglob("*natf04.grib2.idx")
    lines = index.read_text().splitlines(keepends=True)
    index.write_text("".join(line for line in lines if not any(d in line for d in dropped)))
    configure(hrrr_url=root)
    cli("run", "--cycle", "2019-05-30T00", "--hours", "4")
    result = cli("conditions", "DN40ao", "--json").json
    assert (result["levels"], result["missing"]) == (levels, [])


@pytest.mark.parametrize("keys", [{"Nx": 36}, {"Latin1": 0, "Latin2": 0}, {"Dx": 0}], ids=str)
def test_a_grid_that_makes_no_sense_is_damage(cli, settings, data, tmp_path, keys):
    with next(data.glob("hrrr/cutouts/*idaho*")).open("rb") as file:
        changed = b""
        while handle := eccodes.codes_grib_new_from_file(file):
            eccodes.codes_set_key_vals(handle, keys)
            changed += eccodes.codes_get_message(handle)
            eccodes.codes_release(handle)
    (tmp_path / "odd.grib2").write_bytes(changed)
    assert "damaged" in cli("run", "--file", tmp_path / "odd.grib2").refusal()


def test_the_duct_off_baja_california_stands_out(cli, settings, data):
    cli("run", "--file", next(data.glob("models/nam211*")))
    baja, kansas = (
        cli("conditions", place, "--band", "144M", "--json").json for place in ("28,-117", "38,-98")
    )
    assert baja["bands"][0]["duct_chance"] > 50
    assert kansas["bands"][0]["duct_chance"] < 10
    assert baja["weather"]["evaporation_duct_m"] is None  # the file has no sea temperature


def test_the_gulf_has_an_evaporation_duct_and_the_land_none(cli, settings, data):
    cli("run", "--file", next(data.glob("models/gfs*")))
    gulf, kansas = (cli("conditions", place, "--json").json for place in ("26,-90", "38,-98"))
    assert 5 < gulf["weather"]["evaporation_duct_m"] < 20
    assert kansas["weather"]["evaporation_duct_m"] is None
