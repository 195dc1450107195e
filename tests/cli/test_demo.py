import xarray as xr

from tests.support.hours import stored_hours


def test_the_demo_is_weather_like_labelled_and_apart(cli, database, tmp_path):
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
