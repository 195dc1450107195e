import subprocess
import sys

import pytest
import typer

from microwaveprop.cli.commands import COMMANDS
from microwaveprop.cli.main import app

HEAVY = {"matplotlib", "pandas", "scipy", "eccodes", "microwaveprop.demo"}
LIST_MODULES = """
import atexit, sys
from microwaveprop.cli.main import main
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
main()
"""


def loaded_by(*arguments):
    command = [sys.executable, "-P", "-c", LIST_MODULES, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    modules = set(done.stderr.split())
    assert "typer" in modules
    return modules


def test_the_root_help_loads_no_large_library():
    assert not loaded_by("--help") & (HEAVY | {"numpy", "pydantic", "sqlalchemy"})


@pytest.mark.parametrize("name", ["conditions", "run"])
def test_a_command_that_starts_the_database_early_has_not_loaded_its_client(name):
    assert not loaded_by(name, "--help") & (HEAVY | {"sqlalchemy"})


@pytest.mark.parametrize("name", ["status", "watch", "contacts", "terrain"])
def test_a_light_command_loads_no_heavy_library(name):
    assert not loaded_by(name, "--help") & HEAVY


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_in_the_table_loads(name):
    root = typer.main.get_command(app)
    context = typer.Context(root)
    assert name in root.list_commands(context)
    command = root.get_command(context, name)
    assert command.callback or command.commands
    assert command.help.startswith(COMMANDS[name].summary)
