import compileall
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.promises.scene import NOW
from tests.support.server import StandIn

RELEASE = "da0031b"
HERE = Path(__file__).parent
ROOT = HERE.parents[1]


def extract_release(folder):
    """The package as it would be installed."""
    folder.mkdir()
    archive = ["git", "-C", ROOT, "archive", RELEASE, "microwaveprop", "workers", "migrations"]
    try:
        packed = subprocess.run(archive, capture_output=True, check=True).stdout
    except (FileNotFoundError, subprocess.CalledProcessError):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"git has no commit {RELEASE} here")
    subprocess.run(["tar", "-x", "-C", folder], input=packed, check=True)
    for name in ("workers", "migrations"):
        (folder / name).rename(folder / "microwaveprop" / name)
    compileall.compile_dir(folder, quiet=1)
    return folder


def run_script(name, code, folder, settings):
    """With the package in `code`, on the data in `folder`, and on a clock that stands still."""
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(code), os.environ["PYTHONPATH"]]),
        "FAST_CLOCK": f"0,{NOW.timestamp()},0",
        "MICROWAVEPROP_HOME": str(folder / "home"),
    }
    environment |= {f"MICROWAVEPROP_{key.upper()}": str(value) for key, value in settings.items()}
    command = [sys.executable, HERE / name, code]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        pytest.fail(f"{name} failed on {code}:\n{done.stderr[-4000:]}", pytrace=False)
    return done.stderr


@pytest.fixture(scope="session")
def surveys(_sealed, tmp_path_factory):
    """The release fills a folder; then it and today's code each survey a copy."""
    folder = tmp_path_factory.mktemp("promises")
    release = extract_release(folder / "code")
    sources = ("hrrr", "rtma", "iem", "solar", "terrain")
    settings = {f"{name}_url": folder / "sources" / name for name in sources}
    settings |= {"hours": "0-1", "processes": 1}
    run_script("fill_folder.py", release, folder, settings)
    assert not (folder / "home/postgres/postmaster.pid").exists(), "The server is still running."

    def survey(name, code):
        (folder / name).mkdir()
        # With its owner: under root, the server runs as another user.
        subprocess.run(["cp", "-a", folder / "home", folder / name], check=True)
        log = run_script("survey.py", code, folder / name, settings)
        return json.loads((folder / name / "survey.json").read_text()) | {"log": log}

    with StandIn() as receiver, ThreadPoolExecutor(2) as executor:
        receiver.serve("*", b"{}")
        settings["notify_url"] = receiver.url.replace("http", "json")
        try:
            return list(executor.map(survey, ("release", "today"), (release, ROOT)))
        finally:
            receiver.shutdown()
            shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture
def release(surveys):
    return surveys[0]


@pytest.fixture
def today(surveys):
    return surveys[1]
