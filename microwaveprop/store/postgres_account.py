"""PostgreSQL refuses to run as root, so under root it runs as another user."""

import os
import pwd
import stat
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from microwaveprop.base.errors import StoreError

_NAME = "pgserver"
_PASS = stat.S_IXGRP | stat.S_IXOTH
_READ = stat.S_IRGRP | stat.S_IROTH


class Account(NamedTuple):
    uid: int
    gid: int

    def take(self, folder: Path) -> None:
        """Make the folder this user's own, and let the user reach it."""
        open_way_to(folder.parent)
        os.chown(folder, self.uid, self.gid)


def account_for(folder: Path) -> Account | None:
    """Under root, the data's owner, or `pgserver` for a new folder. Otherwise None."""
    if os.geteuid() != 0:
        return None
    with suppress(FileNotFoundError):
        owner = (folder / "PG_VERSION").stat()
        if owner.st_uid != 0:
            return Account(owner.st_uid, owner.st_gid)
    if (account := _existing()) is None:
        # It fails if another process has just added the user, so only the result is checked.
        with suppress(OSError):
            subprocess.run(["useradd", "-s", "/bin/bash", _NAME], capture_output=True)
        account = _existing()
    if account is None:
        raise StoreError(f"PostgreSQL cannot run as root, and useradd could not add {_NAME}.")
    return account


def open_way_to(folder: Path) -> None:
    """Let other users pass through the folder and those above it, but not list them."""
    for each in (folder, *folder.parents):
        _allow(each, _PASS)


def open_installation(prefix: Path) -> None:
    """Let other users run programs that were installed under a strict umask."""
    if not (prefix / "bin/postgres").stat().st_mode & stat.S_IXOTH:
        for path in prefix.rglob("*"):
            _allow(path, _READ | _PASS if path.stat().st_mode & stat.S_IXUSR else _READ)


def _allow(path: Path, bits: int) -> None:
    mode = path.stat().st_mode
    if mode & bits != bits:
        path.chmod(mode | bits)


def _existing() -> Account | None:
    try:
        entry = pwd.getpwnam(_NAME)
    except KeyError:
        return None
    return Account(entry.pw_uid, entry.pw_gid)
