"""GFS from a stand-in for its bucket, and real files from around the world."""

import eccodes
import numpy as np
import pytest

from microwaveprop.base.geo.grid import CONUS
from microwaveprop.inputs.grib.fields import TEMPERATURE
from microwaveprop.inputs.grib.footprint import own_grid
from microwaveprop.inputs.grib.local import LocalFiles
from microwaveprop.inputs.grib.message import open_message
from microwaveprop.inputs.grib.sampling import grid_places
from microwaveprop.store import grids
from tests.support.hours import stored_hours

pytestmark = pytest.mark.usefixtures("in_threads")
TIME = "2024-07-01T00"
RUN = ("run", "--model", "gfs", "--cycle", TIME, "--json", "--hours")
CANARIES = "14,-26,29,-17"


@pytest.fixture
def use(mirror, configure, database):
    def use(*options, region=CANARIES):
        configure(gfs_url=mirror(*options, model="gfs"), region=region)

    return use


@pytest.mark.parametrize(
    ("region", "places"),
    [
        (CANARIES, ["16,-24", "27,-19"]),
        ("-36,170,-28,-170", ["-32,179.5", "-32,180", "-32,-179.5"]),
        ("-50,-60,-20,150", ["-28,-0.5", "-28,0", "-28,0.5"]),  # large enough for blocks
    ],
)
def test_the_planted_duct_shows(cli, use, region, places):
    use(region=region)
    assert cli(*RUN, "0").json["hours"][0]["notes"] == []
    for place in places:
        found = cli("conditions", "--time", TIME, "--json", "--", place).json
        assert (found["model"], found["missing"]) == ("GFS", [])
        assert [duct["top_m"] for duct in found["ducts"]] == pytest.approx([1176], abs=5)
        assert found["weather"]["duct_count"] == 1
        assert found["weather"]["pressure_change_3h_hpa"] == 0  # the mirror's hours are alike
        assert 2 < found["weather"]["evaporation_duct_m"] < 20  # the wind differs by box


@pytest.mark.parametrize(
    "band",
    [
        pytest.param("144M", marks=pytest.mark.slow),
        pytest.param("1296M", marks=pytest.mark.slow),
        "10G",
    ],
)
def test_the_planted_duct_opens_a_long_path(cli, use, lay_tiles, band):
    use()
    cli(*RUN, "0")
    lay_tiles(range(16, 28), [-22], 0)
    masts = ("--height-a", "900", "--height-b", "900")
    ends = ("16.2,-21.5", "27,-21.5")
    found = cli("path", *ends, *masts, "-b", band, "--time", TIME, "--json").json
    assert found["distance_km"] == pytest.approx(1200, abs=5)
    assert found["usual_margin_db"] < 0 < found["margin_db"]


@pytest.mark.slow
def test_a_range_goes_by_the_plans_steps(cli, use, database):
    use()
    assert cli(*RUN, "65-80,168").status == 0
    found = [(hour.lead_h, hour.step_h) for hour in stored_hours(database)]
    assert found == [(66, 3), (69, 3), (72, 6), (78, 6), (168, 6)]


def test_the_newest_run_is_of_00_or_12z(cli, use):
    use()
    assert cli("run", "--model", "gfs", "--hours", "192", "--json").json["cycle"][11:13] in (
        "00",
        "12",
    )


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["--missing", "--stale-index"])
def test_a_lead_without_pgrb2b_has_a_note_and_replaces_no_whole_one(cli, use, database, fault):
    use()
    cli(*RUN, "3")
    use(fault, "pgrb2b|f009")
    outcome = cli(*RUN, "3-9")
    assert "Could not get f09" in outcome.refusal(1)
    whole, thin = stored_hours(database)
    assert (whole.lead_h, whole.notes) == (3, ())
    assert "pgrb2b" in thin.notes[0]


