"""On the path of every process that a test starts, where pytest-socket cannot see."""

import sys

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


if __name__ == "sitecustomize":
    sys.addaudithook(refuse_other_hosts)
