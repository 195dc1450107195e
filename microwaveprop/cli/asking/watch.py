"""`watch add`, `list`, `remove` and `test`."""

from typing import Annotated, Any

import typer

from microwaveprop.alerts.adding import add_watch
from microwaveprop.alerts.delivery import send, url_for
from microwaveprop.alerts.watching import find_watch, list_watches
from microwaveprop.answers.paths.request import SITE_HELP, PathRequest
from microwaveprop.base.errors import InputError
from microwaveprop.cli.commands import TAKES_PLACES
from microwaveprop.cli.common import Demo, Json, opened, runtime_of
from microwaveprop.cli.display.output import print_outcome
from microwaveprop.cli.display.terminal import print_records
from microwaveprop.cli.request_options import remark_on_bare_lengths, with_options
from microwaveprop.store import watches

app = typer.Typer(no_args_is_help=True)
Which = Annotated[str, typer.Argument(metavar="WATCH", help="Its number or name.")]


@app.command(context_settings=TAKES_PLACES)
@with_options(PathRequest, "a", "b", "time")
def add(
    a: Annotated[str, typer.Argument(metavar="A", help=SITE_HELP)],
    b: Annotated[
        str, typer.Argument(metavar="B", help="The other end, for a path.", show_default=False)
    ] = "",
    threshold: Annotated[
        str,
        typer.Option(
            help="A score, a duct chance or a path's margin.  [default: 80, 50 % or 10 dB]"
        ),
    ] = "",
    layer: Annotated[
        str, typer.Option(help="For a place: score or duct-chance, in place of openings.")
    ] = "",
    reach: Annotated[
        str,
        typer.Option(
            metavar="DISTANCE", help="For a place: when a like station this far off can be reached."
        ),
    ] = "",
    least: Annotated[
        str, typer.Option(help="For openings: slight, good or exceptional.  [default: slight]")
    ] = "",
    height: Annotated[str, typer.Option(help="The antenna at both ends.")] = "",
    gain: Annotated[str, typer.Option(help="The gain at both ends.")] = "",
    name: Annotated[str, typer.Option(help="What messages call it.")] = "",
    notify: Annotated[str, typer.Option(help="An apprise URL.  [default: from the settings]")] = "",
    demo: Demo = False,
    as_json: Json = False,
    **typed: Any,
) -> None:
    """Watch a station's openings; or the score, the duct chance or the reach there; or a path."""
    remark_on_bare_lengths(typed | {"height": height, "reach": reach})
    for option, value in (("height", height), ("gain", gain)):
        for end in (f"{option}_a", f"{option}_b"):
            typed[end] = typed.get(end) or value
    request = PathRequest(a, b, **typed)
    with opened(demo) as (settings, database):
        number = add_watch(
            runtime_of(settings),
            database,
            request,
            threshold,
            name,
            notify,
            layer.replace("-", "_"),
            reach,
            least,
        )
        (watch,) = (each for each in list_watches(settings, database) if each.id == number)
    where = "" if watch.notifies else " It has no --notify URL, so it shows in the feeds alone."
    words = f"Watch {number} is saved, and is checked while `up` or `work` runs.{where}"
    print_outcome(watch, as_json, words)


@app.command("list")
def list_(demo: Demo = False, as_json: Json = False) -> None:
    """Show the watches, and the next opening of each."""
    with opened(demo) as (settings, database):
        found = [watch.model_dump() for watch in list_watches(settings, database)]
    print_records(found, as_json, "There is no watch.", as_rows=True)


@app.command()
def remove(which: Which, demo: Demo = False, as_json: Json = False) -> None:
    """Delete a watch and its openings."""
    with opened(demo) as (_, database):
        watch = find_watch(database, which)
        with database.writing() as tx:
            watches.remove_watch(tx, watch["id"])
    print_outcome({"removed": watch["id"]}, as_json, f"Watch {watch['id']} is removed.")


@app.command()
def test(which: Which, demo: Demo = False, as_json: Json = False) -> None:
    """Send a trial message to a watch's receiver."""
    with opened(demo) as (settings, database):
        watch = find_watch(database, which)
    if not (url := url_for(settings, watch)):
        raise InputError(f"Watch {watch['id']} has no notification URL, and NOTIFY_URL is not set.")
    send(url, f"Trial message: {watch['name']}", "Its openings will be announced here.")
    print_outcome({"delivered": True}, as_json, "The message is delivered.")
