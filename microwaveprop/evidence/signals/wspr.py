"""The history of WSPR spots, from wspr.live's ClickHouse."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.grid import Grid
from microwaveprop.evidence.signals.intake import Tally, take_in
from microwaveprop.evidence.signals.reports import WSPR_COLUMNS, Report, read_reports
from microwaveprop.inputs.readers.text import parse_json
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.replies import Pace, fetch_text
from microwaveprop.science.scoring.bands import Band
from microwaveprop.store.database import Database

TERMS = "The spots come from wspr.live and WSPRnet, and are for non-commercial use only."
BANDS_MHZ = {"144M": 144, "432M": 432, "1296M": 1296}
BYTES_A_SPOT = 190  # the size of one row of our columns in ClickHouse's JSON
_PACE = Pace(3.5)  # wspr.live allows 20 requests a minute
_AT_ONCE = timedelta(days=4)


@dataclass(frozen=True)
class Wanted:
    """The spots from `start` and before `end` that have both ends in the region."""

    start: datetime
    end: datetime
    band: Band
    region: Grid

    def __post_init__(self) -> None:
        if self.band.name not in BANDS_MHZ:
            raise InputError(
                f"Spots can be fetched for {', '.join(BANDS_MHZ)}, not {self.band.name}."
            )
        if self.start >= self.end:
            raise InputError("--from must lie in the past, and before --to.")

    def sql(self, columns: Sequence[str]) -> str:
        west, south, east, north = self.region.bounds
        tests = [
            f"band = {BANDS_MHZ[self.band.name]}",
            f"time >= '{self.start:%Y-%m-%d %H:%M:%S}' AND time < '{self.end:%Y-%m-%d %H:%M:%S}'",
        ]
        for end in ("tx", "rx"):
            tests.append(f"{end}_lat BETWEEN {south} AND {north}")
            tests.append(f"({end}_lon + {720 - west}) % 360 <= {east - west}")  # may cross 180°
        return f"SELECT {', '.join(columns)} FROM wspr.rx WHERE {' AND '.join(tests)} FORMAT JSON"

    def parts(self) -> list["Wanted"]:
        count = -((self.start - self.end) // _AT_ONCE)
        starts = (self.start + n * _AT_ONCE for n in range(count))
        return [replace(self, start=at, end=min(at + _AT_ONCE, self.end)) for at in starts]


def count_spots(settings: Settings, wanted: Wanted) -> int:
    def parse(text: str, name: str) -> int:
        reply = parse_json(text, name)
        try:
            return int(reply["data"][0]["spots"])
        except (LookupError, TypeError, ValueError):
            raise InputError(f"{name} holds no count of spots.") from None

    query = {"query": wanted.sql(["count() AS spots"])}
    return fetch_text(settings, "wspr_url", "", parse, query, _PACE)


def fetch_spots(
    settings: Settings, database: Database, wanted: Wanted, progress: Callable[[int, int], None]
) -> Tally:
    """Each reply is stored as it comes, so a failure keeps what came before."""

    def parse(text: str, name: str) -> list[Report | None]:
        return list(read_reports(text, name, set()))

    tally, parts = Tally(), wanted.parts()
    for done, part in enumerate(parts, 1):
        query = {"query": part.sql(WSPR_COLUMNS)}
        spots = fetch_text(settings, "wspr_url", "", parse, query, _PACE)
        with database.writing() as tx:
            take_in(tx, spots, tally)
        progress(done, len(parts))
    return tally
