import re

import pytest
import typer

from microwaveprop.cli.headings import heading_of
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
    store_hour(database, profile=([10, 100, 200, 1000], [350, 320, 316, 284]))
    text = cli("conditions", "EM12", "--units", "miles", "--mode", "FT8").out
    assert text.index("chance of a duct") < text.index("opening") < text.index("run of")
    assert "33 to 328 ft" in text
    assert "CW mi" in text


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
