"""The options that the commands share, and how they open the database."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any

import typer

from microwaveprop.base.when import TIME_HELP, parse_when
from microwaveprop.cli.display.output import say
from microwaveprop.inputs.settings import Settings, load_settings
from microwaveprop.store.embedded import start_early

if TYPE_CHECKING:
    from microwaveprop.runtime import Runtime
    from microwaveprop.store.database import Database

Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Demo = Annotated[bool, typer.Option("--demo", help="Use the made-up demo data; needs no network.")]
BandOption = Annotated[
    str | None, typer.Option("--band", "-b", metavar="BAND", help="Such as 10G, 1296 or 3cm.")
]
TimeOption = Annotated[
    str | None,
    typer.Option("--time", "-t", metavar="TIME", help=TIME_HELP),
]
PLACE_HELP = "A locator such as EM12ov, or a latitude and longitude such as 33.93,-118.40."


def optional_time(text: str | None) -> datetime | None:
    return parse_when(text or "")


@contextmanager
def opened(demo: bool, **overrides: Any) -> Iterator[tuple[Settings, "Database"]]:
    settings = load_settings(demo, **overrides)
    if not settings.database_url:
        start_early(settings)
    from microwaveprop.store.database import Database  # SQLAlchemy loads as the server starts
    from microwaveprop.store.downloads import counting

    with Database(settings) as database, counting(database):
        if is_made_up(settings):
            say("These are made-up demo data.")
        yield settings, database


def runtime_of(settings: Settings) -> "Runtime":
    """The real terrain and sources, or the demo's."""
    from microwaveprop.assembly import open_runtime  # it loads SQLAlchemy; see `opened`

    return open_runtime(settings)


def is_made_up(settings: Settings) -> bool:
    """Whether the data are made up, for commands that need not load the runtime or the demo."""
    return settings.demo
