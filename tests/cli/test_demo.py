import pytest
import xarray as xr

from tests.support.hours import stored_hours
from tests.support.service import STEADY_TIME


def test_the_demo_is_weather_like_labelled_and_apart(cli, database, tmp_path, set_clock):
    set_clock(STEADY_TIME)  # the demo's weather follows the clock, and its fronts come and go
    assert "Made-up" in cli("run", "--demo", "--hours", "0-1").out
    assert stored_hours(database) == []

    for place in ("33.5,-120.5", "27.5,-91.5"):  # off California, and the Gulf
        result = cli("conditions", "--demo", place, "--json").json
        assert (result["made_up"], result["stale"], result["missing"]) == (True, False, [])
        assert result["bands"][9]["duct"] == "carries"
    cli("export", "--demo", "-o", tmp_path / "demo.nc")
    with xr.open_dataset(tmp_path / "demo.nc") as dataset:
        assert "Made-up" in dataset.title
        assert 0.005 < (dataset.rain_mm_h > 0.5).mean() < 0.2

    # Its files are known for what they are wherever they are scored.
    (file,) = (tmp_path / "home/demo").rglob(f"*t{result['cycle'][11:13]}z.wrfnatf01.grib2")
    assert cli("run", "--file", file, "--json").json["hours"][0]["made_up"]


@pytest.mark.slow
def test_the_demo_has_a_world_that_meets_the_fine_grid(cli, monkeypatch):
    def conditions(place):
        return cli("conditions", "--demo", place, "--time", "2024-07-01T12", "--json").json

    monkeypatch.setenv("MICROWAVEPROP_REGION", "10,170,60,10")
    run = ("run", "--demo", "--cycle", "2024-07-01T12", "--hours", "0")
    assert "Made-up" in cli(*run, "--model", "gfs").out
    for place in ("26,-17", "37,5", "34,-122"):  # the Canaries, off Algeria and off California
        result = conditions(place)
        assert (result["made_up"], result["missing"]) == (True, [])
        assert result["bands"][9]["duct"] == "carries"
        assert not any("pgrb2b" in note for note in result["notes"])

    east, west = (conditions(place)["weather"] for place in ("45,179", "45,-179"))
    assert east["elevation_m"] == west["elevation_m"] == 0
    assert east["temperature_c"] == pytest.approx(west["temperature_c"], abs=3)

    coarse = conditions("26,-90")
    cli(*run)
    fine = conditions("26,-90")
    assert (coarse["levels"], fine["levels"]) == ("pressure", "native")
    for name in ("temperature_c", "dewpoint_c", "sea_level_pressure_hpa"):
        assert coarse["weather"][name] == pytest.approx(fine["weather"][name], abs=0.5)
