import gzip
import json
import re
import subprocess
import sys
import threading
from contextlib import ExitStack

import eccodes
import numpy as np
import pyproj
import pytest
import sqlalchemy as sa

from microwaveprop.assembly import open_runtime
from microwaveprop.base.geo.locator import locator_centre
from microwaveprop.base.times import parse_time
from microwaveprop.evidence.contacts.columns import unpack_columns
from microwaveprop.inputs.readers.soundings import read_soundings
from microwaveprop.inputs.sources import iem, narr
from microwaveprop.science.atmosphere.duct_signs import SIGNS
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.atmosphere.upper_air import upper_air
from microwaveprop.workers import contacts as worker
from microwaveprop.workers.job import Context
from tests.support.hours import stored_hours
from tests.support.server import free_port
from tests.support.service import eventually


@pytest.fixture
def log(cli, settings, tmp_path):
    def log(*contacts):
        lines = (
            f"QSO: 10G CW {when} W7AA {a} K7B{n} {b}" for n, (when, a, b) in enumerate(contacts)
        )
        (tmp_path / "log").write_text("\n".join(lines))
        assert cli("contacts", "import", tmp_path / "log").status == 0

    return log


def steps(cli, *options):
    return {step["source"]: step for step in cli("contacts", "enrich", "--json", *options).json}


pytestmark = pytest.mark.usefixtures("in_threads")


def test_every_log(cli, settings, data):
    first, second = (
        cli("contacts", "import", data / "logs", "--my-grid", "IO84", "--json").json for _ in "ab"
    )
    for report in first:
        with (gzip.open if report["file"].endswith(".gz") else open)(report["file"], "rb") as file:
            expected = len(re.findall(rb"(?im)^QSO:|^\d{6,8};\d{4};|<eor>", file.read()))
        assert report["read"] == expected, report["file"]
        if ".adi" not in report["file"]:
            assert report["skipped"] == []
    assert sum(report["imported"] for report in second) == 0
    listed = cli("contacts", "list", "--json").json
    shared = [
        c for c in listed if {c["my_call"], c["call"]} == {"K1RZ", "K2UA"} and c["time"] < "2020"
    ]
    assert len(shared) == 5
    ends = np.array([(*locator_centre(c["my_grid"]), *locator_centre(c["grid"])) for c in listed]).T
    metres = pyproj.Geod(a=6_371_000, f=0).inv(ends[1], ends[0], ends[3], ends[2])[2]
    assert [c["distance_km"] for c in listed] == pytest.approx(metres / 1000, abs=0.06)
    # An EDI log scores each contact by its kilometres.
    claimed = re.findall(rb";[A-R]{2}\d\d[A-X]{2};(\d+);", next(data.glob("logs/01*")).read_bytes())
    longest = max(c["distance_km"] for c in listed if c["my_call"] == "YO2LZA")
    assert longest == pytest.approx(max(map(int, claimed)), abs=1.5)


def test_salt_lake_with_observations(cli, configure, data, log, stand_in, monkeypatch):
    monkeypatch.setattr(iem._asos_pace, "interval_s", 0)
    configure(
        hrrr_url=data / "hrrr/saltlake", iem_url=stand_in.url, sources="hrrr,asos,raob,iemre,nexrad"
    )
    site = {"id": "SLC", "name": "Salt Lake", "lat": 40.78, "lon": -111.97}
    for path in ("/geojson/network.py", "/api/1/network/RAOB.json"):
        stand_in.serve(path, json.dumps({"data": [site]}).encode())
    stand_in.serve(
        "/cgi-bin/request/asos.py", b"station,valid,tmpf,dwpf\nSLC,2019-05-30 04:54,59,41\n"
    )
    sounding = next(data.glob("soundings/*KOUN_1999*.json")).read_text()
    stand_in.serve(
        "/json/raob.py",
        sounding.replace("KOUN", "KSLC").replace("1999-05-04", "2019-05-30").encode(),
    )
    stand_in.serve(
        "/iemre/hourly.py", b'{"data": [{"valid_utc": "2019-05-30T05:00Z", "air_temp_f": 50}]}'
    )
    stand_in.serve(
        "/archive/data/2019/05/30/GIS/uscomp/n0q_201905300505.png",
        next(data.glob("radar/*.png")).read_bytes(),
    )
    log(("2019-05-30 0450", "DN40ao", "DN31ub"), ("2019-05-30 0510", "DN40ao", "DN40dg"))

    assert steps(cli, "--dry-run")["hrrr"].items() >= {"pending": 3, "done": 0}.items()
    assert steps(cli)["hrrr"].items() >= {"done": 3, "gaps": 2}.items()
    assert not any(step["pending"] for step in steps(cli).values())
    contact = cli("contacts", "list", "--weather", "--json").json[0]
    assert (contact["a_cycle"], contact["a_levels"]) == ("2019-05-30T00:00:00Z", "native")
    assert (contact["mid_wind_300_m_s"], contact["mid_tropopause_m"]) == (None, None)
    assert (contact["asos_temperature_c"], contact["iemre_temperature_c"]) == (15, 10)
    assert (contact["raob_station"], contact["nexrad_rain_mm_h"] >= 0, contact["score"] > 50) == (
        "KSLC",
        True,
        True,
    )
    assert contact["a_pressure_min_gradient_n_km"] != contact["a_min_gradient_n_km"]


