"""The PostgreSQL server that runs from the data folder when no other is named.

Processes share it through two lock files and a list of their ids. Earlier releases use the same
files in the same way, and may be running beside this one.
"""

import atexit
import json
import os
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import psutil
from fasteners import InterProcessLock

from microwaveprop.base.errors import InputError, MicrowavepropError
from microwaveprop.inputs.settings import Settings
from microwaveprop.store.postgres_builds import describe_build, find_build
from microwaveprop.store.postgres_cluster import USER, Cluster

_USERS = ".handle_pids.json"
_one_thread = threading.Lock()  # a file's lock does not keep out the other threads of its holder
_joined: dict[Path, "EmbeddedServer"] = {}


def start_early(settings: Settings) -> None:
    """Start the server while the caller loads its libraries. A failure shows when it is opened."""

    def start() -> None:
        with suppress(MicrowavepropError):
            EmbeddedServer(settings)

    threading.Thread(target=start).start()


class EmbeddedServer:
    """Shared by every process that uses the folder; the last to exit stops it."""

    def __init__(self, settings: Settings) -> None:
        if settings.postgres_bin:
            find_build(settings.postgres_bin)  # a wrong one is refused even while the server runs
        self._home = home = settings.home
        try:
            home.mkdir(parents=True, exist_ok=True)
            self._cluster = Cluster((home / "postgres").resolve(), settings.postgres_bin)
            with _one_thread, _wholly_made(home / "postgres"), self._lock():
                socket_folder = self._join()
        except OSError as error:
            raise InputError(f"Cannot use the data folder {home}: {error.strerror}.") from None
        self.url = f"postgresql://{USER}:@/postgres?host={quote(socket_folder)}"

    def describe(self) -> str:
        return describe_build(self._cluster.running_build())

    def revive(self) -> None:
        """Start the server again if it has died."""
        try:
            with _one_thread, self._lock():
                self._cluster.ensure_running()
        except OSError as error:
            raise self._cluster.failure(error.strerror or "") from None

    def release(self) -> None:
        """Leave the list of users, and stop the server if that empties it."""
        with _one_thread:
            if _joined.pop(self._cluster.folder, None) and self._cluster.folder.exists():
                with self._lock():
                    self._leave()

    def _join(self) -> str:
        self._cluster.ensure_made()
        socket_folder = self._cluster.ensure_running()
        self._write_users([*self._other_users(), os.getpid()])
        _joined[self._cluster.folder] = self
        return socket_folder

    def _leave(self) -> None:
        others = self._other_users()
        with suppress(OSError):  # a full disk must not keep the server up
            self._write_users(others)
        if not others:
            self._cluster.stop()

    def _other_users(self) -> list[int]:
        """The other live users. A killed one stays listed, and would keep the server up."""
        try:
            listed = json.loads((self._cluster.folder / _USERS).read_text())
        except (FileNotFoundError, ValueError):
            return []
        return [pid for pid in listed if pid != os.getpid() and psutil.pid_exists(pid)]

    def _write_users(self, pids: list[int]) -> None:
        (self._cluster.folder / _USERS).write_text(json.dumps(pids))

    def _lock(self) -> InterProcessLock:
        return InterProcessLock(self._home / "postgres.lock")


@contextmanager
def _wholly_made(folder: Path) -> Iterator[None]:
    """If the very first start was interrupted, delete its half-made folder, which has no data."""
    mark = folder.with_suffix(".unfinished")
    with InterProcessLock(folder.with_suffix(".first.lock")):
        if mark.exists() and not (folder / _USERS).exists():  # it never had a user
            shutil.rmtree(folder, ignore_errors=True)
        elif not any(folder.glob("*")):
            mark.touch()
        yield
        mark.unlink(missing_ok=True)


@atexit.register
def _release_all() -> None:
    for server in list(_joined.values()):
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)  # a Ctrl-C must not leave it half stopped
        server.release()
