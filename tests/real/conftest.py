"""Tests on real files, which are not part of the repository."""

import fcntl
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from microwaveprop.inputs.sources import snmp
from tests.support.server import free_port
from tests.support.service import eventually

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

        def start(*options, model="hrrr"):
            if (model, options) not in urls:
                stride = {"hrrr": "6", "gfs": "4"}[model]
                command = [sys.executable, shared / f"tools/{model}_mirror.py", "--stride", stride]
                with (cache / "lock").open("w") as lock:
                    fcntl.flock(lock, fcntl.LOCK_EX)  # the first start fills the cache
                    server = subprocess.Popen(
                        [*command, "--cache", cache, *options], stdout=subprocess.PIPE, text=True
                    )
                    servers.enter_context(server)
                    servers.callback(server.kill)
                    urls[model, options] = server.stdout.readline().strip()
            return urls[model, options]

        yield start


@pytest.fixture
def radios(data):
    """snmpsim, in which a walk's file name is its community."""
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        for walk in data.glob("snmp/*"):
            shutil.copyfile(walk, Path(folder, f"secret-{walk.name[:3]}.snmprec"))
        command = [Path(sys.executable).with_name("snmpsim-command-responder"), "--quiet"]
        command += [f"--data-dir={folder}", f"--cache-dir={folder}/cache", "--logging-method=null"]
        command += [f"--agent-udpv4-endpoint=127.0.0.1:{port}"]
        allowed = os.environ | {"SNMPSIM_ALLOW_ROOT": "true"}
        with subprocess.Popen(command, env=allowed) as simulator:
            try:
                probe = [snmp.Link("probe", 0, 0, "127.0.0.1", port, "secret-air")]
                eventually(lambda: isinstance(snmp.poll(probe)[0], snmp.Reading), 30)
                yield port
            finally:
                simulator.kill()
