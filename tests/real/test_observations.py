import csv
import gzip
import json
import re

import numpy as np
import pytest
from PIL import Image


def text_of(path):
    return (
        gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    ).decode()


@pytest.mark.slow
def test_every_surface_file(cli, settings, data):
    for path in sorted(data.glob("surface/*")):
        text = text_of(path)
        if ".json" in path.name:
            content = json.loads(text)
            rows = content["data"] if isinstance(content, dict) else content
            expected = sum(abs(row.get("lat", 0)) <= 90 for row in rows)
        else:
            expected = len(re.findall(r"^[^#\n]*[,\t]\d{4}-\d\d-\d\d[ T]\d\d:\d\d", text, re.M))
        first, second = (cli("ingest", "asos", "--file", path, "--json").json for _ in range(2))
        assert (first["read"], second["new"]) == (expected, 0), path.name
    # KJFK 010024Z 18026G31KT 6SM BR OVC005 19/19 A2968, and KCVG 010000Z 15005KT T00301100
    (jfk,) = cli("observations", "asos", "40.64,-73.76", "-t", "2019-11-01T00:24", "--json").json
    assert [jfk[key] for key in ("temperature_c", "wind_kt", "cloud_pct")] == [18.89, 26, 100]
    (cvg,) = cli("observations", "asos", "39.04,-84.67", "-t", "2024-03-01T00", "--json").json
    assert [cvg[key] for key in ("temperature_c", "dewpoint_c", "wind_kt")] == [3, -10, 5]
    assert cli("conditions", "39.39,-112.5", "--json").json["weather"]["cloud_pct"] == 0


def test_every_sounding_file(cli, settings, data, tmp_path):
    counts = {"DERIVED": 115, "empty": 0, "no_prof": 0, "spc_upper": None}
    for path in data.glob("soundings/*"):
        expected = next((n for key, n in counts.items() if key in path.name), 1)
        if expected is None:
            text = text_of(path)
            expected = len(text.strip().splitlines()) - 1
        first, second = (cli("ingest", "raob", "--file", path, "--json").json for _ in range(2))
        assert (first["read"], second["new"]) == (expected, 0), path.name
    assert cli("sounding", "OUN", "-t", "1999-05-04", "-o", tmp_path / "a.png").status == 0
    assert Image.open(tmp_path / "a.png").width > 1000
    assert "no sounding" in cli("sounding", next(data.glob("soundings/*empty*"))).refusal()
    buffer = next(data.glob("hrrr/columns/*klax*"))
    assert "is a forecast" in cli("ingest", "raob", "--file", buffer).refusal()
    (model,) = cli("sounding", buffer, "-t", "2020-12-30T21", "--json").json
    assert (model["duct_base_m"], model["duct_top_m"]) == pytest.approx((34, 81), abs=1)


def test_soundings_match_the_reference(cli, shared, data):
    found = cli("sounding", next(data.glob("soundings/DERIVED*")), "--json").json
    by_station = {each["station"]: each for each in found}
    with (shared / "reference/soundings_2024-07-19T12.csv").open() as file:
        table = list(csv.DictReader(file))
    assert len(table) == len(found) == 115
    limits = {"min_gradient_n_km": 2, "k_index": 0.5, "lifted_index": 1}
    ducts = {"duct_base_m": 1, "duct_top_m": 1, "duct_strength": 0.3}
    for row in table:
        ours = by_station[row["station"]]
        assert ours["pwat_mm"] == pytest.approx(float(row["pwat_mm"]), rel=0.01)
        assert len(ours["ducts"]) == int(row["duct_count"]), row
        for name, limit in (limits | ducts).items():
            expected = pytest.approx(float(row[name]), abs=limit) if row[name] else None
            assert ours[name] == expected, (name, row)


def test_the_radar_peak_and_its_box(cli, settings, data):
    path = next(data.glob("radar/*.png"))
    # Row 1782 and column 4181 are 41.09 N, 105.095 W.
    peak = {"peak_dbz": 68.5, "peak_cell_lat": 41.125, "peak_cell_lon": -105.125}
    assert cli("ingest", "nexrad", "--file", path, "--json").json["details"] == peak
    (cell,) = cli("observations", "nexrad", "41.09,-105.095", "--json").json
    assert (cell["cell_peak_lat"], cell["cell_peak_lon"], cell["rain_mm_h"]) == (
        41.09,
        -105.095,
        150,
    )
    box = np.asarray(Image.open(path))[1750:1800, 4150:4200]
    dbz = box[box > 0] / 2 - 32.5
    ours = [cell[f"box_{name}"] for name in ("pixel_count", "mean_dbz", "texture_variance")]
    assert ours == pytest.approx([len(dbz), dbz.mean(), dbz.var(ddof=1)], abs=0.001)


def test_solar_files(cli, settings, data):
    for path in data.glob("solar/*"):
        days = len(re.findall(r"^\d{4} ", path.read_text(), re.M))
        assert cli("ingest", "solar", "--file", path, "--json").json["read"] == days
    (day,) = cli("observations", "solar", "-t", "2025-01-07", "--json").json
    assert (day["kp"][1], day["ap"], day["sunspots"], day["flux_adjusted"]) == (3, 11, 132, 162.2)


def test_real_radios(cli, settings, radios, tmp_path, caplog):
    rows = [f"{n},127.0.0.1,{radios},secret-{n},33.2,-96.5" for n in ("air", "af6", "wav", "gone")]
    (tmp_path / "links.csv").write_text("\n".join(["name,host,port,community,lat,lon", *rows]))
    polled = cli("ingest", "snmp", "--file", tmp_path / "links.csv")
    assert "3 read" in polled.out
    assert "The link gone does not answer" in polled.err
    listed = cli("links", "--json")
    found = {k["link"]: (k["up"], k["rx_dbm"], k["frequency_ghz"]) for k in listed.json}
    assert found["air"] == (True, -42, pytest.approx(11.485))
    assert found["af6"] == (True, -55, pytest.approx(69.12))
    assert found["wav"][:2] == (False, None)
    assert "secret" not in polled.out + polled.err + listed.out + caplog.text
