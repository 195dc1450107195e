"""A path's result laid out for a terminal."""

from rich.console import Console

from microwaveprop.cli.band_table import show_origin
from microwaveprop.cli.terminal import console, table
from microwaveprop.paths.losses import LABELS
from microwaveprop.paths.replies import PathResult
from microwaveprop.paths.scatter import Scatter
from microwaveprop.times import label

_HOURS_IN_A_ROW = 10


def show_path(result: PathResult) -> None:
    out, worst, mast = console(), result.worst_obstacle, result.extra_mast
    out.print(f"{result.title}, {result.distance_km:.1f} km", style="bold")
    if result.bearing_deg is not None:
        out.print(f"Bearing {result.bearing_deg:.1f}°, and back {result.back_bearing_deg:.1f}°")
    if result.weather:
        show_origin(out, result.weather)
    for note in result.notes:
        out.print(note, style="yellow")
    side = "above" if worst.clearance_m < 0 else "below"
    out.print(
        f"\n{result.clearance} at k = {result.k:.2f}, terrain grade {result.grade.lower()}",
        style="bold",
    )
    out.print(
        f"The worst point, at {worst.distance_km:.1f} km, is {abs(worst.clearance_m):.0f} m {side} the line."
    )
    if result.clearance == "BLOCKED":
        out.print(
            f"Line of sight needs {mast.a_m:,.0f} m more mast at A, or {mast.b_m:,.0f} m at B."
        )
    elif result.clearance != "CLEAR":
        out.print(
            f"A clear zone needs {mast.a_fresnel_m:,.0f} m more mast at A, or {mast.b_fresnel_m:,.0f} m at B."
        )
    if result.wave:
        for line in result.wave.advice:
            out.print(line)
    _budget(out, result)
    score = "" if result.score is None else f"; path score {result.score}"
    out.print(f"\n{result.verdict}: about {result.success_pct} % to succeed{score}.", style="bold")
    if result.surface_n_score is not None:
        out.print(f"Surface refractivity scores {result.surface_n_score}, and has no weight.")
    if up := result.availability:
        out.print(
            f"Against multipath: up {up.percent:.4f} %, down {up.downtime_s_per_year:,.0f} s a year."
        )
    if result.climate:
        rare = (f"{c.margin_db:+.0f} dB for {c.percent_of_time:g} %" for c in result.climate)
        out.print(f"Clear-air climate, not this hour's odds: {' and '.join(rare)} of the time.")
    _timeline(out, result)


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
    )
    for name, value, unit in lines:
        rows.add_row(name, f"{value:+z.1f}", unit, style="bold" if name == "Margin" else None)
    out.print()
    out.print(rows)


def _timeline(out: Console, result: PathResult) -> None:
    if result.best_time is None or len(result.timeline) < 2:
        return
    out.print(f"\nThe best hour is {label(result.best_time)}.", style="bold")
    for start in range(0, len(result.timeline), _HOURS_IN_A_ROW):
        hours = result.timeline[start : start + _HOURS_IN_A_ROW]
        rows = table(f"{hours[0].valid_time:%b %d}", *(f">{hour.valid_time:%H}Z" for hour in hours))
        rows.add_row("Margin", *(f"{hour.margin_db:+.0f}" for hour in hours))
        if result.wave:
            rows.add_row("P.452", *(f"{hour.p452_margin_db:+.0f}" for hour in hours))
        out.print(rows)
        out.print()


def show_scatter(result: Scatter) -> None:
    out, ghz = console(), result.radio.frequency_ghz
    out.print(f"Rain scatter from {result.a.name} to {result.b.name}, {ghz:g} GHz", style="bold")
    out.print(f"Radar of {label(result.radar_time)}.", *result.notes, "\n")
    rows = table(
        "Storm", ">dBZ", ">A: azimuth", ">up", ">km", ">B: azimuth", ">up", ">km", ">Margin"
    )
    for storm in result.storms:
        ends = (
            text
            for end in (storm.a, storm.b)
            for text in (f"{end.azimuth_deg}°", f"{end.elevation_deg}°", f"{end.distance_km:.0f}")
        )
        rows.add_row(
            f"{storm.lat},{storm.lon}", f"{storm.dbz:.0f}", *ends, f"{storm.margin_db:+.0f} dB"
        )
    out.print(rows if result.storms else "There is no path: no storm is in view of both stations.")
