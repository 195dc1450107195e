"""Listing and finding watches."""

from datetime import datetime

from pydantic import BaseModel

from microwaveprop.alerts.measures import measure_of
from microwaveprop.base import clock
from microwaveprop.base.errors import InputError
from microwaveprop.inputs.settings import Settings
from microwaveprop.store import watches
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record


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