@pytest.mark.slow
def test_upper_air_and_baselines_on_the_mirror(
    cli, configure, database, data, log, mirror, lay_tiles
):
    settings = configure(hrrr_url=mirror(), sources="hrrr,contacts", enrich_mb_per_day=500)
    log(("2024-07-01 1200", "DM03tw", "DM04ta"))
    worker.JOB.tick(Context(open_runtime(settings), database))
    assert steps(cli, "--dry-run")["hrrr"]["pending"] == 3  # the live forecast comes first
    cli("run", "--hours", "1-3")
    worker.JOB.work(Context(open_runtime(settings), database))
    assert steps(cli)["hrrr"]["pending"] == 2  # the day's budget was one hour

    (column,) = (
        s
        for s in read_soundings(next(data.glob("hrrr/columns/*klax*")))
        if s.valid_time == parse_time("2020-12-30T21")
    )
    hpa, height, celsius, _, _, _ = column.levels.T
    lay_tiles([33, 34], [-119], 0)
    cli("contacts", "enrich", "--wave")
    (feature,) = (
        f for f in cli("backtest", "--json").json["features"] if f["feature"] == "wave_margin"
    )
    assert feature["matched"]["auc"] is not None
    contact = cli("contacts", "list", "--weather", "--json").json[0]
    assert contact["a_height_500_m"] == pytest.approx(
        np.interp(-np.log(500), -np.log(hpa), height), abs=10
    )
    assert 9000 < contact["a_tropopause_m"] < 17_500
    with database.reading() as tx:
        packed = tx.scalar(sa.text("SELECT profiles FROM point_data ORDER BY lat LIMIT 1"))
    assert unpack_columns(packed)["native"][2] == pytest.approx(celsius, abs=0.05)
    (wind,) = cli("backtest", "--feature", "wind_300", "--json").json["features"]
    assert [wind[group]["count"] for group in ("contacts", "random", "matched")] == [1, 1, 1]

    # A column stored without the signs of a duct gets the same chance from its profile.
    with database.writing() as tx:
        tx.execute(
            sa.text("UPDATE point_data SET data = data - CAST(:n AS text[])"), {"n": [*SIGNS]}
        )
    older = cli("contacts", "list", "--weather", "--json").json[0]
    assert older["duct_chance"] == pytest.approx(contact["duct_chance"], abs=0.1)
    (chance,) = cli("backtest", "--feature", "duct_chance", "--json").json["features"]
    assert chance["matched"]["count"] == 1


def test_tropopauses_of_real_columns(data):
    for path in data.glob("hrrr/columns/*"):
        hpa, height, celsius = np.stack([s.levels for s in read_soundings(path)]).T[:3]
        found = upper_air(
            Profiles(height, hpa, celsius, hpa * 0 + 0.1, hpa * 0, hpa * 0), np.zeros(1)
        )
        assert 7000 < np.nanmin(found["tropopause_m"]) <= np.nanmax(found["tropopause_m"]) < 18_000


