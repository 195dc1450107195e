import csv
import re

import numpy as np
import pytest

from microwaveprop.base.times import parse_time
from microwaveprop.science.atmosphere import moisture, thermo
from microwaveprop.science.atmosphere.analysis import analyse
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.scoring.bands import BY_NAME
from microwaveprop.science.scoring.composite import SCORED_FIELDS, Scorer


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("precision", [np.float64, np.float32])
def test_scores_match_exactly(shared, precision):
    table = rows(shared / "reference/scores.csv")
    assert len(table) == 2300
    for row in table:
        weather = {name: precision(row[name] or "nan") for name in SCORED_FIELDS}
        scorer = Scorer.at(weather, parse_time(row["valid_time"]), float(row["lon"]))
        band = BY_NAME[row["band"]]
        found = {**scorer.factors(band), "score": scorer.score(band)}
        assert {name: str(value) for name, value in found.items()}.items() <= row.items(), row


def test_real_columns_match_with_pressure_integrated(shared):
    table = rows(shared / "reference/hrrr_columns.csv")
    assert len(table) == 117
    for row in table:
        text = (shared / "data/hrrr/columns" / row["file"]).read_text()
        text = text.split(f"TIME = {row['time']}")[1]
        ground_m = float(re.search(r"SELV = (\S+)", text)[1])
        levels = np.array(text.split("CFRL HGHT")[1].split()[:180], float).reshape(18, 10, 1)
        pressure, temperature, height = levels[:, 0], levels[:, 1], levels[:, 9] - ground_m
        vapour = moisture.saturation_pressure_hpa(np.maximum(levels[:, 3], -90))
        specific = moisture.specific_humidity(vapour, pressure)
        integrated = thermo.hydrostatic_pressure_hpa(pressure[0], height, temperature, specific)
        assert integrated == pytest.approx(pressure, abs=0.15)

        air = Profiles(height, integrated, temperature, vapour, height * 0, height * 0)
        found = {name: values[0] for name, values in analyse(air.below_ceiling()).items()}
        limits = {"min_gradient_n_km": 2, "duct_base_m": 1, "duct_top_m": 1, "duct_strength": 0.3}
        for name, limit in (limits | {"duct_count": 0}).items():
            expected = float(row[name] or "nan")
            assert found[name] == pytest.approx(expected, abs=limit, nan_ok=True), (name, row)
