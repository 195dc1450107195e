"""Turns reports from any feed into pair-hours."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice

from microwaveprop.base import clock
from microwaveprop.base.quantities import counted
from microwaveprop.base.times import HOUR, floor_time
from microwaveprop.evidence.signals.reports import PSKREPORTER, Report
from microwaveprop.evidence.signals.screening import fault_of, judge_hour, path_km
from microwaveprop.store import reports as stored
from microwaveprop.store.database import Transaction, Turn, take_turn
from microwaveprop.store.rows import Record
from microwaveprop.store.signals import save_pair_hours

_AT_ONCE = 10_000
_OF_A_PAIR = ("band", "tx", "tx_grid", "rx", "rx_grid", "distance_km", "snr_db", "reports")


@dataclass
class Tally:
    read: int = 0
    repeated: int = 0  # stored already
    faults: Counter[str] = field(default_factory=Counter)  # why single reports were left out
    # Keyed by source and hour, so that recomputing an hour replaces its counts.
    heard: dict[tuple[str, datetime], int] = field(default_factory=dict)
    hour_faults: dict[tuple[str, datetime], Counter[str]] = field(default_factory=dict)

    @property
    def left_out(self) -> Counter[str]:
        return sum(self.hour_faults.values(), self.faults)

    def summary(self) -> Record:
        counts = {"read": self.read, "repeated": self.repeated}
        return counts | {"pair_hours": sum(self.heard.values()), "left_out": dict(self.left_out)}

    def describe(self) -> str:
        words = f"Read {counted(self.read, 'report')}"
        if self.repeated:
            words += f" ({self.repeated:,} already stored)"
        words += f"; their hours hold {counted(sum(self.heard.values()), 'heard pair-hour')}."
        reasons = ", ".join(f"{why} {count:,}" for why, count in self.left_out.most_common())
        return f"{words} Left out: {reasons}." if reasons else words


def take_in(tx: Transaction, reports: Iterable[Report | None], tally: Tally | None = None) -> Tally:
    """Store reports, and update their pair-hours.

    Each hour is recomputed from all its reports, so their order and any repeats change nothing.
    """
    tally = tally or Tally()
    take_turn(tx, Turn.SIGNALS)
    touched: dict[str, set[datetime]] = {}
    rows = (row for report in reports if (row := _screened(report, tally)))
    while batch := list(islice(rows, _AT_ONCE)):
        tally.repeated += len(batch) - stored.add_reports(tx, batch, clock.now())
        for row in batch:
            touched.setdefault(row["source"], set()).add(floor_time(row["time"]))
    for source, hours in touched.items():
        for hour in sorted(hours):
            _settle(tx, source, hour, tally)
        # Infer silences beyond the touched hours too: the hour before may have ended since the last
        # call, and these reports may have made a pair regular in later hours.
        end = min(max(hours) + stored.REGULAR_WITHIN + 24 * HOUR, floor_time(clock.now()))
        stored.infer_silences(tx, source, min(hours) - HOUR, end, source == PSKREPORTER)
    return tally


def _screened(report: Report | None, tally: Tally) -> Record | None:
    tally.read += 1
    fault = fault_of(report) if report else "unreadable"
    if fault:
        tally.faults[fault] += 1
        return None
    assert report and report.band
    names = ("source", "time", "tx", "tx_grid", "rx", "rx_grid", "snr_db")
    row = {name: getattr(report, name) for name in names}
    return row | {"band": report.band.name, "distance_km": path_km(report.tx_grid, report.rx_grid)}


def _settle(tx: Transaction, source: str, hour: datetime, tally: Tally) -> None:
    heard, faulty = [], []
    faults = tally.hour_faults[source, hour] = Counter()
    for pair, fault in judge_hour(stored.pairs_in_hour(tx, source, hour)):
        row = {name: pair[name] for name in _OF_A_PAIR} | {"time": hour, "source": source}
        if fault:
            faults[fault] += pair["reports"]
            faulty.append(row)
        else:
            heard.append(row | {"heard": True})
    stored.remove_pair_hours(tx, faulty)
    save_pair_hours(tx, heard)
    tally.heard[source, hour] = len(heard)
