import json
import subprocess
import sys

import pytest
import typer

from microwaveprop.cli.commands import COMMANDS
from microwaveprop.cli.main import app

HEAVY = {"matplotlib", "pandas", "scipy", "eccodes", "microwaveprop.demo"}
EARLY, LIGHT = ["conditions", "run"], ["status", "watch", "contacts", "terrain"]
LIST_MODULES = """
import contextlib, json, sys
from microwaveprop.cli.main import main
loaded = {}
for name in sys.argv[1:]:
    with contextlib.redirect_stdout(sys.stderr):
        try:
            main([*name.split(), "--help"])
        except SystemExit as stop:
            assert not stop.code, name
    loaded[name] = list(sys.modules)
print(json.dumps(loaded))
"""


@pytest.fixture(scope="module")
def loaded_by():
    """The modules that are loaded after each command's help, all asked in one new process.

    Modules stay loaded, so the commands that may load least go first. If several tests fail,
    the first names the command at fault.
    """
    command = [sys.executable, "-P", "-c", LIST_MODULES, "", *EARLY, *LIGHT]
    loaded = json.loads(subprocess.check_output(command))
    assert "typer" in loaded[""]
    return {name: set(modules) for name, modules in loaded.items()}


def test_the_root_help_loads_no_large_library(loaded_by):
    assert not loaded_by[""] & (HEAVY | {"numpy", "pydantic", "sqlalchemy"})


@pytest.mark.parametrize("name", EARLY)
def test_a_command_that_starts_the_database_early_has_not_loaded_its_client(loaded_by, name):
    assert not loaded_by[name] & (HEAVY | {"sqlalchemy"})


@pytest.mark.parametrize("name", LIGHT)
def test_a_light_command_loads_no_heavy_library(loaded_by, name):
    assert not loaded_by[name] & HEAVY


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_in_the_table_loads(name):
    root = typer.main.get_command(app)
    context = typer.Context(root)
    assert name in root.list_commands(context)
    command = root.get_command(context, name)
    assert command.callback or command.commands
    assert command.help.startswith(COMMANDS[name].summary)
