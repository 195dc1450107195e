"""Profiles and path lists as people write them."""

import io
import sys

import pytest

from microwaveprop.answers.paths.batch import read_paths, request_of
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.stations.rig import parse_frequency_ghz
from microwaveprop.cli.main import main


@pytest.fixture
def folder(data):
    return data / "awkward/paths"


def requests(path):
    return [request_of(row, PathRequest()) for row in read_paths(path)]


def test_an_obstacle_column_blocks_the_path(cli, settings, folder):
    result = cli("path", "--profile", folder / "profile_obstacle_height.csv", "--json").json
    assert result["clearance"] == "BLOCKED"


def test_obstacles_take_the_units_of_their_heading(folder):
    found = [request.obstacles for request in requests(folder / "batch_obstacle_units.csv")]
    assert found == ["1mi:300ft", "1mi:300ft", "1km:300m"]


def test_bands_in_centimetres(folder):
    found = [parse_frequency_ghz(request.band) for request in requests(folder / "batch_cm.csv")]
    assert found == [10.368, 1.296]


@pytest.mark.parametrize(("encoding", "name"), [("ascii", "Canon"), ("cp1252", "Cañon")])
def test_a_narrow_terminal_gets_no_traceback(settings, folder, monkeypatch, encoding, name):
    screen = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", screen)
    with pytest.raises(SystemExit) as stop:
        main(["path", "--batch", str(folder / "batch_accent.csv")])
    print("k ≥ 1 → 東")
    shown = screen.buffer.getvalue().decode(encoding)
    assert stop.value.code == 2
    assert name in shown
    assert shown.endswith("k >= 1 -> ?\n")
