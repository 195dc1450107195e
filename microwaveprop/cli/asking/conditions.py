"""`conditions`: the band table for a place."""

from typing import Annotated

import typer

from microwaveprop.answers.paths.request import SITE_HELP, OpeningsRequest
from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.places import Place, try_place
from microwaveprop.base.wording import TZ_HELP, parse_wording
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
from microwaveprop.cli.display.progress import progress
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
    tz: Annotated[str, typer.Option(help=TZ_HELP)] = "",
    height: Annotated[str, typer.Option(help="Your antenna above ground.  [default: 10 m]")] = "",
    power: Annotated[str, typer.Option(help="Your power, such as 50W.")] = "",
    gain: Annotated[str, typer.Option(help="Your antenna, such as 17dBi or 60cm.")] = "",
    openings: Annotated[
        bool | None,
        typer.Option(
            "--openings/--no-openings",
            help="Your station's, which need terrain.  [default: yes, but not with --json]",
        ),
    ] = None,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    when, wording = optional_time(time), parse_wording(units, tz)
    if openings is None:
        openings = bool(height or power or gain) or not as_json
    elif not openings and (height or power or gain):
        raise InputError(
            "--height, --power and --gain are for the openings, which were turned off."
        )
    bands = BANDS if band is None else [parse_band(band)]
    regime = Regime.LOS if los else Regime.BEYOND_LOS
    where = _find(" ".join(place), demo)
    with opened(demo) as (settings, database):
        # Imported this late, like the table below, so that the embedded database starts first.
        from microwaveprop.answers.conditions.place import conditions_at

        result = conditions_at(
            database, where, when, bands, mode, regime, wording.units, wording.zone
        )
        week = None
        if openings:
            from microwaveprop.answers.openings.conditions import with_openings

            station = OpeningsRequest(
                f"{where.lat},{where.lon}", (band,) if band else (), height, power, gain, mode,
                time=time or "", units=units, tz=tz,
            )  # fmt: skip
            terrain = runtime_of(settings).open_terrain()
            with progress("Terrain tiles") as terrain.progress:
                result = with_openings(database, terrain, result, station)
            week = result.station_openings
    if as_json:
        print_json(result)
    else:
        from microwaveprop.cli.display.band_table import show_conditions

        show_conditions(result, wording, week)


def _find(text: str, demo: bool) -> Place:
    """Find a place. The look-up code is loaded only for a call sign or an address."""
    return try_place(text) or runtime_of(load_settings(demo)).open_terrain().find_place(text)
