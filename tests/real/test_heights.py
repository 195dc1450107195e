"""Heights that are derived rather than fetched."""

import csv
import re
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from microwaveprop.base.geo.grid import CONUS
from microwaveprop.inputs.grib.air import model_air
from microwaveprop.inputs.grib.fields import ELEVATION, SURFACE_PRESSURE, Field, Level
from microwaveprop.inputs.grib.heights import derived_heights
from microwaveprop.inputs.grib.local import LocalFiles
from microwaveprop.inputs.grib.remote import RemoteGrib
from microwaveprop.inputs.grib.sampling import grid_places
from microwaveprop.inputs.models.hrrr import HRRR
from microwaveprop.inputs.sources.model_files import ModelFiles
from microwaveprop.science.atmosphere import moisture, thermo
from microwaveprop.science.atmosphere.analysis import analyse
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.weather.reduction import Reduction

CYCLE = datetime(2024, 7, 1, tzinfo=UTC)
HEIGHTS = [Field("HGT", Level.HYBRID, number) for number in range(1, 19)]


def column(data, row):
    text = (data / "hrrr/columns" / row["file"]).read_text().split(f"TIME = {row['time']}")[1]
    levels = np.array(text.split("CFRL HGHT")[1].split()[:180], float).reshape(18, 10, 1)
    pressure, temperature = levels[:, 0], levels[:, 1]
    vapour = moisture.saturation_pressure_hpa(np.maximum(levels[:, 3], -90))
    specific = moisture.specific_humidity(vapour, pressure)
    values = {ELEVATION: np.array([float(re.search(r"SELV = (\S+)", text)[1])])}
    values[SURFACE_PRESSURE] = (
        pressure[0] * 100 * np.exp(levels[0, 9] / 8400 - values[ELEVATION] / 8400)
    )
    for name, rows in {"TMP": temperature + 273.15, "SPFH": specific}.items():
        values |= {Field(name, Level.HYBRID, n): row for n, row in enumerate(rows, 1)}
    return values, pressure[0], temperature, specific


def test_real_columns_keep_their_ducts_with_derived_heights(shared, data):
    with (shared / "reference/hrrr_columns.csv").open() as file:
        table = list(csv.DictReader(file))
    assert len(table) == 117
    coordinate = HRRR.levels["native"].coordinate
    for row in table:
        values, lowest_hpa, temperature, specific = column(data, row)
        derived = derived_heights(values, HEIGHTS, coordinate)
        height = np.array([*derived.values()]) - values[ELEVATION]
        pressure = thermo.hydrostatic_pressure_hpa(lowest_hpa, height, temperature, specific)
        vapour = moisture.vapour_from_specific_hpa(specific, pressure)
        air = Profiles(height, pressure, temperature, vapour, height * 0, height * 0)
        found = {name: values[0] for name, values in analyse(air.below_ceiling()).items()}
        assert found["duct_count"] == int(row["duct_count"]), row
        gradient = float(row["min_gradient_n_km"])
        assert found["min_gradient_n_km"] == pytest.approx(gradient, rel=0.05), row
        top_m = float(row["duct_top_m"] or "nan")
        assert found["duct_top_m"] == pytest.approx(top_m, rel=0.02, abs=3, nan_ok=True), row


def test_pressure_levels_heights_are_the_models_own(data):
    files = LocalFiles([next(data.glob("gfs/cutouts/*f006_poland.grib2"))])
    (key,) = files.hours
    samples = files.read_forecast(key, grid_places(files.grids(key)[0]), mast_m=80)
    without = {f: v for f, v in samples.values.items() if (f.name, f.level) != ("HGT", "mb")}
    true, derived = (
        Reduction(model_air(samples)).air,
        Reduction(model_air(replace(samples, values=without))).air,
    )

    def at_850_m(air):
        return np.nanmax(np.where(air.pressure_hpa == 850, air.height_m, 0), axis=0)

    assert at_850_m(true).mean() > 1000
    assert np.percentile(np.abs(at_850_m(derived) - at_850_m(true)), 95) < 3


@pytest.fixture
def fetched(monkeypatch):
    """Reads an hour, and gives the names of the native levels' fields that were downloaded."""
    asked, messages = [], RemoteGrib._messages

    def noting(self, fields):
        asked.extend(fields)
        return messages(self, fields)

    def read(files, cycle=CYCLE):
        asked.clear()
        samples = files.read_hour(cycle, 3, "native", grid_places(CONUS))
        assert Reduction(model_air(samples)).levels == "native"
        return {field.name for field in asked if field.level is Level.HYBRID}

    monkeypatch.setattr(RemoteGrib, "_messages", noting)
    return read


def test_no_heights_are_fetched(mirror, fetched):
    assert fetched(ModelFiles(HRRR, mirror())) == {"PRES", "TMP", "SPFH", "UGRD", "VGRD"}


def test_a_light_line_gives_up_the_winds_aloft(mirror, fetched, settings, configure):
    assert "UGRD" in fetched(ModelFiles.of(configure(hrrr_url=mirror()), HRRR))
    assert fetched(ModelFiles.of(configure(bandwidth="light"), HRRR)) == {"PRES", "TMP", "SPFH"}
