"""`up` and `serve`."""

from contextlib import nullcontext, suppress
from typing import Annotated

import typer

from microwaveprop.cli.common import Demo, opened, runtime_of
from microwaveprop.cli.running.processes import log_as_a_service, supervised_workers
from microwaveprop.science.weather.hours import MADE_UP
from microwaveprop.service.traffic import describe_day
from microwaveprop.web.server import address_of, listen, serve_until_stopped

Host = Annotated[str | None, typer.Option(help="The address to listen on.  [default: 127.0.0.1]")]
Port = Annotated[int | None, typer.Option(min=0, max=65535, help="[default: 8000]")]


def up(host: Host = None, port: Port = None, demo: Demo = False) -> None:
    _serve(host, port, demo, with_workers=True)


def serve(host: Host = None, port: Port = None, demo: Demo = False) -> None:
    _serve(host, port, demo, with_workers=False)


def _serve(host: str | None, port: int | None, demo: bool, with_workers: bool) -> None:
    log_as_a_service()
    with (
        suppress(KeyboardInterrupt),
        opened(demo, host=host, port=port) as (settings, database),
        listen(settings.host, settings.port) as listener,
        supervised_workers(demo) if with_workers else nullcontext(),
    ):
        runtime = runtime_of(settings)
        label = f" ({MADE_UP.lower()})" if runtime.made_up else ""
        greeting = f"microwaveprop is at {address_of(listener)}{label}. Ctrl-C stops it."
        if with_workers and runtime.has_services:
            greeting += f"\n{describe_day(settings)}"
        serve_until_stopped(runtime, database, listener, greeting)
