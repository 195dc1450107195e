"""On the path of every process that a test starts, where pytest-socket cannot see."""

import os
import sys
import time
from datetime import UTC, datetime

LOOPBACK = (None, "", "127.0.0.1", "::1", "localhost", "0.0.0.0")


def refuse_other_hosts(event, arguments):
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event == "socket.getaddrinfo":
        host = arguments[0]
    else:
        return
    if (host.decode() if isinstance(host, bytes) else host) not in LOOPBACK:
        raise RuntimeError(f"a test tried to reach {host}")


def fast_time(setting):
    """From `real start, pretended start, speed`."""
    real, pretended, speed = map(float, setting.split(","))
    return datetime.fromtimestamp(pretended + (time.time() - real) * speed, UTC)


if __name__ == "sitecustomize":
    sys.addaudithook(refuse_other_hosts)
    if "FAST_CLOCK" in os.environ:
        from microwaveprop.base import clock

        clock.now = lambda: fast_time(os.environ["FAST_CLOCK"])
