"""Each client over loopback, with good and bad replies."""

import gzip
import json

import numpy as np
import pytest

from microwaveprop.assembly import open_runtime
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.demo.cycles import surface_fields
from microwaveprop.demo.grib import LambertGrid, write_grib
from microwaveprop.demo.weather import MadeUpWeather
from microwaveprop.inputs.sources import iem
from microwaveprop.present.maps.tiles import paletted_png
from microwaveprop.workers import prune
from microwaveprop.workers.job import Context
from tests.support.hours import CYCLE
from tests.support.server import Reply

METARS = gzip.compress(
    b"raw_text,station_id,observation_time,latitude,longitude,temp_c,dewpoint_c,elevation_m\n"
    b"KDFW 011153Z CLR,KDFW,2024-07-01T11:53:00Z,32.9,-97.0,27,21,170\n"
    b"KHOT 011153Z,KHOT,2024-07-01T11:53:00Z,-99.99,-99.99,99,21,9999\n"
)
HISTORY = b"station,valid,lon,lat,tmpf,dwpf,p01i\nDFW,2024-07-01 11:53,-97.0,32.9,80.6,69.8,T\n"
LEVELS = [{"pres": p, "hght": z, "tmpc": 20, "dwpc": 10} for p, z in ((970, 350), (900, 1000))]
RAOB = {"profiles": [{"station": "KOUN", "valid": "2024-07-01T12:00:00Z", "profile": LEVELS}]}
IEMRE = [
    {"valid_utc": f"2024-07-01T{h:02}:00Z", "air_temp_f": 68, "skyc_%": None} for h in range(24)
]
SOLAR = b"# Header\n2024 07 01 1 1 1 1 " + b"1.0 " * 8 + b"4 " * 9 + b"-1 170.5 176.2 0\n"
AT = ("--time", "2024-07-01T12")


def radar_frame():
    pixels = np.zeros((5400, 12200), np.uint8)
    pixels[3000, 5800:5802] = (145, 105)  # 40 and 20 dBZ at 35 N, 97 W
    return paletted_png(pixels, np.zeros((256, 4), np.uint8))


CLIENTS = {
    "asos": ("/cgi-bin/request/asos.py", lambda: HISTORY),
    "raob": ("/json/raob.py", lambda: json.dumps(RAOB).encode()),
    "iemre": ("/iemre/hourly.py", lambda: json.dumps({"data": IEMRE}).encode()),
    "solar": ("/app/files/Kp_ap_Ap_SN_F107_nowcast.txt", lambda: SOLAR),
    "nexrad": ("/archive/data/2024/07/01/GIS/uscomp/n0q_202407011200.png", radar_frame),
}


@pytest.fixture(autouse=True)
def services(settings, configure, stand_in, set_clock, monkeypatch):
    set_clock(CYCLE + 7 * MINUTE)
    monkeypatch.setattr(iem._asos_pace, "interval_s", 0)
    return configure(
        **dict.fromkeys(("iem_url", "metar_url", "solar_url", "rtma_url"), stand_in.url)
    )


