"""Conditions laid out for a terminal."""

from datetime import datetime
from itertools import groupby

from rich.console import Console
from rich.table import Table
from rich.text import Text

from microwaveprop.answers.conditions.spot import BandConditions, Conditions, OutlookHour
from microwaveprop.answers.openings.replies import Openings
from microwaveprop.base.geo.places import try_place
from microwaveprop.base.quantities import Units
from microwaveprop.base.times import HOUR, describe_age, label, short_label
from microwaveprop.base.wording import Wording
from microwaveprop.cli.display.terminal import console, table
from microwaveprop.cli.display.week_table import show_bands, show_headline
from microwaveprop.science.scoring.bands import BY_NAME, DEFAULT_BAND
from microwaveprop.science.scoring.modes import DIGITAL, Mode
from microwaveprop.science.scoring.tiers import LIKELY_PCT, tier_of
from microwaveprop.science.scoring.weights import FACTOR_LABELS
from microwaveprop.science.weather.hours import MADE_UP, describe_levels
from microwaveprop.store.timeline import Origin

_ARROWS = {"improving": "↑", "stable": "→", "degrading": "↓", None: ""}
_HOURS_IN_A_ROW, _HOURS_SHOWN = 12, 24


def show_conditions(result: Conditions, wording: Wording, week: Openings | None) -> None:
    out, units = console(), wording.units
    heading = f"{result.locator} ({result.lat:.2f}, {result.lon:.2f}) at {label(result.valid_time)}"
    if try_place(result.place) is None:
        heading = f"{result.place}, {heading}"
    out.print(heading + (", line of sight" if result.regime == "los" else ""), style="bold")
    if week:
        show_headline(out, week)
        show_bands(out, week, wording)
    overhead = [result.duct_summary]
    if not (week and result.opening_summary in week.summary):
        overhead.append(result.opening_summary)
    out.print("\n" + "\n".join(overhead) + "\n", style=None if week else "bold")
    show_origin(out, result)
    if station := result.station:
        out.print(
            f"Nearest station: {station.station}, {units.from_km(station.distance_km):.0f} {units}, "
            f"{station.time:%H:%MZ}: {station.temperature_c:.0f} °C, "
            f"dewpoint {station.dewpoint_c:.0f} °C",
            style="dim",
        )
    if result.link_boost:
        out.print(f"Commercial links nearby are fading, which adds {result.link_boost} points.")
    out.print(
        "\nW5ISP's score rates the weather here from 0 to 100, and does not say that a band is open."
    )
    _bands(out, result, units, [band.band for band in week.bands] if week else [])
    if result.missing:
        names = ", ".join(FACTOR_LABELS[name].lower() for name in result.missing)
        out.print(f"No data for {names}; the score uses stand-in values.", style="yellow")
    if len(result.bands) == 1:
        _factors(out, result)
    chosen = (entry for entry in result.bands if entry.band == DEFAULT_BAND.name)
    _outlook(out, next(chosen, result.bands[0]), result.outlook_from)


def show_origin(out: Console, origin: Origin) -> None:
    age = describe_age(origin.cycle_age_h * HOUR)
    levels = describe_levels(origin.levels)
    out.print(f"{origin.model} run of {label(origin.cycle)} ({age} old), {levels}", style="dim")
    if origin.observations:
        used = []
        for each in origin.observations:
            count = f" ({each.count})" if each.count > 1 else ""
            used.append(f"{each.source.upper()} {each.time:%H:%MZ}{count}")
        out.print(f"Observed: {', '.join(used)}", style="dim")
    if origin.made_up:
        out.print(f"{MADE_UP}.", style="bold magenta")
    if origin.stale:
        out.print("STALE: no current forecast is stored; this is the nearest.", style="bold red")
    for note in origin.notes:
        out.print(note, style="yellow")


def badge(score: int | None) -> Text:
    return Text("-") if score is None else Text(f"{score:3} ", f"black on {tier_of(score).colour}")


def _chance(percent: int | None, after: str = "") -> Text:
    if percent is None:
        return Text(f"-{after}")
    return Text(f"{percent}%{after}", "bold" if percent >= LIKELY_PCT else "")


