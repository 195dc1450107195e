"""Listening on a port."""

import asyncio
import gc
import logging
import socket

import uvicorn

from microwaveprop.base.errors import MicrowavepropError, clause
from microwaveprop.base.memory import keep_freed_memory
from microwaveprop.runtime import Runtime
from microwaveprop.store.database import Database
from microwaveprop.web.app import create_app


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=512)
    except OSError as error:
        reason = clause((error.strerror or "").partition(" (")[0] or error)
        raise MicrowavepropError(
            f"Cannot listen on {host}:{port} ({reason}); choose another with --host or --port."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{shown}]:{port}/" if ":" in shown else f"http://{shown}:{port}/"


def serve_until_stopped(
    runtime: Runtime, database: Database, listener: socket.socket, greeting: str
) -> None:
    app = create_app(runtime, database)
    config = uvicorn.Config(
        app, log_config=None, access_log=False, ws="none", timeout_graceful_shutdown=3
    )
    # Requests that are still running at shutdown are cancelled. That is normal, so do not log it.
    logging.getLogger("uvicorn.error").addFilter(
        lambda record: not (record.exc_info and record.exc_info[0] is asyncio.CancelledError)
    )
    keep_freed_memory(64)
    # Otherwise a request now and then waits while the garbage collector scans all the modules.
    gc.freeze()
    print(greeting, flush=True)
    uvicorn.Server(config).run([listener])
