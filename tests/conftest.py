import json
import os
import tempfile
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from zlib import crc32

import numpy as np
import pytest
import sqlalchemy as sa
import stamina

from microwaveprop.base import clock
from microwaveprop.base.startup import tune_process
from microwaveprop.cli.main import main
from microwaveprop.ingest import parallel
from microwaveprop.inputs.settings import PREFIX, SERVICE_URLS, Settings, load_settings
from microwaveprop.inputs.sources.terrain_tiles import tile_name, write_tile
from microwaveprop.inputs.transport.opening import open_transport
from microwaveprop.store.database import Database
from tests.support.server import StandIn

GUARD = Path(__file__).parent / "support/guard"
PASSED_ON = (f"{PREFIX}TEST_DATA", f"{PREFIX}POSTGRES_BIN")

SLOWEST = ("test_soak.py", "test_release.py", "test_paths.py", "browser", "test_service.py")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="Also run the tests marked `slow`.")


def pytest_configure(config):
    tune_process()  # as every command does; the workers inherit its single BLAS thread
    # As it starts, pytest closes its temporary folder to other users. Under root, PostgreSQL runs
    # as another user, so that would stop the database of a run in another checkout.
    own = Path(tempfile.gettempdir(), f"mwp-{crc32(bytes(config.rootpath)):x}")
    if os.getuid() == 0 and "PYTEST_DEBUG_TEMPROOT" not in os.environ:
        own.mkdir(exist_ok=True)
        os.environ["PYTEST_DEBUG_TEMPROOT"] = str(own)


def leave_out_slow_tests(config, items):
    """Whoever chooses tests, by path, `-k` or `-m`, gets the slow ones among them too."""
    named = config.args_source is pytest.Config.ArgsSource.ARGS
    if config.option.all or named or config.option.keyword or config.option.markexpr:
        return
    config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
    items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """A file stays on one worker, as do all the tests of the running demo. The slowest go first."""
    leave_out_slow_tests(config, items)

    def group(item):
        return "browser" if "demo" in item.fixturenames else item.path.name

    for item in items:
        item.add_marker(pytest.mark.xdist_group(group(item)))
    items.sort(key=lambda item: (*SLOWEST, group(item)).index(group(item)))


@pytest.fixture(scope="session", autouse=True)
def _sealed(tmp_path_factory):
    """No setting of the user's applies, and no source is left at its real address."""
    folder = tmp_path_factory.mktemp("sealed")
    with pytest.MonkeyPatch.context() as patch:
        for name in os.environ:
            ours = name.startswith(PREFIX) and name not in PASSED_ON
            if ours or name.lower().endswith("_proxy"):
                patch.delenv(name)
        for name in (*SERVICE_URLS, "home"):
            patch.setenv(PREFIX + name.upper(), str(folder / name))
        patch.setenv("PYTHONPATH", str(GUARD))
        patch.chdir(folder)
        yield


def execute(server, statement):
    with server.connection() as tx:
        tx.execution_options(isolation_level="AUTOCOMMIT").execute(sa.text(statement))


def copy_database(server, original, name):
    execute(server, f"CREATE DATABASE {name} TEMPLATE {original} STRATEGY FILE_COPY")


@pytest.fixture(scope="session")
def postgres(_sealed, tmp_path_factory):
    """One real server, with a migrated database named `blank` to copy."""
    with Database(Settings(home=tmp_path_factory.mktemp("pg"))) as server:
        for setting in ("fsync = off", "full_page_writes = off", "max_wal_size = '96MB'"):
            execute(server, f"ALTER SYSTEM SET {setting}")
        execute(server, "SELECT pg_reload_conf()")
        execute(server, "CREATE DATABASE blank")
        Database(Settings(database_url=str(server.url.set(database="blank")))).close()
        yield server
        server.release()


@pytest.fixture
def new_database_url(postgres):
    """Makes empty databases, and drops them after the test: together they would fill gigabytes."""
    names = []

    def make():
        names.append(f"test_{uuid.uuid4().hex}")
        copy_database(postgres, "blank", names[-1])
        return postgres.url.set(database=names[-1]).render_as_string(hide_password=False)

    yield make
    for name in names:
        execute(postgres, f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def configure(monkeypatch):
    def configure(**values):
        for name, value in values.items():
            monkeypatch.setenv(PREFIX + name.upper(), str(value))
        return load_settings()

    return configure


@pytest.fixture
def settings(configure, new_database_url, tmp_path):
    return configure(database_url=new_database_url(), home=tmp_path / "home")


@pytest.fixture
def database(settings):
    with Database(settings) as database:
        yield database


@pytest.fixture(scope="session")
def _filled_databases():
    return {}


@pytest.fixture
def fill_once(postgres, database, _filled_databases):
    """Fills the test's empty database by `fill(database)`. Later tests get a copy of the result."""

    def fill_once(fill):
        name = database.url.database
        if fill in _filled_databases:
            database.close()  # it connects again when it is next used
            execute(postgres, f"DROP DATABASE {name} WITH (FORCE)")
            copy_database(postgres, _filled_databases[fill], name)
        else:
            fill(database)
            database.close()
            copy_database(postgres, name, f"filled_{name}")
            _filled_databases[fill] = f"filled_{name}"

    return fill_once


@pytest.fixture
def in_threads(monkeypatch):
    """Spares a test the seconds that worker processes take to start."""

    @contextmanager
    def pool(*_, **__):
        with ThreadPoolExecutor(2) as executor:
            yield parallel.Pool(executor, 2)

    monkeypatch.setattr(parallel, "_on_this_machine", pool)


@pytest.fixture
def set_clock(monkeypatch):
    return lambda moment: monkeypatch.setattr(clock, "now", lambda: moment)


@pytest.fixture
def stand_in():
    with StandIn() as server, stamina.set_testing(True, attempts=4, cap=True):
        yield server
        server.shutdown()
    open_transport.cache_clear()  # what they learnt is not true of the next server on this port


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refusal(self, status=2):
        """The one sentence with which the command failed."""
        assert self.status == status, self.err
        assert "Traceback" not in self.err
        return self.err.splitlines()[-1]


@pytest.fixture
def cli(capsys):
    def cli(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return cli


@pytest.fixture
def lay_tiles(settings, configure, tmp_path):
    """Fills the terrain folder with tiles of one height, or of an array."""
    configure(terrain_url=tmp_path / "tiles")

    def lay(lats, lons, height_m):
        first, *others = (
            tmp_path / "tiles" / f"{tile_name(lat, lon)}.hgt" for lat in lats for lon in lons
        )
        write_tile(first, np.broadcast_to(height_m, (1201, 1201)))
        for path in others:  # linked, to spare the disk
            path.unlink(missing_ok=True)
            path.hardlink_to(first)

    return lay
