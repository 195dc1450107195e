"""Checking the watches against the forecast."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from datetime import datetime

from microwaveprop.alerts.measures import LAYERS, Series, link_of, measure_of, read_series
from microwaveprop.alerts.news import News, reconcile
from microwaveprop.answers.openings.words import describe_squares
from microwaveprop.base import clock
from microwaveprop.base.errors import MicrowavepropError, NoDataError, sentence
from microwaveprop.base.times import MINUTE, floor_time, label
from microwaveprop.runtime import Runtime
from microwaveprop.science.weather.hours import MADE_UP
from microwaveprop.store import grids, watches
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record
from microwaveprop.store.timeline import FIRM_FOR, timeline_at

log = logging.getLogger(__name__)
_SETTLED = 10 * MINUTE  # the longest wait for a cycle that is still arriving
# Each kind has threads of its own, so that a slow watch holds up no quicker one.
_THREADS = {"place": 1, "engine": 2, "wave": 1}
_HEADLINES = {"new": "{}", "changed": "{} changed", "cancelled": "{} cancelled"}
_SUBJECTS = {
    "score": "High score",
    "duct chance": "Duct overhead",
    "margin": "Window",
    "reach": "Long reach",
}


class _OutdatedError(Exception):
    """A newer cycle has come in, and the next pass will check it."""


def check_watches(runtime: Runtime, database: Database, cycle_running: bool = False) -> int:
    """Check each watch that has not seen the present forecast, and count the new messages."""
    with database.reading() as tx:
        stored, timeline = watches.list_watches(tx), None
        with suppress(NoDataError):
            timeline = timeline_at(tx)
    if timeline is None or timeline.ended:
        return 0
    newest = max(timeline.stored, key=lambda hour: hour.published_at)
    if cycle_running and clock.now() - newest.published_at < _SETTLED:
        return 0
    version = f"{newest.version} {timeline.present.valid_time}"
    one_pass = _Pass(runtime, database, version, _newest_cycles(timeline.stored))
    due = [watch for watch in stored if watch["checked"] not in (version, one_pass.retry)]
    # Those that an earlier pass did not get to come first.
    due.sort(key=lambda watch: (watch["checked"] or "").partition(" ")[2])
    with ExitStack() as stack:
        pools = {
            kind: stack.enter_context(ThreadPoolExecutor(count)) for kind, count in _THREADS.items()
        }
        checks = [pools[_kind(watch["request"])].submit(one_pass.check, watch) for watch in due]
    return sum(check.result() for check in checks)


def _kind(request: Record) -> str:
    if measure_of(request) in LAYERS.values():
        return "place"
    return "wave" if request.get("model", "").strip().lower() == "wave" else "engine"


def _newest_cycles(hours: Sequence[grids.StoredHour]) -> dict[str, datetime]:
    return {hour.model: hour.cycle for hour in sorted(hours, key=lambda hour: hour.cycle)}


@dataclass(frozen=True)
class _Pass:
    runtime: Runtime
    database: Database
    version: str
    cycles: dict[str, datetime]

    @property
    def retry(self) -> str:
        """Marks a watch that failed, so that it is tried again in ten minutes."""
        return f"{self.version} {floor_time(clock.now(), _SETTLED)}"

    def go_on(self) -> None:
        with self.database.reading() as tx:
            if _newest_cycles(grids.list_hours(tx)) != self.cycles:
                raise _OutdatedError

    def check(self, watch: Record) -> int:
        series, error = None, None
        try:
            self.go_on()
            series = read_series(self.runtime, self.database, watch["request"], self.go_on)
        except _OutdatedError:
            return 0
        except Exception as failure:  # one watch must not stop the rest
            if not isinstance(failure, MicrowavepropError):
                log.exception("Watch %s failed", watch["id"])
            error = sentence(failure)
        count = 0
        with self.database.writing() as tx:
            checked = self.retry if error else self.version
            if not (watches.update_watch(tx, watch["id"], checked=checked, error=error) and series):
                return 0
            known, scale = (
                watches.list_openings(tx, watch["id"]),
                measure_of(watch["request"]).scale,
            )
            for opening, news in reconcile(known, series, watch["threshold"], scale):
                watches.save_opening(tx, opening | {"watch_id": watch["id"]}, clock.now())
                if news:
                    watches.add_message(
                        tx, opening, *self._message(watch, opening, news, series), clock.now()
                    )
                    count += 1
        return count

    def _message(self, watch: Record, spell: Record, news: News, series: Series) -> tuple[str, str]:
        request = watch["request"]
        peak_time = min(series.values, key=lambda time: abs(time - spell["peak_time"]))
        hour, subject = series.hours[peak_time], _SUBJECTS.get(measure_of(request).words, "Opening")
        mark = f"[{MADE_UP}] " if self.runtime.made_up or hour.made_up else ""
        title = f"{mark}{_HEADLINES[news].format(subject)} on {request['band']}: {watch['name']}"
        source = f"From the {hour.model} run of {label(hour.cycle)}."
        body = f"{mark}{_describe(watch, spell, news, series)} {source}"
        return title, f"{body}\n{self.runtime.settings.page_address}{link_of(request, peak_time)}"


def _describe(watch: Record, spell: Record, news: News, series: Series) -> str:
    until = "until at least" if spell["open_ended"] else "until"
    span = f"from {label(spell['starts'])} {until} {label(spell['ends'])}"
    if series.openings is not None:
        if news == "cancelled":
            return f"The opening {span} is no longer forecast."
        opening = next(each for each in series.openings if each.end == spell["ends"])
        return f"{opening.summary} {describe_squares(opening.squares)}"
    measure = measure_of(watch["request"])
    unit = f" {measure.unit}".rstrip()
    if news == "cancelled":
        return f"The {measure.words} is no longer forecast to reach {watch['threshold']:g}{unit} {span}."
    words = (
        f"The {measure.words} is forecast to be {watch['threshold']:g}{unit} or more {span}, "
        f"and at its best {spell['peak']:.0f}{unit} at {label(spell['peak_time'])}."
    )
    if (bearing_deg := series.bearings_deg.get(spell["peak_time"])) is not None:
        words += f" Point {bearing_deg:.0f}° true."
    if spell["starts"] > clock.now() + FIRM_FOR:
        words += " So far ahead, this is only an outlook."
    return words
