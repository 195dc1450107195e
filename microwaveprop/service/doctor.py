"""Whether this installation and its sources work."""

import platform
import shutil
import tempfile
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Literal

import eccodes
from pydantic import BaseModel

from microwaveprop import __version__
from microwaveprop.base.errors import MicrowavepropError, sentence
from microwaveprop.ingest.parallel import open_pool, result_of
from microwaveprop.inputs.readers.weights_file import load_weights
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.probes import Probe
from microwaveprop.inputs.transport.base import within
from microwaveprop.service.status import read_status
from microwaveprop.store.database import Database

_PATIENCE_S = 45
_LEAST_FREE_GB = 1


class Finding(BaseModel):
    check: str
    state: Literal["ok", "failed", "off"]
    detail: str


def examine(settings: Settings, services: Mapping[str, Probe | None]) -> list[Finding]:
    """Run the checks of the installation and of the services, all at the same time."""
    checks: dict[str, Probe | None] = {
        "software": _software,
        "folder": _folder,
        "database": _database,
        "processes": _processes,
        "weights": lambda _: f"Using {load_weights(settings).name}.",
        **services,
    }

    def run(name: str) -> Finding:
        if (check := checks[name]) is None:
            return Finding(check=name, state="off", detail="")
        try:
            found = within(_PATIENCE_S, name, partial(check, settings))
        except Exception as error:  # no error in one check may stop the others
            return Finding(check=name, state="failed", detail=sentence(error))
        return Finding(check=name, state="ok", detail=found)

    with ThreadPoolExecutor(len(checks)) as pool:
        return list(pool.map(run, checks))


def _software(_: Settings) -> str:
    python, codes = platform.python_version(), eccodes.codes_get_api_version()
    return f"microwaveprop {__version__}, Python {python}, ecCodes {codes}."


def _folder(settings: Settings) -> str:
    settings.home.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=settings.home).close()
    free_gb = shutil.disk_usage(settings.home).free / 1e9
    if free_gb < _LEAST_FREE_GB:
        raise MicrowavepropError(f"Only {free_gb:.1f} GB are free in {settings.home}.")
    return f"{free_gb:,.0f} GB are free in {settings.home}."


def _database(settings: Settings) -> str:
    with Database(settings) as database:
        server, status = database.describe_server(), read_status(settings, database)
    workers = "run" if status.workers_running else "do not run"
    return f"{server}. Stored hours: {len(status.hours)}. The workers {workers}."


def _processes(settings: Settings) -> str:
    with open_pool(settings) as pool:
        result_of(pool.executor.submit(platform.node))
        return f"Model hours at a time: {pool.width}."
