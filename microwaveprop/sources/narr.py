"""The North American Regional Reanalysis: GRIB edition 1, every three hours from 1979 to 2014."""

import re
from datetime import UTC, datetime

from microwaveprop.errors import BadReplyError, InputError
from microwaveprop.grib import selection
from microwaveprop.grib.fields import Field, Level, grib1_field
from microwaveprop.grib.index import Index, parse_index
from microwaveprop.grib.remote import RemoteGrib
from microwaveprop.grib.samples import Samples
from microwaveprop.grib.sampling import Places
from microwaveprop.settings import Settings
from microwaveprop.sources.replies import service
from microwaveprop.times import HOUR, label

STEP = 3 * HOUR
FIRST, LAST = datetime(1979, 1, 1, tzinfo=UTC), datetime(2014, 10, 2, tzinfo=UTC)


def file_stem(time: datetime) -> str:
    folder = f"north-american-regional-reanalysis/access/3-hourly/{time:%Y%m/%Y%m%d}"
    return f"{folder}/narr-a_221_{time:%Y%m%d_%H}00_000"


def _field(row: list[str]) -> Field | None:
    """By the codes in a line like `4:309756:D=2007090100:UGRD:10 m above gnd:kpds=33,105,10:anl`."""
    line = ":".join(row)
    codes, window = re.search(r"kpds=(\d+),(\d+),(\d+)", line), re.search(r":(\d+)-(\d+)hr a", line)
    window_h = int(window[2]) - int(window[1]) if window else 0
    return grib1_field(int(codes[1]), int(codes[2]), int(codes[3]), window_h) if codes else None


def parse_inventory(body: bytes, key: str) -> Index:
    return parse_index(body, key, _field)


def read_analysis(settings: Settings, time: datetime, places: Places) -> Samples:
    if not FIRST <= time <= LAST:
        raise InputError(f"NARR runs from {label(FIRST)} to {label(LAST)}.")
    stem = file_stem(time)

    def choose(index: Index) -> list[Field]:
        if lacking := selection.lacks_surface(index):
            raise BadReplyError(f"{stem}.inv lists no {lacking}.")
        return selection.surface_fields(index) + selection.level_fields(
            index, Level.ISOBARIC, range(1001)
        )

    source = service(settings, "narr_url")
    return RemoteGrib(source, f"{stem}.grb", time, time, f"{stem}.inv", parse_inventory).read(
        choose, places
    )
