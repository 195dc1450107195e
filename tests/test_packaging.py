"""pyproject.toml lists by hand what a wheel holds, and an editable install hides what it forgets."""

import os
import subprocess
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SETUPTOOLS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
TOPS = {
    "microwaveprop": "microwaveprop",
    "migrations": "microwaveprop.migrations",
    "workers": "microwaveprop.workers",
}


def sources(pattern):
    return [path for top in TOPS for path in (ROOT / top).rglob(pattern)]


def packages():
    """The name of each, by its folder."""
    found = {}
    for path in sources("__init__.py"):
        top, *rest = path.parent.relative_to(ROOT).parts
        found[path.parent] = ".".join([TOPS[top], *rest])
    return found


def test_the_listed_packages_are_those_in_the_tree():
    assert set(SETUPTOOLS["packages"]) == set(packages().values())
    assert SETUPTOOLS["package-dir"] == {name: top for top, name in TOPS.items()}


def test_every_folder_of_source_is_a_package():
    folders = {folder for path in sources("*.py") for folder in path.parents}
    assert folders - {ROOT, *ROOT.parents} - set(packages()) == set()


def test_every_tracked_file_that_is_not_python_is_package_data():
    try:
        listed = subprocess.check_output(["git", "ls-files", "-z", *TOPS], cwd=ROOT, text=True)
    except (FileNotFoundError, subprocess.CalledProcessError):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("this is not a git checkout")
    tracked = {ROOT / name for name in listed.split("\0") if name and not name.endswith(".py")}
    patterns, shipped = SETUPTOOLS["package-data"], set()
    for folder, name in packages().items():
        for pattern in (*patterns.get("*", ()), *patterns.get(name, ())):
            shipped.update(folder.glob(pattern))
    assert tracked
    assert {path for path in tracked - shipped if path.exists()} == set()
