"""What every source's ingest takes and reports. Ingesting the same thing twice changes nothing."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from importlib import import_module
from pathlib import Path

from pydantic import BaseModel

from microwaveprop.base.errors import InputError, quoted
from microwaveprop.base.geo.places import Place
from microwaveprop.base.times import label
from microwaveprop.inputs.settings import Settings
from microwaveprop.store.database import Database

# The module and function for each source. They load large libraries, so they are imported on
# demand.
_INGESTS = {
    "rtma": "gridded.ingest_rtma",
    "asos": "surface.ingest_asos",
    "nexrad": "gridded.ingest_radar",
    "raob": "soundings.ingest_raob",
    "snmp": "links.ingest_links",
    "iemre": "daily.ingest_iemre",
    "solar": "daily.ingest_solar",
}


@dataclass(frozen=True)
class Request:
    """What to ingest. Without a time or a file, it is the newest that the service has."""

    settings: Settings
    database: Database
    time: datetime | None = None
    file: Path | None = None
    place: Place | None = None
    by_hand: bool = True  # what is ingested by hand is never pruned


class Ingested(BaseModel):
    what: str
    read: int
    new: int
    time: datetime | None = None
    rejected: list[str] = []
    notes: list[str] = []  # what was assumed, or not used
    details: dict[str, float] = {}

    def sentence(self) -> str:
        when = f" for {label(self.time)}" if self.time else ""
        rejected = f", {len(self.rejected):,} rejected" if self.rejected else ""
        return f"{self.what}{when}: {self.read:,} read, {self.new:,} new{rejected}."


def ingest(source: str, request: Request) -> Ingested:
    if source not in _INGESTS:
        raise InputError(
            f"{quoted(source)} is not a source; they are {', '.join(_INGESTS)} and narr."
        )
    module, name = _INGESTS[source].split(".")
    work: Callable[[Request], Ingested] = getattr(import_module(f"{__package__}.{module}"), name)
    return work(request)
