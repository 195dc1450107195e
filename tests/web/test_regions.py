"""Tiles and files of a fine grid inside a coarse one."""

import io
import json

import numpy as np
import pytest
import rasterio
import shapely
import xarray as xr
from fastapi.testclient import TestClient
from PIL import Image

from microwaveprop import api
from microwaveprop.assembly import open_runtime
from microwaveprop.base.geo.grid import CONUS, WORLD, parse_region
from microwaveprop.base.geo.mercator import pixel_centres
from microwaveprop.base.times import HOUR, iso
from microwaveprop.present.formats import netcdf
from microwaveprop.present.formats.geojson import write_tier_polygons
from microwaveprop.present.style.layers import MISSING, SCORE
from microwaveprop.present.style.remarks import OUTLOOK
from microwaveprop.science.atmosphere.duct_signs import SIGNS
from microwaveprop.store import grids
from microwaveprop.web import tile_source
from microwaveprop.web.app import create_app
from tests.support.hours import CYCLE, make_hour

WIDE = parse_region("-55,170,51,2", 0.25)  # across 180° and 0°, and kept in blocks with an overview


def store_both_grids(database):
    dice = np.random.default_rng(0)
    off_domain = np.where(CONUS.centres()[1] > -70, np.nan, 20)
    for grid, lead_h, warmth_c in ((CONUS, 0, off_domain), (WIDE, 0, 15), (WIDE, 99, 16)):
        dewpoint_c = dice.integers(-20, 15, grid.cells)
        hour = make_hour(lead_h, grid=grid, temperature_c=warmth_c, dewpoint_c=dewpoint_c)
        hour.weather.update({name: dice.integers(0, 30, grid.cells).astype("f4") for name in SIGNS})
        with database.writing() as tx:
            grids.publish(tx, hour, False)


@pytest.fixture
def client(settings, database, fill_once, set_clock, monkeypatch):
    set_clock(CYCLE)
    monkeypatch.setattr(tile_source, "_TRUST_HOURS_S", 0)
    fill_once(store_both_grids)
    return TestClient(create_app(open_runtime(settings), database))


def band_at(database, lat, lon):
    place = api.parse_place(f"{lat:.7f},{lon:.7f}")
    return api.conditions_at(database, place, bands=[api.parse_band("432M")]).bands[0]


@pytest.mark.parametrize("zxy", [(0, 0, 0), (4, 4, 5), (3, 0, 3), (3, 7, 3), (6, 32, 24)])
def test_a_pixel_agrees_with_conditions(client, database, zxy):
    def shades(layer):
        reply = client.get("/v1/tiles/{}/{}/{}/{}.png?band=432M".format(layer, *zxy))
        return np.array(Image.open(io.BytesIO(reply.content)))

    scores, chances = shades("score"), shades("duct_chance")
    lats, lons = pixel_centres(*zxy)
    inside = WIDE.cells_at(lats[:, None], lons) >= 0
    assert ((scores != MISSING) == inside).all()
    for row, column in np.random.default_rng(1).choice(np.argwhere(inside), 15):
        band = band_at(database, lats[row], lons[column])
        assert (scores[row, column], chances[row, column]) == (2 * band.score, 2 * band.duct_chance)


def test_tiles_follow_what_is_stored(client):
    described = client.get("/v1/tiles/score.json").json()
    assert described["bounds"] == [-180, -55.125, 180, 51.125]
    assert described["attribution"].endswith("GFS and HRRR")
    version = client.get("/v1/status").json()["hours"][0]["version"]
    assert (
        "immutable" in client.get(f"/v1/tiles/score/0/0/0.png?v={version}").headers["Cache-Control"]
    )
    # After the fine grid's last hour, the coarse one for the same time still serves.
    assert client.get(f"/v1/tiles/score/0/0/0.png?time={iso(CYCLE + HOUR)}").status_code == 200


def test_a_box_across_the_date_line(client, database):
    def fetched(kind):
        return client.get(f"/v1/grid.{kind}?band=432M&region=20,178,22,-178").content

    score = band_at(database, 21, -179).score
    with rasterio.open(io.BytesIO(fetched("tif"))) as image:
        assert tuple(image.bounds) == (177.875, 19.875, 182.125, 22.125)
        assert next(image.sample([(181, 21)])) == score
        assert "continental US alone" in image.tags()["notes"]
    features = json.loads(fetched("geojson"))["features"]
    shapes = [shapely.geometry.shape(feature["geometry"]) for feature in features]
    assert shapely.union_all(shapes).equals(
        shapely.box(177.875, 19.875, 180, 22.125) | shapely.box(-180, 19.875, -177.875, 22.125)
    )
    (tier,) = (
        feature["properties"]
        for feature, shape in zip(features, shapes, strict=True)
        if shape.contains(shapely.Point(-179, 21))
    )
    assert tier["min_score"] <= score <= tier["max_score"]
    assert Image.open(io.BytesIO(fetched("png"))).format == "PNG"


def test_the_world_is_one_polygon():
    written = write_tier_polygons(WORLD, np.full(WORLD.shape, 70, np.uint8), SCORE, {})
    (feature,) = json.loads(written)["features"]
    (polygon,) = shapely.geometry.shape(feature["geometry"]).geoms
    assert polygon.equals(shapely.box(-180, -90, 180, 90))


def test_netcdf_runs_on_into_the_coarse_grid(client, cli, tmp_path, monkeypatch):
    def warmth(*options):
        cli("export", "-o", tmp_path / "a.nc", "--band", "10G", *options)
        with xr.open_dataset(tmp_path / "a.nc") as dataset:
            values = dataset.temperature_c.sel(lat=45, lon=[-70.125, -68]).fillna(0)
            return dataset.model.values.tolist(), values.values.tolist()

    assert warmth("--region", "44,-72,46,-67") == (["HRRR", "GFS"], [[20, 15], [16, 16]])
    assert warmth() == (["HRRR"], [[20, 0]])
    monkeypatch.setattr(netcdf, "_MOST_BYTES", 1e6)
    assert "--time" in cli("export", "-o", tmp_path / "a.nc", "--region", "conus").refusal()


def test_a_late_hour_needs_a_region_and_is_an_outlook(client, cli, tmp_path):
    late = iso(CYCLE + 99 * HOUR)
    assert "--region" in cli("export", "-o", tmp_path / "a.tif", "--time", late).refusal()
    assert (
        client.get(f"/v1/grid.geojson?time={late}&region=30,-99,31,-98").json()["notes"] == OUTLOOK
    )
    assert "No stored forecast reaches" in client.get("/v1/grid.tif?region=60,9,61,10").text
