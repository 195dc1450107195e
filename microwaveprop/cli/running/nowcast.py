"""`nowcast`: the present, rescored with observations."""

from microwaveprop.cli.common import Demo, Json, TimeOption, opened, optional_time
from microwaveprop.cli.display.terminal import print_records
from microwaveprop.ingest.nowcast import make_nowcast


def nowcast(time: TimeOption = None, demo: Demo = False, as_json: Json = False) -> None:
    when = optional_time(time)
    with opened(demo) as (_, database):
        used = make_nowcast(database, when)
    print_records(
        list(map(vars, used)), as_json, "There is no model hour, or nothing fresh for it."
    )
