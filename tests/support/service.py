"""The product as a real process."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import UTC, datetime

LAYERS = 27 + 3 + 7 + 23 + 1  # of a whole hour: fields, signs, guides, bands and the profile
REGION = "26,-20,30,-15"  # for GFS, and small enough to be quick
STEADY_TIME = datetime(2024, 7, 1, 12, 2, tzinfo=UTC)  # well away from a new hour or cycle


def steady_clock():
    """A clock for `started` that begins at the steady time."""
    return f"{time.time()},{STEADY_TIME.timestamp()},1"


@contextmanager
def started(*arguments, clock=None, **settings):
    """A running command. `up` and `serve` get their address as `url`."""
    environment = os.environ | {f"MICROWAVEPROP_{k.upper()}": str(v) for k, v in settings.items()}
    environment |= {"FAST_CLOCK": clock} if clock else {}
    command = [sys.executable, "-m", "microwaveprop", *arguments]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            if arguments[0] in ("up", "serve"):
                process.url = re.search(r"http://[\d.:]+", process.stdout.readline())[0]
            yield process
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()


def eventually(condition, seconds=120):
    """The first true result. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return result
