"""Making PostgreSQL's data directory, and starting and stopping the server on it.

The caller holds the folder's lock. A process of an earlier release may share the server, so the
socket's place and the `-D` on the server's command line are as those releases expect them.
"""

import hashlib
import os
import shlex
import shutil
import signal
import stat
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from microwaveprop.base.errors import StoreError, clause
from microwaveprop.store.postgres_account import account_for, open_installation, open_way_to
from microwaveprop.store.postgres_builds import POSTGRES_MAJOR, find_build, wheel_build

USER = "postgres"
_PATIENCE_S, _POLL_S = 60, 0.005
_LEAST_FREE_BYTES = 20_000_000
_LONGEST_SOCKET_BYTES = 107  # Linux's limit on the path of a socket
_SAME_START_S = 2  # a server writes its pid file within this time of starting
# PostgreSQL's own locale needs none of the machine's, so a new folder opens on any machine.
_LOCALE = ("--encoding=utf8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8")


class _PidFile(NamedTuple):
    """The lines of postmaster.pid. The server writes them a few at a time, so any may be empty."""

    pid: str = ""
    folder: str = ""
    started: str = ""
    port: str = ""
    socket_folder: str = ""
    address: str = ""
    shared_memory: str = ""
    status: str = ""


class Cluster:
    def __init__(self, folder: Path, postgres_bin: Path | None) -> None:
        self.folder = folder
        self._postgres_bin = postgres_bin
        self._pid_file, self._log = folder / "postmaster.pid", folder / "log"

    def ensure_running(self) -> str:
        """Start the server unless it runs. Returns the socket's folder."""
        self._check_version()
        if not self._comes_ready():
            self._clear_stale_locks()
            self._start()
            if not self._comes_ready():
                raise self.failure()
        return self._read_pid_file().socket_folder

    def stop(self) -> None:
        """Stop the server with a signal. pg_ctl would add up to 0.1 s to every command."""
        if server := self._server():
            with suppress(psutil.NoSuchProcess):
                server.send_signal(signal.SIGINT)  # PostgreSQL's fast shutdown
            deadline = time.monotonic() + _PATIENCE_S
            while self._pid_file.exists() and self._serves(server) and time.monotonic() < deadline:
                time.sleep(_POLL_S)

    def running_build(self) -> Path:
        """The running server's build. Another process may have chosen it."""
        if server := self._server():
            with suppress(psutil.Error, IndexError):
                return Path(server.cmdline()[0]).resolve().parent
        return find_build(self._postgres_bin)

    def ensure_made(self) -> None:
        if (self.folder / "PG_VERSION").exists():
            return
        self.folder.mkdir(exist_ok=True)
        # The server of a deleted folder runs on for a while, and could damage the new one.
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if self._names_folder(process):
                    process.kill()
        done = self._run("initdb", "--auth=trust", "--username", USER, *_LOCALE)
        if done.returncode:
            raise self.failure(done.stdout.partition("error: ")[2].partition("\n")[0])

    def _check_version(self) -> None:
        major = (self.folder / "PG_VERSION").read_text(errors="replace").strip()
        if major != str(POSTGRES_MAJOR):
            raise self.failure(f"the folder {self.folder} is not of version {POSTGRES_MAJOR}")

    def _start(self) -> None:
        # pg_ctl hands its own -D and -l to a shell without escaping them. So the folder goes among
        # the server's options, which we quote, and the log is named from the working folder.
        options = ["-D", str(self.folder), "-h", "", "-k", str(self._socket_folder())]
        options += ["-c", "jit=off"]  # compiling our queries takes longer than running them
        command = ("pg_ctl", "start", "--wait", "-l", self._log.name, "-o", shlex.join(options))
        logged_bytes = self._log.stat().st_size if self._log.exists() else 0
        failed = self._run(*command).returncode
        if failed and self._replace_unknown_time_zone(logged_bytes):
            failed = self._run(*command).returncode
        if failed:
            raise self.failure()

    def _replace_unknown_time_zone(self, logged_bytes: int) -> bool:
        """If the start failed on a time zone that this build lacks, set GMT and return True.

        Builds ship different lists of zones. Our connections use UTC whatever is set here.
        """
        if not self._log.exists():
            return False
        with self._log.open("rb") as log:
            log.seek(logged_bytes)
            if b"log_timezone" not in log.read():
                return False
        with (self.folder / "postgresql.conf").open("a") as settings:
            settings.write("\ntimezone = 'GMT'\nlog_timezone = 'GMT'\n")
        return True

    def _run(self, program: str, *arguments: str) -> subprocess.CompletedProcess[str]:
        build, account = find_build(self._postgres_bin), account_for(self.folder)
        if account:
            account.take(self.folder)
            open_way_to(build)
            if build == wheel_build():
                open_installation(build.parent)
        # In the C locale, the messages that we read are not translated.
        variables = {"PGDATA": str(self.folder), "PGCTLTIMEOUT": str(_PATIENCE_S), "LC_ALL": "C"}
        try:
            return subprocess.run(
                [build / program, *arguments],
                cwd=self.folder,
                env=os.environ | variables,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                errors="replace",
                user=account.uid if account else None,
                group=account.gid if account else None,
                extra_groups=[] if account else None,
            )
        except OSError as error:
            raise self.failure(f"cannot run {build / program} ({error.strerror})") from None

    def _socket_folder(self) -> Path:
        """The data folder, unless its path is too long or has a comma, which would split it."""
        socket = os.fsencode(self.folder / ".s.PGSQL.5432")
        if len(socket) <= _LONGEST_SOCKET_BYTES and b"," not in socket:
            return self.folder
        identity = os.fsencode(f"{self.folder}-{self.folder.stat().st_ino}")
        place = Path(tempfile.gettempdir(), hashlib.sha256(identity).hexdigest()[:10])
        place.mkdir(0o700, exist_ok=True)
        found, account = place.lstat(), account_for(self.folder)
        owners = (os.geteuid(), account.uid) if account else (os.geteuid(),)
        if not stat.S_ISDIR(found.st_mode) or found.st_uid not in owners:
            raise self.failure(f"the socket's folder {place} belongs to another user")
        place.chmod(0o700)  # whoever reaches the socket is trusted
        if account:
            account.take(place)
        return place

    def _comes_ready(self) -> bool:
        """Wait for a starting or recovering server. False if there is none, or it exits."""
        deadline = time.monotonic() + _PATIENCE_S
        while self._server():
            if self._read_pid_file().status == "ready":
                return True
            if time.monotonic() > deadline:
                raise self.failure(f"it was not ready after {_PATIENCE_S} s; see {self._log}")
            time.sleep(_POLL_S)
        return False

    def _clear_stale_locks(self) -> None:
        """Remove a dead server's lock files if they are garbled, or if its pid has been reused.

        PostgreSQL would refuse to start on those. It clears any others itself, after checking that
        the old server's children have gone.
        """
        found = self._read_pid_file()
        if not found.pid.isdecimal() or psutil.pid_exists(int(found.pid)):
            self._pid_file.unlink(missing_ok=True)
            socket_folder = found.socket_folder or self._socket_folder()
            Path(socket_folder, f".s.PGSQL.{found.port or 5432}.lock").unlink(missing_ok=True)

    def _read_pid_file(self) -> _PidFile:
        try:
            lines = os.fsdecode(self._pid_file.read_bytes()).split("\n")
        except FileNotFoundError:
            return _PidFile()
        found = _PidFile(*(line.strip() for line in lines[: len(_PidFile._fields)]))
        return found._replace(pid=found.pid.removeprefix("-"))  # negative in single-user mode

    def _server(self) -> psutil.Process | None:
        with suppress(psutil.NoSuchProcess, ValueError):
            process = psutil.Process(int(self._read_pid_file().pid))
            if self._serves(process):
                return process
        return None

    def _serves(self, process: psutil.Process) -> bool:
        """After a kill, the pid may be a zombie's or may have gone to another program."""
        try:
            if process.status() == psutil.STATUS_ZOMBIE:
                return False
            return self._names_folder(process) or self._wrote_pid_file(process)
        except psutil.NoSuchProcess:
            return False
        except psutil.AccessDenied:
            return True  # taking a live server's lock file away would be worse

    def _wrote_pid_file(self, process: psutil.Process) -> bool:
        """Recognises a server that was started by hand, without the folder on its command line."""
        started = self._read_pid_file().started
        if process.name() != "postgres" or not started.isdecimal():
            return False
        return bool(abs(process.create_time() - int(started)) <= _SAME_START_S)

    def _names_folder(self, process: psutil.Process) -> bool:
        if process.name() != "postgres":
            return False
        words = process.cmdline()
        try:
            named = Path(words[words.index("-D") + 1])
            return named.is_absolute() and named.samefile(self.folder)
        except (ValueError, IndexError, OSError):
            return False

    def failure(self, reason: str = "") -> StoreError:
        reason = clause(reason) if reason else f"see {self._log}"
        with suppress(OSError):
            if shutil.disk_usage(self.folder).free < _LEAST_FREE_BYTES:
                reason = f"the disk of {self.folder} is full"
        return StoreError(f"The embedded PostgreSQL did not start: {reason}.")
