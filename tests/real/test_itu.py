"""ITU's own validation cases."""

import csv

import numpy as np
import pytest

from microwaveprop.base.geo import sphere
from microwaveprop.science.propagation import diffraction, gases, p452, rain


def numbers(path):
    return np.loadtxt(path, delimiter=",", skiprows=2, encoding="latin-1")


def gas_db_km(ghz, dry_hpa, kelvin, density):
    return gases.gas_db_km(ghz, dry_hpa, gases.vapour_from_density_hpa(density, kelvin), kelvin)


def test_gases_rain_and_cloud(data):
    for ghz, hpa, kelvin, density, dry, wet, _ in numbers(next(data.glob("itu/p676/*gamma.csv"))):
        assert gas_db_km(ghz, hpa, kelvin, density) == pytest.approx((dry, wet), rel=1e-3)
    for elevation, ghz, rate, tilt, k, alpha, db_km in numbers(next(data.glob("itu/p838/*"))):
        ours = rain.rain_coefficients(ghz, tilt, elevation)
        assert (*ours, ours[0] * rate ** ours[1]) == pytest.approx((k, alpha, db_km), rel=1e-3)
    liquid = {tuple(row[:3]): row[3] for row in numbers(next(data.glob("itu/p840/*liquid.csv")))}
    cases = numbers(next(data.glob("itu/p840/*attenuation.csv")))
    for lat, lon, ghz, elevation, percent, db in cases:
        upward_db = liquid[lat, lon, percent] * rain.fog_db_km_per_g_m3(ghz, 273.15)
        assert upward_db / np.sin(np.radians(elevation)) == pytest.approx(db, rel=1e-3)


def test_every_band(shared):
    table = np.loadtxt(shared / "reference/band_attenuation.csv", delimiter=",", skiprows=1)
    for ghz, dry, wet, _, *coefficients in table:
        assert gas_db_km(ghz, 1013.25, 288.15, 7.5) == pytest.approx((dry, wet), rel=1e-3)
        ours = (*rain.rain_coefficients(ghz, 0), *rain.rain_coefficients(ghz, 90))
        assert ours == pytest.approx(coefficients, rel=1e-3)


def test_delta_bullington(data):
    with (data / "itu/p526/expected.csv").open() as file:
        cases = list(csv.DictReader(file))
    assert len(cases) == 20
    for case in cases:
        km, ground = np.loadtxt(data / "itu/p526" / case["profile"]).T[:2]
        antennas = ground[[0, -1]] + [float(case["htg_m"]), float(case["hrg_m"])]
        effective = diffraction.heights_over_smooth_earth_m(km, ground, antennas)
        tops = diffraction.with_antennas(ground, antennas)
        found = diffraction.delta_bullington_db(km, tops, effective, 8500, float(case["f_GHz"]))
        assert found == pytest.approx(float(case["Ld_dB"]), abs=0.01), case


def test_p452(data):
    checked = 0
    for results in sorted(data.glob("itu/p452/results/*")):
        profile = data / "itu/p452/profiles" / results.name.replace("result", "profile")
        km, ground, clutter, zone = np.loadtxt(
            profile, delimiter=",", skiprows=1, usecols=(0, 1, 2, 4)
        ).T
        for row in csv.DictReader(results.read_text().splitlines()):
            v = {k.split()[0]: float(x) for k, x in row.items() if k not in ("profile", "path")}
            bearing = sphere.bearing_deg(v["phit_n"], v["phit_e"], v["phir_n"], v["phir_e"])
            centre = sphere.destination(v["phit_n"], v["phit_e"], bearing, km[-1] / 2)[0]
            pairs = [(v[a], v[b]) for a, b in (("htg", "hrg"), ("Gt", "Gr"), ("dct", "dcr"))]
            path = p452.Path(v["f"], km, ground, clutter, zone, *pairs, centre, v["pol"] == 2)
            air = (v["f"], v["press"], v["temp"] + 273.15)
            gas = [sum(gas_db_km(*air, density)) for density in (7.5 + 2.5 * v["omega"], 3)]
            expected = [v[name] for name in ("Lb", "Lb0p", "Ldp", "Lbs", "Lba")]
            found = path.losses(v["DN"], v["N0"], v["p"], gas)
            assert list(found) == pytest.approx(expected, abs=0.01), (results.name, v["f"], v["p"])
            checked += 1
    assert checked == 13 * 35
