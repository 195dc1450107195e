"""Listing watches, and checking them against the forecast."""

import logging
from contextlib import suppress
from datetime import datetime

from pydantic import BaseModel

from microwaveprop.alerts.measures import REACH, Series, by_time, measure_of, read_series
from microwaveprop.alerts.openings import News, reconcile
from microwaveprop.base import clock
from microwaveprop.base.errors import InputError, MicrowavepropError, NoDataError, sentence
from microwaveprop.base.times import MINUTE, floor_time, label
from microwaveprop.inputs.settings import Settings
from microwaveprop.runtime import Runtime
from microwaveprop.science.weather.hours import MADE_UP
from microwaveprop.store import watches
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record
from microwaveprop.store.timeline import FIRM_FOR, timeline_at

log = logging.getLogger(__name__)
_SETTLED = 10 * MINUTE  # the longest wait for a cycle that is still arriving
_HEADLINES = {"new": "Opening", "changed": "Opening changed", "cancelled": "Opening cancelled"}


class Watch(BaseModel):
    """As it is shown: without its notification URL."""

    id: int
    name: str
    band: str
    threshold: float
    unit: str
    notifies: bool
    next_opening: datetime | None
    error: str | None


def list_watches(settings: Settings, database: Database) -> list[Watch]:
    with database.reading() as tx:
        stored, openings = watches.list_watches(tx), watches.list_openings(tx)
    coming = [each for each in openings if not each["cancelled"] and each["ends"] > clock.now()]
    return [
        Watch(
            **watch,
            band=watch["request"]["band"],
            unit=measure_of(watch["request"]).unit or "score",
            notifies=bool(watch["notify_url"] or settings.notify_url),
            next_opening=next((o["starts"] for o in coming if o["watch_id"] == watch["id"]), None),
        )
        for watch in stored
    ]


def find_watch(database: Database, id_or_name: str) -> Record:
    with database.reading() as tx:
        stored = watches.list_watches(tx)
    found = [w for w in stored if str(w["id"]) == id_or_name] or [
        w for w in stored if w["name"].lower() == id_or_name.lower()
    ]
    if len(found) != 1:
        problem = "More than one watch has" if found else "No watch has"
        raise InputError(f"{problem} that number or name; `watch list` shows them.")
    return found[0]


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
    count, version = 0, f"{newest.version} {timeline.present.valid_time}"
    retry = f"{version} {floor_time(clock.now(), _SETTLED)}"
    due = [watch for watch in stored if watch["checked"] not in (version, retry)]
    for watch in sorted(due, key=_is_slow):
        try:
            series, error = read_series(runtime, database, watch["request"]), None
        except Exception as failure:  # one watch must not stop the rest
            if not isinstance(failure, MicrowavepropError):
                log.exception("Watch %s failed", watch["id"])
            series, error = {}, sentence(failure)
        with database.writing() as tx:
            checked = retry if error else version
            if not (watches.update_watch(tx, watch["id"], checked=checked, error=error) and series):
                continue
            known = watches.list_openings(tx, watch["id"])
            for opening, news in reconcile(
                known, by_time(series), watch["threshold"], measure_of(watch["request"]).scale
            ):
                watches.save_opening(tx, opening | {"watch_id": watch["id"]}, clock.now())
                if news:
                    text = _message(watch, opening, news, series, runtime.made_up)
                    watches.add_message(tx, opening, *text, clock.now())
                    count += 1
    return count


def _is_slow(watch: Record) -> bool:
    return "model" in watch["request"] or measure_of(watch["request"]) is REACH


def _message(
    watch: Record, opening: Record, news: News, series: Series, made_up: bool
) -> tuple[str, str]:
    request = watch["request"]
    present = min(series, key=lambda hour: abs(hour.valid_time - opening["peak_time"]))
    measure, unit = measure_of(request)[:2]
    unit = f" {unit}".rstrip()
    until = "until at least" if opening["open_ended"] else "until"
    span = f"from {label(opening['starts'])} {until} {label(opening['ends'])}"
    body = (
        f"The {measure} is no longer forecast to reach {watch['threshold']:g}{unit} {span}."
        if news == "cancelled"
        else f"The {measure} is forecast to be {watch['threshold']:g}{unit} or more {span}, "
        f"and at its best {opening['peak']:.0f}{unit} at {label(opening['peak_time'])}."
    )
    if opening["starts"] > clock.now() + FIRM_FOR:
        body += " So far ahead, this is only an outlook."
    mark = f"[{MADE_UP}] " if made_up or present.made_up else ""
    title = f"{mark}{_HEADLINES[news]} on {request['band']}: {watch['name']}"
    return title, f"{mark}{body} From the {present.model} run of {label(present.cycle)}."
