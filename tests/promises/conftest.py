import compileall
import json
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import pytest

from microwaveprop import api
from tests.promises.scene import NOW, RELEASES
from tests.support.server import StandIn

HERE = Path(__file__).parent
ROOT = HERE.parents[1]


def extract_release(commit, folder):
    """The package as it would be installed."""
    folder.mkdir()
    archive = ["git", "-C", ROOT, "archive", commit, "microwaveprop", "workers", "migrations"]
    try:
        packed = subprocess.run(archive, capture_output=True, check=True).stdout
    except (FileNotFoundError, subprocess.CalledProcessError):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"git has no commit {commit} here")
    subprocess.run(["tar", "-x", "-C", folder], input=packed, check=True)
    for name in ("workers", "migrations"):
        (folder / name).rename(folder / "microwaveprop" / name)
    compileall.compile_dir(folder, quiet=1)
    return folder


def environment_for(code, folder, settings):
    """With the package in `code`, on the data in `folder`."""
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(code), os.environ["PYTHONPATH"]]),
        "MICROWAVEPROP_HOME": str(folder / "home"),
    }
    return environment | {f"MICROWAVEPROP_{k.upper()}": str(v) for k, v in settings.items()}


def run_script(name, commit, code, folder, settings):
    command = [sys.executable, HERE / name, code, commit]
    environment = environment_for(code, folder, settings)
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        pytest.fail(f"{name} failed on {code}:\n{done.stderr[-4000:]}", pytrace=False)
    return done.stderr


def recheck_watches(folder, settings):
    """Run today's workers until they have checked every stored watch, and give those watches."""
    environment = environment_for(ROOT, folder, settings | {"sources": "none"})
    environment["FAST_CLOCK"] = f"0,{NOW.timestamp()},0"
    query = """
        SELECT name, checked, error,
            EXISTS (SELECT FROM openings WHERE watch_id = w.id AND NOT cancelled) AS is_open
        FROM watches w
    """
    with api.Database(api.load_settings(home=folder / "home")) as database:
        with database.writing() as tx:
            tx.exec_driver_sql("UPDATE watches SET checked = NULL")
        command = [sys.executable, "-m", "microwaveprop", "work"]
        with subprocess.Popen(command, cwd=folder, env=environment) as workers:
            deadline = time.monotonic() + 300
            try:
                while True:
                    with database.reading() as tx:
                        watches = tx.exec_driver_sql(query).mappings().all()
                    gave_up = workers.poll() is not None or time.monotonic() > deadline
                    if gave_up or all(watch["checked"] for watch in watches):
                        return watches
                    time.sleep(0.2)
            finally:
                workers.terminate()


def replay(commit, folder):
    """The release fills a folder; then it and today's code each survey a copy."""
    release = extract_release(commit, folder / "code")
    sources = ("hrrr", "gfs", "rtma", "iem", "solar", "terrain")
    settings = {f"{name}_url": folder / "sources" / name for name in sources}
    settings |= {"hours": "0-1", "processes": 1}
    run_script(f"fill_{commit}.py", commit, release, folder, settings)
    assert not (folder / "home/postgres/postmaster.pid").exists(), "The server is still running."

    def survey(name, code):
        (folder / name).mkdir()
        # With its owner: under root, the server runs as another user.
        subprocess.run(["cp", "-a", folder / "home", folder / name], check=True)
        log = run_script("survey.py", commit, code, folder / name, settings)
        found = json.loads((folder / name / "survey.json").read_text()) | {"log": log}
        if code == ROOT:
            found["watches"] = recheck_watches(folder / name, settings)
        return found

    with StandIn() as receiver, ThreadPoolExecutor(2) as executor:
        receiver.serve("*", b"{}")
        settings["notify_url"] = receiver.url.replace("http", "json")
        try:
            return list(executor.map(survey, ("release", "today"), (release, ROOT)))
        finally:
            receiver.shutdown()


@pytest.fixture(scope="session")
def surveys_of(_sealed, tmp_path_factory):
    """Replays each release once, in any order of tests, and remembers a failure too."""

    @cache
    def replayed(commit):
        folder = tmp_path_factory.mktemp(commit)
        try:
            return replay(commit, folder)
        except (Exception, pytest.fail.Exception) as failure:
            return failure
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def surveys_of(commit):
        if isinstance(found := replayed(commit), BaseException):
            raise found
        return found

    return surveys_of


@pytest.fixture(params=RELEASES)
def commit(request):
    return request.param


@pytest.fixture
def release(surveys_of, commit):
    return surveys_of(commit)[0]


@pytest.fixture
def today(surveys_of, commit):
    return surveys_of(commit)[1]
