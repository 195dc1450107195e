"""`signals monitor add`, `list` and `remove`."""

from typing import Annotated

import typer

from microwaveprop.cli.commands import TAKES_PLACES
from microwaveprop.cli.common import PLACE_HELP, Demo, Json, opened, runtime_of
from microwaveprop.cli.display.output import print_outcome
from microwaveprop.cli.display.terminal import print_records
from microwaveprop.cli.plain_command import PlainCommand
from microwaveprop.evidence.signals import monitors
from microwaveprop.store import monitors as store

app = typer.Typer(no_args_is_help=True, help="Register receivers that listen to a beacon.")
Height = Annotated[str, typer.Option(help="Above ground, such as 50ft.  [default: 10 m]")]


@app.command(cls=PlainCommand, context_settings=TAKES_PLACES)
def add(
    beacon: Annotated[str, typer.Argument(metavar="BEACON", help="Its call sign or name.")],
    beacon_place: Annotated[str, typer.Argument(metavar="PLACE", help=PLACE_HELP)],
    receiver: Annotated[str, typer.Argument(metavar="RECEIVER", help="Its call sign or name.")],
    receiver_place: Annotated[str, typer.Argument(metavar="RX-PLACE", help="The receiver's.")],
    band: Annotated[str, typer.Option("--band", "-b", help="Such as 10G, 1296 or 3cm.")],
    height: Height = "",
    rx_height: Height = "",
    power: Annotated[str, typer.Option(help="The beacon's, such as 2W.")] = "",
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Register a beacon and its receiver, and print the token for their uploads."""
    with opened(demo) as (settings, database):
        number, token = monitors.add_monitor(
            database, beacon, beacon_place, receiver, receiver_place, band, height, rx_height, power
        )
    host = "127.0.0.1" if settings.host in ("0.0.0.0", "::") else settings.host
    site = f"http://[{host}]:{settings.port}" if ":" in host else f"http://{host}:{settings.port}"
    upload, page = site + monitors.UPLOAD_ROUTE, f"{site}/#view=monitor&monitor={number}"
    words = (
        f"Monitor {number} is saved. Give its client the token, which is not shown again.\n"
        f"Token:   {token}\nUpload:  {upload}\nPage:    {page}"
    )
    print_outcome({"id": number, "token": token, "upload": upload, "page": page}, as_json, words)


@app.command("list", cls=PlainCommand)
def list_(demo: Demo = False, as_json: Json = False) -> None:
    """Show the monitors, and the last minute that each uploaded."""
    with opened(demo) as (settings, database):
        runtime_of(settings).prepare_signals(database)
        found = [
            each.model_dump()
            | {"beacon": each.beacon.name, "receiver": each.receiver.name}
            | {"beacon_grid": each.beacon.locator, "receiver_grid": each.receiver.locator}
            for each in monitors.list_monitors(database)
        ]
    print_records(found, as_json, "There is no monitor.", as_rows=True)


@app.command(cls=PlainCommand)
def remove(
    number: Annotated[int, typer.Argument(metavar="MONITOR", help="Its number.")],
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Delete a monitor and end its token. Its pair-hours stay."""
    with opened(demo) as (_, database):
        monitors.find_monitor(database, number)
        with database.writing() as tx:
            store.remove(tx, number)
    print_outcome({"removed": number}, as_json, f"Monitor {number} is removed.")
