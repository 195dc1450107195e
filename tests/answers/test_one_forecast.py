"""A fine grid inside a coarse one."""

import numpy as np
import pytest

from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.grid import CONUS, WORLD, parse_region
from microwaveprop.base.times import HOUR, iso
from microwaveprop.store import grids, packed_blocks
from tests.support.hours import CYCLE, make_hour, store_hour, stored_hours

# It crosses 180° and holds the CONUS grid, and is large enough to be kept in blocks.
WIDE = parse_region("-36,170,51,-64", 0.25)


def store_both_grids(database):
    corner = np.where(CONUS.centres()[1] > -70, np.nan, 20)
    for lead_h in range(4):
        store_hour(database, lead_h, temperature_c=corner)
    for lead_h in (0, 3, 6, 99):
        store_hour(database, lead_h, grid=WIDE, levels="pressure", temperature_c=15 + lead_h / 10)


@pytest.fixture
def both(fill_once, set_clock):
    set_clock(CYCLE)
    fill_once(store_both_grids)


def test_regions():
    assert parse_region("-90,-180,90,180") == parse_region("-90 0 90 359.75") == WORLD
    box = parse_region("-34.1, 177, -30, -177")
    assert (box.south, box.west, box.shape) == (-34.25, 177, (18, 25))
    assert box.cells_at(-34.25, np.array([177, -180, 180, -177, -176])).tolist() == [
        0,
        12,
        12,
        24,
        -1,
    ]
    for text in ("europe", "50,0,40,10", "0,0,91,10", "1,2,3", "nan,0,1,1"):
        with pytest.raises(InputError, match="region"):
            parse_region(text)


def test_blocks_read_back(database):
    values = np.random.default_rng(0).normal(10, 20, WIDE.cells).round(1)
    values[::7] = np.nan
    profile = ([2, 812.26, np.nan], [351.237, 160, np.nan])
    made = make_hour(grid=WIDE, temperature_c=values, profile=profile)
    with database.writing() as tx:
        grids.publish(tx, made, False)
        (hour,) = grids.list_hours(tx)
        assert packed_blocks.is_blocked(hour.grid)
        assert grids.read_layer(tx, hour, "temperature_c") == pytest.approx(
            values, abs=1e-5, nan_ok=True
        )
        assert (grids.read_layer(tx, hour, "score_24G") == made.scores["24G"]).all()
        assert np.isnan(grids.read_layer(tx, hour, "radar_rain_mm_h")).all()
        cell = WIDE.cell_at(-20, -179)
        assert grids.read_scores(tx, [hour], -20, -179)[:, 0].tolist() == [
            s[cell] for s in made.scores.values()
        ]
        height_m, refractivity = grids.read_profiles(tx, hour, [WIDE.cells - 1])
        assert height_m[:, 0] == pytest.approx([2, 812.5, np.nan], nan_ok=True)
        assert refractivity[:2, 0] == pytest.approx([351.25, 160])
        grids.prune(tx, CYCLE + HOUR)
        assert tx.exec_driver_sql("SELECT count(*) FROM grid_blocks").scalar() == 0


def test_each_place_and_time_has_its_finest_grid(both, cli, database):
    def outlook(place, *options):
        result = cli("conditions", place, "-b", "10G", "--json", *options).json
        return result, [
            (hour["valid_time"], hour["model"]) for hour in result["bands"][0]["outlook"]
        ]

    assert len(stored_hours(database)) == 8
    coarse = [(iso(CYCLE + n * HOUR), "GFS") for n in (0, 3, 6, 99)]
    dallas, hours = outlook("EM12")
    assert hours == [(iso(CYCLE + n * HOUR), "HRRR") for n in range(4)] + coarse[2:]
    assert (dallas["notes"], dallas["outlook_from"]) == ([], iso(CYCLE + 72 * HOUR))
    assert outlook("45,-68")[1] == coarse  # on the fine grid, but off its model's domain
    assert outlook("EM12", "--time", iso(CYCLE + 5 * HOUR))[0]["weather"]["temperature_c"] == 15.6
    fiji, hours = outlook("-18,179")
    assert hours == coarse
    assert "continental US alone" in fiji["notes"][0]
    assert not fiji["bands"][0]["calibrated"]
    assert (dallas["bands"][0]["factors"]["season"], fiji["bands"][0]["factors"]["season"]) == (
        95,
        38,
    )
    assert "outside the forecast grid" in cli("conditions", "JO62").refusal()


def test_a_coarse_run_is_stale_only_when_one_was_missed(both, cli, database, set_clock):
    store_hour(database, 30, grid=WIDE)
    store_hour(database, 18, grid=WIDE)
    for hours, stale in ((17, False), (31, True)):
        set_clock(CYCLE + hours * HOUR)
        assert cli("conditions", "-18,179", "--json").json["stale"] is stale


@pytest.mark.parametrize(
    ("ends", "lats", "lons", "note"),
    [
        (("25.5,-80.5", "24.5,-80.5"), [24, 25], [-81], "the weather is from GFS"),
        (("-18.5,179.5", "-18.5,-179.5"), [-19], [179, -180], None),
    ],
)
def test_a_path_may_leave_a_grid_or_cross_the_date_line(
    both, cli, lay_tiles, ends, lats, lons, note
):
    lay_tiles(lats, lons, 0)
    result = cli("path", *ends, "--json").json
    assert 100 < result["distance_km"] < 115
    assert [note in each for each in result["notes"]] == ([True] if note else [])
    assert result["timeline"][-1]["model"] == "GFS"
