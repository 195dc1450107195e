"""`work`, and the workers as a process: started, restarted when they die, and stopped promptly."""

import importlib
import logging
import multiprocessing.util
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated

import typer

from microwaveprop.cli.common import Demo, opened, runtime_of
from microwaveprop.inputs.settings import Settings
from microwaveprop.service.traffic import describe_day
from microwaveprop.store.database import Database

log = logging.getLogger(__name__)
_RESTART_PAUSE_S = 2
_GRACE_S = 3


def run_workers(settings: Settings, database: Database, supervised: bool) -> None:
    # Imported by name, since the workers' package lies outside this one's folder.
    runner = importlib.import_module("microwaveprop.workers.runner")
    context = runner.Context(runtime_of(settings), database)
    if supervised:

        def follow_supervisor() -> None:
            os.read(0, 1)  # returns when the supervisor closes the pipe, or is killed
            context.stopping.set()

        threading.Thread(target=follow_supervisor, daemon=True).start()
    else:
        log.info("Working on %s. Ctrl-C stops it.", settings.sources or "no source")
        if context.runtime.has_services:
            log.info("%s", describe_day(settings))
    with suppress(KeyboardInterrupt):
        runner.run(context)

    # Python would wait at exit for a download that hangs; there is nothing in it to save.
    deadline = time.monotonic() + _GRACE_S
    others = [t for t in threading.enumerate() if not t.daemon and t is not threading.main_thread()]
    for thread in others:
        thread.join(max(deadline - time.monotonic(), 0))
    if any(thread.is_alive() for thread in others):
        database.release()
        # Run the finalizers as a normal exit would, or Python warns that a pool's semaphores have
        # leaked.
        multiprocessing.util._run_finalizers(0)  # type: ignore[attr-defined]
        os._exit(0)


@contextmanager
def supervised_workers(demo: bool) -> Iterator[None]:
    """Workers in a process of their own, so that they never hold up the map."""
    # Without -P, a clone in the working folder would be taken for the package.
    command = [sys.executable, "-P", "-m", "microwaveprop", "work", "--supervised"]
    if demo:
        command.append("--demo")
    stopping = threading.Event()

    def supervise() -> None:
        while True:
            # In its own group, so that Ctrl-C reaches us alone and we stop it in order.
            workers = subprocess.Popen(command, stdin=subprocess.PIPE, process_group=0)
            while workers.poll() is None and not stopping.wait(0.5):
                pass
            try:
                workers.communicate(timeout=2 * _GRACE_S)
            except subprocess.TimeoutExpired:
                workers.kill()
            if stopping.wait(_RESTART_PAUSE_S):
                return
            log.warning("The workers stopped (status %s); starting them again.", workers.returncode)

    supervisor = threading.Thread(target=supervise)
    supervisor.start()
    try:
        yield
    finally:
        stopping.set()
        supervisor.join()


def work(
    demo: Demo = False, supervised: Annotated[bool, typer.Option(hidden=True)] = False
) -> None:
    log_as_a_service()
    with opened(demo) as (settings, database):
        run_workers(settings, database, supervised)


def log_as_a_service() -> None:
    logging.Formatter.converter = time.gmtime
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%dT%H:%M:%SZ", force=True)
    logging.getLogger("microwaveprop").setLevel(logging.INFO)
