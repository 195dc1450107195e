"""A station's week laid out for a terminal."""

from rich.console import Console

from microwaveprop.answers.openings.replies import Openings
from microwaveprop.answers.openings.words import describe_squares
from microwaveprop.base.wording import Wording
from microwaveprop.cli.display.terminal import table


def show_headline(out: Console, week: Openings) -> None:
    out.print(f"\n{week.summary}", style="bold")
    if week.station_note:
        out.print(f"{week.station_note} --height, --power and --gain describe yours.", style="dim")


def show_bands(out: Console, week: Openings, wording: Wording) -> None:
    if not week.known:
        return
    rows = table(">Band", ">Usual reach", "Next opening", "", ">Bearing", ">Reach")
    for band in week.bands:
        cells = ["none in sight"]
        for first in band.openings[:1]:
            when = (
                f"open, until {wording.time(first.end)}"
                if first.under_way
                else wording.time(first.start)
            )
            if first.under_way and first.open_ended:
                when = "open throughout"
            cells = [
                when,
                first.strength,
                f"{first.bearing_deg:.0f}°",
                wording.distance(first.reach_km),
            ]
        rows.add_row(band.label, wording.distance(band.usual_reach_km or 0), *cells)
    out.print("", rows, sep="")


def show_openings(out: Console, week: Openings, wording: Wording) -> None:
    for opening in sorted(
        (each for band in week.bands for each in band.openings), key=lambda each: each.start
    ):
        out.print(f"\n{opening.summary}")
        best = f"At its best {wording.time(opening.peak_time)}."
        out.print(f"{best} {describe_squares(opening.squares, len(opening.squares))}", style="dim")