def _range(entry: BandConditions, units: Units) -> str:
    """The tier's range as text, or a dash if there is none or the band is not viable."""
    if entry.range_km is None or entry.viable is False:
        return "-"
    return "-".join(f"{units.from_km(km):.0f}" for km in entry.range_km)


def _bands(out: Console, result: Conditions, units: Units, first: list[str]) -> None:
    """The bands named in `first` start the table."""
    mode = Mode.CW if result.mode in DIGITAL else result.mode
    rows = table(
        ">Band", ">Duct", ">Score", "", "Tier", f">{mode.upper()} {units}", "Best", "Limited by"
    )
    if out.width < 100:
        rows.padding = (0, 0)
    for entry in sorted(result.bands, key=lambda entry: entry.band not in first):
        best = max(hour["score"] or 0 for hour in entry.outlook)
        viability = {True: "viable", False: "not viable", None: entry.tier.lower()}[entry.viable]
        rows.add_row(
            BY_NAME[entry.band].label + (" " if entry.calibrated else "*"),
            _chance(entry.duct_chance),
            badge(entry.score),
            _ARROWS[entry.trend],
            viability,
            _range(entry, units),
            f"{best} {short_label(entry.best_time)}",
            entry.limiting_factor,
        )
    for column in rows.columns[:-1]:
        column.no_wrap = True
    out.print(rows)
    out.print("Duct: the chance of one that carries the band.", style="dim")
    if any(entry.range_km for entry in result.bands):
        out.print(
            f"{units}: the range of the score's tier, not a forecast for a path.", style="dim"
        )
    if not all(entry.calibrated for entry in result.bands):
        out.print("* Not calibrated against contacts.", style="dim")


def _factors(out: Console, result: Conditions) -> None:
    (entry,) = result.bands
    rows = table("Factor", ">Score", ">Weight", "Weather")
    for name, score in entry.factors.items():
        value = result.factor_values[name] or "missing"
        rows.add_row(FACTOR_LABELS[name], badge(score), f"{entry.weights[name]:.1%}", value)
    out.print()
    out.print(rows)


def _outlook(out: Console, entry: BandConditions, outlook_from: datetime | None) -> None:
    out.print()
    out.print(f"Ahead on {BY_NAME[entry.band].label}", style="bold")
    end = entry.outlook[0]["valid_time"] + _HOURS_SHOWN * HOUR
    near = [hour for hour in entry.outlook if hour["valid_time"] < end]
    for start in range(0, len(near), _HOURS_IN_A_ROW):
        hours = near[start : start + _HOURS_IN_A_ROW]
        day = f"{hours[0]['valid_time']:%b %d} UTC"
        rows = table(day, *(f">{hour['valid_time']:%H}Z " for hour in hours))
        rows.padding = (0, 0)
        rows.add_row("Duct chance", *(_chance(hour["duct_chance"], " ") for hour in hours))
        rows.add_row("Score", *(badge(hour["score"]) for hour in hours))
        rows.add_row("Confidence", *(f"{hour['confidence']:.0%} " for hour in hours), style="dim")
        if start:
            out.print()
        out.print(rows)
    if len(near) < len(entry.outlook):
        out.print()
        out.print(_days(entry.outlook, outlook_from))


def _days(outlook: list[OutlookHour], outlook_from: datetime | None) -> Table:
    rows = table("Day, UTC", ">Best duct chance", "", ">Best score", "From")
    for day, group in groupby(outlook, lambda hour: hour["valid_time"].date()):
        hours = list(group)
        best = max(hours, key=lambda hour: hour["duct_chance"] or 0)
        models = " and ".join(dict.fromkeys(hour["model"] for hour in hours))
        far = outlook_from is not None and hours[-1]["valid_time"] >= outlook_from
        rows.add_row(
            f"{day:%a %b %d}",
            _chance(best["duct_chance"]),
            f"at {best['valid_time']:%H}Z" if best["duct_chance"] else "",
            badge(max(hour["score"] or 0 for hour in hours) or None),
            f"{models}, outlook only" if far else models,
        )
    return rows
