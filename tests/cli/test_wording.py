import re

import pytest
import typer

from microwaveprop.cli.display.headings import heading_of
from microwaveprop.cli.main import app
from tests.support.hours import CYCLE, store_hour

RAW = re.compile(r"<\w|\b(TEXT|INTEGER|FLOAT|PATH)\b|[A-Za-z]_[A-Za-z]|x[<>]=|[{}]|\[\[|\[\]")


def commands(group, *names):
    context = typer.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield (*names, name)
        if hasattr(command, "commands"):
            yield from commands(command, *names, name)


def test_no_help_shows_a_type_or_a_key(cli):
    every = list(commands(typer.main.get_command(app)))
    assert ("watch", "add") in every
    for names in every:
        text = cli(*names, "--help").out
        assert text.startswith("Usage:")
        assert not RAW.search(text), names


@pytest.mark.parametrize(
    "command",
    [
        "conditions",
        "path",
        "reach",
        "scatter",
        "coverage",
        "observations",
        "watch add",
        "terrain view",
    ],
)
def test_a_mistyped_option_is_named(cli, command):
    result = cli(*command.split(), "EM12", "--dmeo")
    assert "no option" in result.err
    assert "did you mean --demo?" in result.err


@pytest.mark.parametrize("flag", ["--bnad", "-band", "--bnad=10G"])
def test_the_place_is_not_blamed_for_an_option(cli, flag):
    assert "did you mean --band?" in cli("conditions", "EM12", flag, "10G").err


def test_a_dash_may_begin_a_place_or_a_value(cli, database, set_clock):
    set_clock(CYCLE)
    store_hour(database)
    assert "outside the forecast grid" in cli("conditions", "-33.9,151.2").err
    result = cli("conditions", "32.5", "-97", "-b10G", "--time", "-0.1h", "--json")
    assert result.json["lon"] == -97


def test_conditions_lead_with_openings_and_print_miles(cli, database, set_clock):
    set_clock(CYCLE)
    store_hour(database, duct_count=1, duct_base_m=10, duct_top_m=100, duct_strength=15)
    text = cli("conditions", "EM12", "--units", "miles", "--mode", "FT8").out
    assert text.index("Openings") < text.index("chance of a duct") < text.index("score")
    assert "33 to 328 ft" in text
    assert "CW mi" in text


def test_a_path_points_by_the_compass_and_says_what_a_bare_height_is(cli, lay_tiles, set_clock):
    set_clock(CYCLE)
    lay_tiles([47], [-123], 10)
    ends = ("path", "47.5,-122.3", "47.6,-122.3")
    found = cli(*ends, "--json").json
    # The declination at Seattle in 2024 is 15° east.
    assert found["magnetic_bearing_deg"] == pytest.approx(345, abs=0.5)
    assert found["magnetic_back_bearing_deg"] == pytest.approx(165, abs=0.5)
    result = cli(*ends, "--units", "miles", "--height-a", "30")
    assert "magnetic" in result.out
    assert "--height-a 30 is read as 30 m" in result.err


def test_the_edge_of_a_circle_is_no_horizon(cli, lay_tiles):
    lay_tiles([32], [-97], 100)
    # Over level ground the horizon of a 2 m mast is 5.8 km away.
    site = ("coverage", "32.5,-96.5", "--height", "2", "--radius")
    assert all(point["at_edge"] for point in cli(*site, "3", "--json").json["horizon"])
    assert not any(point["at_edge"] for point in cli(*site, "9", "--json").json["horizon"])
    assert "3 km or beyond" in cli(*site, "3").out


@pytest.mark.parametrize(
    ("key", "heading"),
    [
        ("min_freq_ghz", "Lowest frequency, GHz"),
        ("min_gradient_n_km", "Lowest gradient, N/km"),
        ("valid_time", "Valid time"),
        ("10G", "10G"),
    ],
)
def test_a_key_becomes_a_heading(key, heading):
    assert heading_of(key) == heading
