"""`conditions`: the band table for a place."""

from typing import Annotated

import typer

from microwaveprop.answers.paths.request import SITE_HELP
from microwaveprop.base.geo.places import Place, try_place
from microwaveprop.base.quantities import parse_units
from microwaveprop.cli.common import (
    BandOption,
    Demo,
    Json,
    TimeOption,
    opened,
    optional_time,
    runtime_of,
)
from microwaveprop.cli.display.output import print_json
from microwaveprop.inputs.settings import load_settings
from microwaveprop.science.scoring.bands import BANDS, parse_band
from microwaveprop.science.scoring.composite import Regime
from microwaveprop.science.scoring.modes import Mode


def conditions(
    place: Annotated[list[str], typer.Argument(metavar="PLACE", help=SITE_HELP)],
    band: BandOption = None,
    time: TimeOption = None,
    mode: Annotated[Mode, typer.Option(case_sensitive=False, help="For the ranges.")] = Mode.CW,
    los: Annotated[
        bool, typer.Option("--los", help="Score a line-of-sight path, where ducts bring fading.")
    ] = False,
    units: Annotated[str, typer.Option(help="For the ranges and the heights.")] = "km",
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    when, lengths = optional_time(time), parse_units(units)
    bands = BANDS if band is None else [parse_band(band)]
    regime = Regime.LOS if los else Regime.BEYOND_LOS
    where = _find(" ".join(place), demo)
    with opened(demo) as (_, database):
        # Imported this late, like the table below, so that the embedded database starts first.
        from microwaveprop.answers.conditions.place import conditions_at

        result = conditions_at(database, where, when, bands, mode, regime, lengths)
    if as_json:
        print_json(result)
    else:
        from microwaveprop.cli.display.band_table import show_conditions

        show_conditions(result, lengths)


def _find(text: str, demo: bool) -> Place:
    """Find a place. The look-up code is loaded only for a call sign or an address."""
    return try_place(text) or runtime_of(load_settings(demo)).open_terrain().find_place(text)
