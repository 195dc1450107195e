"""Tests on real files, which are not part of the repository."""

import fcntl
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

ROOT = Path(os.environ.get("MICROWAVEPROP_TEST_DATA") or Path(__file__).parents[3] / "shared")
ROOT = ROOT.resolve()


@pytest.fixture(scope="session", autouse=True)
def shared():
    if not (ROOT / "data").is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no real test files at {ROOT}")
    return ROOT


@pytest.fixture(scope="session")
def data(shared):
    return shared / "data"


@pytest.fixture(scope="session")
def mirror(shared):
    """Starts a small stand-in for NOAA's bucket with these options, and gives its URL."""
    cache = Path(tempfile.gettempdir()) / f"microwaveprop-mirror-{os.getuid()}"
    cache.mkdir(exist_ok=True)
    urls = {}
    with ExitStack() as servers:

        def start(*options):
            if options not in urls:
                command = [sys.executable, shared / "tools/hrrr_mirror.py", "--stride", "6"]
                with (cache / "lock").open("w") as lock:
                    fcntl.flock(lock, fcntl.LOCK_EX)  # the first start fills the cache
                    server = subprocess.Popen(
                        [*command, "--cache", cache, *options], stdout=subprocess.PIPE, text=True
                    )
                    servers.enter_context(server)
                    servers.callback(server.kill)
                    urls[options] = server.stdout.readline().strip()
            return urls[options]

        yield start