def write_narr(data, root, time):
    """GRIB1 with every field of NARR's own list: flat ground at 1000 m in a standard atmosphere."""
    text = next(data.glob("models/narr_a*")).read_text()
    levels = [int(word) for word in text.split("levels\n")[1].split("\n")[0].split()]
    handle = eccodes.codes_grib_new_from_samples("GRIB1")
    keys = {
        "centre": 7,
        "table2Version": 131,
        "generatingProcessIdentifier": 140,
        "dataRepresentationType": 3,
    }
    keys |= {"Nx": 349, "Ny": 277, "DxInMetres": 32463, "DyInMetres": 32463, "scanningMode": 64}
    keys |= {
        "Latin1": 50_000,
        "Latin2": 50_000,
        "LoV": -107_000,
        "dataDate": 20070901,
        "dataTime": 0,
    }
    eccodes.codes_set_key_vals(
        handle, keys | {"latitudeOfFirstGridPoint": 1000, "longitudeOfFirstGridPoint": -145_500}
    )
    content, lines = b"", []
    for name, count, *codes in re.findall(r"^(\w+) +(\d+) (\d+),(\d+),(\d+)", text, re.M):
        parameter, kind, level = map(int, codes)
        for number in levels if int(count) else [level]:
            height = 44_331 * (1 - ((number if kind == 100 else 898.7) / 1013.25) ** 0.19026)
            value = {
                1: 89_870,
                2: 101_325,
                7: height,
                11: 288.15 - 0.0065 * height,
                17: 275,
                51: 0.004,
                61: 6,
            }.get(parameter, 5)
            keys = {
                "indicatorOfParameter": parameter,
                "indicatorOfTypeOfLevel": kind,
                "level": number % 65_536 if kind in (100, 105) else 0,
            }
            eccodes.codes_set_key_vals(
                handle,
                keys | {"timeRangeIndicator": 4 * (parameter == 61), "P2": 3 * (parameter == 61)},
            )
            eccodes.codes_set_values(handle, np.full(349 * 277, float(value)))
            when = "0-3hr acc" if parameter == 61 else "anl"
            lines.append(
                f"{len(lines) + 1}:{len(content)}:D=2007090100:{name}:x:kpds={parameter},{kind},{number}:{when}:"
            )
            content += eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    stem = root / narr.file_stem(time)
    stem.parent.mkdir(parents=True)
    stem.with_suffix(".grb").write_bytes(content)
    stem.with_suffix(".inv").write_text("\n".join(lines))
    return stem.with_suffix(".grb")


def test_narr(cli, configure, data, log, tmp_path):
    configure(narr_url=tmp_path / "narr", sources="narr")
    file = write_narr(data, tmp_path / "narr", parse_time("2007-09-01"))
    for source in (("--time", "2007-09-01T01"), ("--file", file)):
        assert "NARR run of 2007-09-01 00:00" in cli("ingest", "narr", *source).out
        weather = cli("conditions", "EM12", "--json").json["weather"]
        assert (weather["elevation_m"], weather["rain_mm_h"]) == pytest.approx((1000, 2), abs=4)
    log(("2007-09-01 0110", "EM12", "EM13"))
    steps(cli)
    (contact,) = cli("contacts", "list", "--weather", "--json").json
    assert (contact["a_model"], contact["mid_height_500_m"]) == ("NARR", pytest.approx(5574, abs=5))


@pytest.mark.slow
def test_a_cluster_gives_the_local_results_though_a_worker_dies(
    cli, configure, database, log, mirror
):
    def results():
        with database.writing() as tx:
            layers = "SELECT valid_time, name, md5(data) FROM grid_hours JOIN grid_layers ON id = hour_id"
            points = "DELETE FROM point_data RETURNING time, lat, data::text"
            found = [sorted(tx.execute(sa.text(query))) for query in (layers, points)]
            tx.execute(sa.text("DELETE FROM grid_hours"))
        return found

    def work():
        assert cli("run", "--cycle", "2024-07-01T00", "--hours", "0-3").status == 0
        assert steps(cli)["hrrr"]["done"] == 3
        return results()

    configure(hrrr_url=mirror(), sources="hrrr")
    log(("2024-07-01 1200", "EM12", "EM13"))
    local, port = work(), free_port()
    with ExitStack() as cluster:

        def dask(*arguments):
            options = (
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
            )
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *options], stderr=subprocess.DEVNULL
            )
            cluster.callback(cluster.enter_context(process).kill)
            return process

        address = f"tcp://127.0.0.1:{port}"
        dask("scheduler", "--port", str(port))
        doomed, _ = (dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in "ab")
        from distributed import Client

        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, 60)
        configure(dask_scheduler=address)
        threading.Thread(
            target=lambda: eventually(lambda: stored_hours(database)) and doomed.kill()
        ).start()
        assert work() == local
        assert doomed.poll() is not None
