import asyncio
import io
import json

import numpy as np
import pytest
import rasterio
import shapely
import xarray as xr
from PIL import Image

from microwaveprop import api
from microwaveprop.alerts.checking import check_watches
from microwaveprop.answers.weather.chances import grid_chances, place_chances
from microwaveprop.assembly import open_runtime
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.science.atmosphere.duct_signs import SIGNS
from microwaveprop.science.weather.hours import pack_profiles
from microwaveprop.store import grids, watches
from microwaveprop.web.tile_source import Tile, TileSource
from tests.support.hours import CYCLE, make_hour, store_hour, stored_hours

MARINE_LAYER = ([10, 300, 450, 3000], [350, 340, 280, 200])
PLACE = "33,-97"


def publish(database, hour):
    with database.writing() as tx:
        grids.publish(tx, hour, False)


def with_random_signs(hour):
    dice = np.random.default_rng(hour.source.lead_h)
    hour.weather.update({name: dice.uniform(0, 20, CONUS.cells) for name in SIGNS})
    return hour


def test_a_cell_agrees_with_the_grid_with_stored_signs_and_without(database):
    publish(database, with_random_signs(make_hour(0)))
    publish(database, with_random_signs(make_hour(1, levels="pressure")))
    older, dice = make_hour(2), np.random.default_rng(0)
    height_m, n = (np.array(part, float)[:, None].repeat(CONUS.cells, 1) for part in MARINE_LAYER)
    n[2] += dice.uniform(0, 55, CONUS.cells)
    older.profiles[:] = pack_profiles(height_m, n)
    publish(database, older)
    hours = stored_hours(database)
    with database.reading() as tx:
        whole = np.stack([grid_chances(tx, hour, api.BANDS) for hour in hours], axis=1)
        for cell in dice.integers(0, CONUS.cells, 100):
            assert (
                place_chances(tx, hours, api.BANDS, *hours[0].grid.centre(int(cell)))
                == whole[..., cell]
            ).all()
    assert whole.max() <= 100
    assert all(len(np.unique(whole[:, at])) > 30 for at in range(3))


def test_every_form_gives_the_same_chance(cli, database, set_clock, tmp_path):
    set_clock(CYCLE)
    publish(database, with_random_signs(make_hour(0)))
    here = cli("conditions", PLACE, "--band", "432M", "--json").json
    chance = here["bands"][0]["duct_chance"]
    assert here["bands"][0]["outlook"][0]["duct_chance"] == chance
    assert not here["weather"].keys() & SIGNS
    assert f"carries 432 MHz is {chance} %" in cli("conditions", PLACE, "--band", "432M").out

    for kind in ("tif", "nc", "geojson"):
        cli("export", "-o", tmp_path / f"c.{kind}", "--layer", "duct_chance", "--band", "432M")
    with rasterio.open(tmp_path / "c.tif") as image:
        assert next(image.sample([(-97, 33)])) == chance
    with xr.open_dataset(tmp_path / "c.nc") as dataset:
        assert dataset.duct_chance.sel(lat=33, lon=-97).item() == chance
    (tier,) = (
        feature["properties"]
        for feature in json.loads((tmp_path / "c.geojson").read_text())["features"]
        if shapely.geometry.shape(feature["geometry"]).contains(shapely.Point(-97, 33))
    )
    assert tier["min_duct_chance"] <= chance <= tier["max_duct_chance"]
    within_that_cell = Tile("duct_chance", "432M", False, 14, 3777, 6599)
    _, tile = asyncio.run(TileSource(database).render(within_that_cell, None))
    assert np.unique(Image.open(io.BytesIO(tile))).tolist() == [2 * chance]


def test_the_outlook_tells_a_duct_from_ordinary_air_and_from_no_profile(cli, database, set_clock):
    set_clock(CYCLE)
    store_hour(database, 0)
    store_hour(database, 1, profile=MARINE_LAYER)
    store_hour(database, 2, levels="none", profile=([np.nan], [np.nan]))
    (band,) = cli("conditions", PLACE, "--band", "10G", "--json").json["bands"]
    ordinary, ducted, unknown = (hour["duct_chance"] for hour in band["outlook"])
    assert ordinary < 10
    assert ducted > 80
    assert unknown is None


def test_the_evaporation_duct_does_not_count_at_sea(database):
    moist_skin = ([2, 100, 1000, 3000], [380, 355, 319, 240])
    store_hour(database, 0, levels="pressure", profile=moist_skin, elevation_m=0)
    store_hour(database, 1, levels="pressure", profile=moist_skin, elevation_m=200)
    with database.reading() as tx:
        ((sea, land),) = place_chances(tx, grids.list_hours(tx), [api.parse_band("10G")], 25, -125)
    assert sea < 10 < 30 < land


def test_a_watch_follows_the_chance_only_when_asked(cli, settings, database, set_clock):
    set_clock(CYCLE + MINUTE)
    cli("watch", "add", PLACE, "--threshold", "50")
    added = cli("watch", "add", PLACE, "--layer", "duct_chance", "--json").json
    assert (added["id"], added["threshold"], added["unit"]) == (2, 50, "%")
    store_hour(database, 0)
    store_hour(database, 1, profile=MARINE_LAYER)
    store_hour(database, 2)
    assert check_watches(open_runtime(settings), database) == 2
    with database.reading() as tx:
        by_score, opening = watches.list_openings(tx)
    assert (by_score["watch_id"], by_score["starts"]) == (1, CYCLE - HOUR / 2)
    assert (opening["watch_id"], opening["starts"]) == (2, CYCLE + HOUR / 2)
    assert opening["body"].startswith("The duct chance is forecast to be 50 % or more")


@pytest.mark.parametrize(
    ("words", "reason"),
    [(["--layer", "rain"], "score or duct_chance"), (["EM13", "--layer", "score"], "for a place")],
)
def test_a_layer_that_cannot_be_watched_is_refused(cli, settings, words, reason):
    assert reason in cli("watch", "add", "EM12", *words).refusal()
