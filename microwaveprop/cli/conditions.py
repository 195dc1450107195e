"""`conditions`: the band table for a place."""

from typing import Annotated, Literal

import typer

from microwaveprop.cli.common import (
    PLACE_HELP,
    BandOption,
    Demo,
    Json,
    TimeOption,
    opened,
    optional_time,
    print_json,
)
from microwaveprop.geo.places import parse_place
from microwaveprop.scoring.bands import BANDS, parse_band
from microwaveprop.scoring.composite import Regime
from microwaveprop.scoring.tiers import Mode


def conditions(
    place: Annotated[list[str], typer.Argument(metavar="PLACE", help=PLACE_HELP)],
    band: BandOption = None,
    time: TimeOption = None,
    mode: Annotated[
        Literal["cw", "ssb", "fm"], typer.Option(case_sensitive=False, help="For the ranges.")
    ] = "cw",
    los: Annotated[
        bool, typer.Option("--los", help="Score a line-of-sight path, where ducts bring fading.")
    ] = False,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    where, when = parse_place(" ".join(place)), optional_time(time)
    bands = BANDS if band is None else [parse_band(band)]
    regime = Regime.LOS if los else Regime.BEYOND_LOS
    with opened(demo) as (_, database):
        # Imported this late, like the table below, so that the embedded database starts first.
        from microwaveprop.forecast.conditions import conditions_at

        result = conditions_at(database, where, when, bands, Mode(mode), regime)
    if as_json:
        print_json(result)
    else:
        from microwaveprop.cli.band_table import show_conditions

        show_conditions(result)