@pytest.mark.parametrize(
    ("options", "values", "words"),
    [
        ("--model gfs --hours 121", {}, "GFS has no f121"),
        ("--model gfs --hours 400", {}, "from 0 to 384"),
        ("--model gfs --levels native", {}, "GFS has no native levels"),
        ("--model gfs --cycle 2024-07-01T03", {}, "every 6 hours"),
        ("--model icon", {}, "give hrrr or gfs"),
        ("--model gfs", {"region": "none"}, "REGION is none"),
        ("--model gfs", {"gfs_key": "gfs/{day}"}, "GFS_KEY is wrong"),
        ("--model gfs", {"gfs_key": "{cycle:%H}/{file}{lead_h}"}, "GFS_KEY is wrong"),
    ],
)
def test_refusals(cli, settings, monkeypatch, options, values, words):
    for name, value in values.items():
        monkeypatch.setenv(f"MICROWAVEPROP_{name.upper()}", value)
    assert words in cli("run", *options.split()).refusal()


def nearest_values(path, name, lat, lon):
    with path.open("rb") as file:
        while handle := eccodes.codes_grib_new_from_file(file):
            try:
                if eccodes.codes_get(handle, "shortName") == name:
                    places = lat.tolist(), (lon % 360).tolist()
                    found = eccodes.codes_grib_find_nearest_multiple(handle, False, *places)
                    return np.array([point["value"] for point in found])
            finally:
                eccodes.codes_release(handle)
    raise LookupError(path)


@pytest.mark.parametrize(
    ("pattern", "count", "estimated"),
    [("*f006_poland", 1, False), ("*france*", 1, True), ("*2p5deg*", 2, False)],
)
def test_a_files_values_land_where_they_belong(cli, database, data, pattern, count, estimated):
    path = next(data.glob(f"gfs/*/{pattern}.grib2"))
    (entry,) = cli("run", "--json", "--file", path).json["hours"]
    assert len(entry["grids"]) == count
    assert any("estimated" in note for note in entry["notes"]) == estimated
    (hour,) = (hour for hour in stored_hours(database) if hour.grid != CONUS)
    cells = np.linspace(0, hour.grid.cells - 1, 40).astype(int)
    lat, lon = (values[cells] for values in hour.grid.centres())
    with database.reading() as tx:
        pressure_hpa = grids.read_layer(tx, hour, "surface_pressure_hpa")[cells]
        temperature_k = grids.read_layer(tx, hour, "temperature_c")[cells] + 273.15
    assert pressure_hpa == pytest.approx(nearest_values(path, "sp", lat, lon) / 100, abs=0.01)
    if estimated:
        assert 270 < temperature_k.mean() < 290  # a night in March
    else:
        assert temperature_k == pytest.approx(nearest_values(path, "2t", lat, lon), abs=0.01)


def test_a_cut_out_within_the_conus_grid_is_stored_there_alone(cli, database, data):
    path = next(data.glob("gfs/cutouts/*f003_2x2.grib2"))
    cli("run", "--file", path)
    (hour,) = stored_hours(database)
    lat, lon = np.array([30, 30, 30.25, 30.25]), np.array([-100, -99.75] * 2)
    with database.reading() as tx:
        found_k = grids.read_layer(tx, hour, "temperature_c")[CONUS.cells_at(lat, lon)] + 273.15
    assert hour.grid == CONUS
    assert found_k == pytest.approx(nearest_values(path, "2t", lat, lon), abs=0.01)


@pytest.mark.slow
def test_both_row_orders_agree(data):
    crop, world = (next(data.glob(f"gfs/*/{name}")) for name in ("*41x41*", "*0p25_TMP_2m*"))
    with open_message(crop.read_bytes(), "crop") as message:
        grid = own_grid(message)

    def temperatures(path):
        files = LocalFiles([path])
        samples = files.read(next(iter(files.hours)), [TEMPERATURE], grid_places(grid))
        return samples.sampling.spread(samples.values[TEMPERATURE])

    assert grid.shape == (41, 41)
    assert temperatures(crop) == pytest.approx(temperatures(world), abs=0.02)
