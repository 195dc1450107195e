"""`observations` and `links`."""

from typing import Annotated

import typer

from microwaveprop.answers.conditions.links import scored_links
from microwaveprop.answers.conditions.observations import look_up
from microwaveprop.base.geo.places import parse_place
from microwaveprop.cli.common import PLACE_HELP, Demo, Json, TimeOption, opened, optional_time
from microwaveprop.cli.display.terminal import print_records


def observations(
    source: Annotated[str, typer.Argument(help="rtma, asos, nexrad, raob, iemre or solar")],
    place: Annotated[list[str] | None, typer.Argument(metavar="PLACE", help=PLACE_HELP)] = None,
    time: TimeOption = None,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    where = parse_place(" ".join(place)) if place else None
    when = optional_time(time)
    with opened(demo) as (_, database):
        print_records(look_up(database, source.lower(), where, when), as_json)


def links(demo: Demo = False, as_json: Json = False) -> None:
    hidden = None if as_json else {"lat", "lon", "tx_dbm", "baseline_samples"}
    with opened(demo) as (_, database):
        found = [link.model_dump(exclude=hidden) for link in scored_links(database)]
    print_records(found, as_json, "No link has been polled in the last seven days.")
