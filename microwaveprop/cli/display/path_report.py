"""A path's result laid out for a terminal."""

from rich.console import Console

from microwaveprop.answers.paths.losses import LABELS
from microwaveprop.answers.paths.replies import CLEARANCES, PathHour, PathResult
from microwaveprop.answers.paths.scatter import Scatter
from microwaveprop.answers.paths.verdict import WORTH_SAYING_DB
from microwaveprop.base.quantities import Units
from microwaveprop.base.times import label
from microwaveprop.cli.display.band_table import show_origin
from microwaveprop.cli.display.terminal import console, table

_HOURS_IN_A_ROW = 10


def show_path(result: PathResult, units: Units) -> None:
    out = console()
    out.print(f"{result.title}, {units.distance(result.distance_km)}", style="bold")
    if result.pointing:
        out.print(f"{result.pointing}.")
    out.print(f"\n{result.verdict}. {result.headline}", style="bold")
    for line in (result.when, *result.advice, *(result.wave.advice if result.wave else ())):
        if line:
            out.print(line)
    out.print()
    if result.weather:
        show_origin(out, result.weather)
    for note in result.notes:
        out.print(note, style="yellow")
    _timeline(out, result)
    _budget(out, result)
    worst = result.worst_obstacle
    side = "above" if worst.clearance_m < 0 else "below"
    out.print(
        f"\n{CLEARANCES[result.clearance]} at k = {result.k:.2f}: the worst point, at "
        f"{units.distance(worst.distance_km)}, is {units.height(abs(worst.clearance_m))} {side} "
        "the line."
    )
    if result.score is not None:
        out.print(f"W5ISP's ten-factor score along the path is {result.score}.")
    if result.surface_n_score is not None:
        out.print(f"Surface refractivity scores {result.surface_n_score}, and has no weight.")
    if up := result.availability:
        out.print(
            f"Against multipath: up {up.percent:.4f} %, down {up.downtime_s_per_year:,.0f} s a year."
        )
    if result.climate:
        rare = (f"{c.margin_db:+.0f} dB for {c.percent_of_time:g} %" for c in result.climate)
        out.print(f"Clear-air climate, not this hour's odds: {' and '.join(rare)} of the time.")


def _budget(out: Console, result: PathResult) -> None:
    radio, rows = result.radio, table(f"Budget ({result.model})", ">", "")
    lines = (
        ("Transmitter", radio.power_dbm, "dBm"),
        ("Feed loss at A", -radio.feed_loss_a_db, "dB"),
        ("Antenna at A", radio.gain_a_dbi, "dBi"),
        ("EIRP", radio.eirp_dbm, f"dBm, or {radio.erp_w:,g} W ERP"),
        *(
            (f"  {LABELS[name]}", -db, "dB")
            for name, db in result.loss_db.items()
            if name != "total"
        ),
        (LABELS["total"], -result.loss_db["total"], "dB"),
        ("Antenna at B", radio.gain_b_dbi, "dBi"),
        ("Feed and other losses", -radio.feed_loss_b_db - radio.other_loss_db, "dB"),
        ("Received", result.received_dbm, "dBm"),
        ("Sensitivity", radio.sensitivity_dbm, "dBm"),
        ("Margin", result.margin_db, "dB"),
        ("From B to A", result.reverse_margin_db, "dB"),
    )
    for name, value, unit in lines:
        if value is not None:
            rows.add_row(name, f"{value:+z.1f}", unit, style="bold" if name == "Margin" else None)
    out.print()
    out.print(rows)


def _timeline(out: Console, result: PathResult) -> None:
    if result.best_time is None or len(result.timeline) < 2:
        return
    for start in range(0, len(result.timeline), _HOURS_IN_A_ROW):
        hours = result.timeline[start : start + _HOURS_IN_A_ROW]
        rows = table(f"{hours[0].valid_time:%b %d}", *(f">{hour.valid_time:%H}Z" for hour in hours))
        rows.add_row("Margin", *(_cell(hour, hour.margin_db) for hour in hours), style="bold")
        if any(hour.margin_high_db - hour.margin_low_db >= WORTH_SAYING_DB for hour in hours):
            rows.add_row("High", *(_cell(hour, hour.margin_high_db) for hour in hours), style="dim")
            rows.add_row("Low", *(_cell(hour, hour.margin_low_db) for hour in hours), style="dim")
        if result.reverse_margin_db is not None:
            rows.add_row("B to A", *(_cell(hour, hour.reverse_margin_db) for hour in hours))
        if result.wave:
            rows.add_row("P.452", *(_cell(hour, hour.p452_margin_db) for hour in hours))
        out.print()
        out.print(rows)


def _cell(hour: PathHour, margin_db: float | None) -> str:
    return "rain" if hour.closed_by_rain else f"{margin_db:+z.0f}"


def show_scatter(result: Scatter, units: Units) -> None:
    out, band = console(), result.radio.label
    out.print(f"Rain scatter from {result.a.name} to {result.b.name}, {band}", style="bold")
    out.print(f"Radar of {label(result.radar_time)}.", *result.notes, "\n")
    aim = (">up", f">{units}")
    rows = table("Storm", ">dBZ", ">A: azimuth", *aim, ">B: azimuth", *aim, ">Margin")
    for storm in result.storms:
        ends = (
            text
            for end in (storm.a, storm.b)
            for text in (
                f"{end.azimuth_deg}°",
                f"{end.elevation_deg}°",
                f"{units.from_km(end.distance_km):.0f}",
            )
        )
        rows.add_row(
            f"{storm.lat},{storm.lon}", f"{storm.dbz:.0f}", *ends, f"{storm.margin_db:+.0f} dB"
        )
    out.print(rows if result.storms else "There is no path: no storm is in view of both stations.")