@pytest.mark.parametrize("source", CLIENTS)
def test_bad_replies_are_refused_and_a_good_one_counts_once(cli, stand_in, source):
    path, good = CLIENTS[source][0], CLIENTS[source][1]()
    command = ("ingest", source, *AT, "--place", "EM12", "--json")
    for bad in (
        b"",
        Reply(b"Slow down", 429),
        Reply(good, cut=True),
        good[: len(good) * 5 // 6],
        b"<html>Oops</html>\n",
    ):
        stand_in.serve(path, bad)
        assert stand_in.url in cli(*command).refusal(1)
    stand_in.serve(path, Reply(status=503), good[: len(good) * 5 // 6], good)
    first, second = cli(*command).json, cli(*command).json
    assert first["new"] == first["read"] == (13 if source == "iemre" else 1)  # no future hours
    assert second["new"] == 0


def test_values_come_back(cli, stand_in):
    found = {}
    for source, (path, body) in CLIENTS.items():
        stand_in.serve(path, body())
        cli("ingest", source, *AT, "--place", "35,-97")
        place = "EM12" if source == "asos" else "35,-97"
        found[source] = cli("observations", source, place, *AT, "--json")
    assert found["asos"].json[0].items() >= {"station": "KDFW", "temperature_c": 27}.items()
    assert found["iemre"].json[0].items() >= {"temperature_c": 20, "cloud_pct": None}.items()
    assert found["solar"].json[0].items() >= {"sunspots": None, "flux_observed": 170.5}.items()
    box = {"box_pixel_count": 2, "box_mean_dbz": 30, "box_max_dbz": 40, "box_texture_variance": 200}
    assert found["nexrad"].json[0].items() >= (box | {"rain_mm_h": 11.531}).items()


def test_current_reports_fall_back_to_the_history_service(cli, stand_in):
    stand_in.serve("/data/cache/metars.cache.csv.gz", METARS, METARS[:-9])
    stand_in.serve("/cgi-bin/request/asos.py", HISTORY)
    result = cli("ingest", "asos", "--json").json
    assert (result["read"], len(result["rejected"])) == (2, 1)
    assert cli("ingest", "asos", "--json").json["read"] == 1
    assert len(stand_in.requests) == 3


def test_a_frozen_cache_is_no_success(cli, stand_in, set_clock):
    set_clock(CYCLE + 3 * HOUR)
    stand_in.serve("/data/cache/metars.cache.csv.gz", METARS)
    stand_in.serve("/cgi-bin/request/asos.py", HISTORY)
    assert "cache has no current report, and asos.py has" in cli("ingest", "asos").refusal(1)


def test_the_newest_rtma_by_byte_ranges(cli, stand_in, tmp_path, services, database, set_clock):
    small, time = LambertGrid(235, 160, 25_397, 19.229, -126.2766, 25, -95), CYCLE - 15 * MINUTE
    fields = surface_fields(MadeUpWeather(*small.points, time))
    fields = {f: np.full_like(v, 300) if f.name == "TMP" else v for f, v in fields.items()}
    write_grib(tmp_path / "a", small, fields, time, 0)
    content, key = (
        (tmp_path / "a").read_bytes(),
        "/rtma2p5_ru.20240701/rtma2p5_ru.t1145z.2dvaranl_ndfd.grb2",
    )

    def ranged(request, spoil=bytes, cut=False):
        first, last = request.headers["Range"].removeprefix("bytes=").split("-")
        part = content[int(first) : int(last or len(content)) + 1]
        span = f"bytes {first}-{int(first) + len(part) - 1}/{len(content)}"
        return Reply(spoil(part), 206, {"Content-Range": span}, cut)

    assert "not been published" in cli("ingest", "rtma").refusal(1)
    stand_in.serve(f"{key}.idx", b"", (tmp_path / "a.idx").read_bytes())
    for bad in (
        Reply(status=503),
        lambda r: ranged(r, cut=True),
        lambda r: ranged(r, lambda b: b[::-1]),
    ):
        stand_in.serve(key, bad)
        cli("ingest", "rtma").refusal(1)
    stand_in.serve(key, ranged)
    assert [cli("ingest", "rtma", "--json").json["new"] for _ in range(2)] == [1, 0]
    assert cli("ingest", "rtma", "--file", tmp_path / "a", "--json").json["new"] == 0

    set_clock(CYCLE + 1000 * HOUR)
    prune.JOB.tick(Context(open_runtime(services), database))
    assert cli("observations", "rtma", "EM12", *AT, "--json").json[0]["temperature_c"] == 26.85


def test_a_table_of_two_launches_with_a_bad_level(cli, tmp_path):
    (tmp_path / "two.csv").write_text(
        "Station;Time;Pressure (hPa);Height (ft);Temp (°F);Dewpoint (°F)\n"
        + "".join(
            f"OUN;2024-07-01 {hour}:00;{level}\n"
            for hour in ("00", "12")
            for level in ("970;1000;68;50", "950;1600;66,2;104", "900;3000;59;41")
        )
    )
    found = cli("sounding", tmp_path / "two.csv", "--json").json
    assert [(s["valid_time"][11:13], s["elevation_m"], s["ducts"]) for s in found] == [
        ("00", pytest.approx(304.8), []),
        ("12", pytest.approx(304.8), []),
    ]
