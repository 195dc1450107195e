"""GRIB files and radar frames with a fault."""

import gzip
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.inputs.grib.fields import TEMPERATURE
from microwaveprop.inputs.grib.local import LocalFiles
from microwaveprop.inputs.grib.sampling import Places
from microwaveprop.inputs.sources.radar import reduce_frame
from microwaveprop.store import grids
from tests.support.hours import store_hour


@pytest.fixture
def run(cli, settings, data):
    return lambda name: cli("run", "--file", data / f"awkward/grib/{name}.grib2", "--json")


def ducted_cells(database):
    with database.reading() as tx:
        (hour,) = grids.all_hours(tx)
        return np.count_nonzero(grids.read_layer(tx, hour, "duct_count") > 0)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("native_lacks_spfh6", "lack of a height, temperature or humidity: native level 6."),
        ("native_spfh4_all_zero", "impossible values: native level 4."),
        ("native_no_ground", "no ground height"),
    ],
)
def test_a_fault_is_named_and_costs_no_good_hour(run, database, name, words):
    assert words in run(name).err
    assert ducted_cells(database) <= 90
    run("native_whole")
    assert [hour["stored"] for hour in run(name).json["hours"]] == [False]
    assert ducted_cells(database) == 90


def test_a_cut_out_leaves_the_whole_grid(run, database):
    (hour,) = run("native_whole").json["hours"]
    with database.reading() as tx:
        (stored,) = grids.all_hours(tx)
    store_hour(database, stored.lead_h, cycle=stored.cycle)
    assert (hour["stored"], run("native_whole").json["hours"][0]["stored"]) == (True, False)


def test_quarter_hours_are_left_out_with_a_word(run):
    outcome = run("hrrr_subhourly")
    assert [hour["lead_h"] for hour in outcome.json["hours"]] == [10]
    assert "between whole hours are left out: 3" in outcome.err


def test_an_unknown_grid_is_no_damage(run):
    assert "grid that is not supported" in run("rap_native_grid").err


def temperatures(path):
    files, places = LocalFiles([path]), Places(*CONUS.centres())
    samples = files.read(next(iter(files.hours)), [TEMPERATURE], places)
    return samples.sampling.spread(samples.values[TEMPERATURE])


def test_turned_rows_and_gzip_read_as_the_plain_file(data, tmp_path):
    plain = data / "awkward/grib/polar_plain_rows.grib2"
    packed = tmp_path / "a.grib2.gz"
    packed.write_bytes(gzip.compress(plain.read_bytes()))
    expected = temperatures(plain)
    assert np.isfinite(expected).any()
    for other in (packed, plain.with_name("polar_alternate_rows.grib2")):
        np.testing.assert_array_equal(temperatures(other), expected)
    packed.write_bytes(packed.read_bytes()[:-99])
    assert "cut short" in str(LocalFiles([packed]).problems[0])


LEAK = """
import sys, psutil
from pathlib import Path
from microwaveprop.inputs.grib.fields import WIND_V
from microwaveprop.inputs.grib.local import LocalFiles
for _ in range(8):
    files = LocalFiles([Path(sys.argv[1])])
    file, position = next(iter(files.hours.values()))[WIND_V]
    assert position[1] == 1
    with file.message(position) as message:
        message.array("values")
    print(psutil.Process().memory_info().rss / 1e6)
"""


@pytest.mark.slow
def test_several_fields_in_a_message_leak_nothing(data):
    command = [
        sys.executable,
        "-c",
        LEAK,
        max(data.rglob("*nam*.grib2"), key=lambda p: p.stat().st_size),
    ]
    sizes_mb = list(map(float, subprocess.check_output(command).split()))
    assert sizes_mb[-1] - sizes_mb[2] < 3


@pytest.mark.parametrize("mode", ["L", "P"])
def test_a_grey_radar_frame_is_refused(data, tmp_path, mode):
    frame = Image.open(next(data.glob("radar/*.png")))
    frame.convert("L").convert(mode).save(tmp_path / "grey.png", compress_level=0)
    with pytest.raises(InputError, match="grey or converted copy"):
        reduce_frame((tmp_path / "grey.png").read_bytes(), "grey.png")
