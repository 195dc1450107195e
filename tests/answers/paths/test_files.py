"""Files say what the screen says."""

import io

import numpy as np
import openpyxl
import pytest
from fastapi.testclient import TestClient
from matplotlib.text import Text

from microwaveprop.assembly import open_runtime
from microwaveprop.base.quantities import Units
from microwaveprop.present.style import figures
from microwaveprop.web.app import create_app
from tests.support.hours import CYCLE, store_hour

LONG, SHORT = "a=32.5,-121.5&b=32.5,-119.367", "a=32.5,-121.5&b=32.5,-121.2"
IN_TEXAS = "units=miles&tz=America/Chicago"
HEIGHTS_M = np.array([10, 100, 200, 1000, 3000])
DUCT = HEIGHTS_M, np.array([340, 350, 315, 409, 645]) - 0.157 * HEIGHTS_M


@pytest.fixture
def get(database, lay_tiles, configure, set_clock):
    """Over the sea, the first of four hours has a duct."""
    set_clock(CYCLE)
    lay_tiles([32], [-122, -121, -120], 0)
    store_hour(database, profile=DUCT, elevation_m=0)
    for lead_h in (1, 2, 3):
        store_hour(database, lead_h, elevation_m=0)
    client = TestClient(create_app(open_runtime(configure()), database))
    return lambda question: client.get(f"/v1/{question}").raise_for_status()


@pytest.fixture
def words_on(get, monkeypatch):
    """All the text of a picture."""
    render, texts = figures.render, []

    def reading(figure, *kind):
        content = render(figure, *kind)
        texts[:] = [each.get_text() for each in figure.findobj(Text)]
        return content

    monkeypatch.setattr(figures, "render", reading)
    return lambda question: get(question) and " | ".join(texts)


def test_a_later_hours_chart_keeps_the_pages_timeline(get, words_on):
    when = get(f"path?{LONG}&{IN_TEXAS}").json()["when"]
    words = words_on(f"path.png?{LONG}&{IN_TEXAS}&time=2024-07-01T14:00Z")
    assert when.endswith("Mon 07:00 CDT.") and when in words
    assert "Weather for 2024-07-01 09:00 CDT" in words


def test_only_a_long_path_is_drawn_flat(words_on):
    long, short = (words_on(f"path.png?{ends}") for ends in (LONG, SHORT))
    assert "Surface duct" in long and "A, 10 m up" in long and "curved earth" not in long
    assert "curved earth" in short


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        (f"path.png?{LONG}", "Miles from A"),
        (f"path.png?{SHORT}", "Feet"),
        (f"wave.png?{SHORT}&band=432M", "Feet above sea level"),
        ("reach.png?place=32.5,-120.5&radius=50", "antennas 33 ft and 33 ft"),
        ("coverage.png?place=32.5,-120.5&radius=5mi", "within 5 mi"),
    ],
)
def test_pictures_are_in_miles(words_on, question, expected):
    words = words_on(f"{question}&{IN_TEXAS}")
    assert expected in words
    assert " km" not in words and "etres" not in words


def test_the_waves_advice_is_in_feet(get):
    advice = " ".join(get(f"wave?{SHORT}&band=432M&units=miles").json()["wave"]["advice"])
    assert "ft above its ground" in advice and " m " not in advice
    assert Units.MILES.height(610) == "2,000 ft"


def test_the_workbook_stores_its_values_and_names_its_hour(get):
    question = f"{LONG}&power_b=1W&time=2024-07-01T14:00Z"
    content, screen = get(f"path.xlsx?{question}").content, get(f"path?{question}").json()
    book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    cells = {row[0]: row[1] for row in book["Data sheet"].values}
    assert (cells["Margin"], cells["Verdict"]) == (screen["margin_db"], screen["verdict"])
    assert cells["Weather for"] == "2024-07-01 14:00 UTC"
    assert cells["Best hour"] == "2024-07-01 12:00 UTC"
    assert [row[0][11:13] for row in book["Hours"].values][1:] == ["12", "13", "14", "15"]
    assert all(None not in row for row in book["Profile"].values)
