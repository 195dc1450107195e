"""The North American Regional Reanalysis: GRIB edition 1, every three hours from 1979 to 2014."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial

from microwaveprop.base.errors import BadReplyError, InputError, NotPublishedError
from microwaveprop.base.times import HOUR, label
from microwaveprop.inputs.grib import selection
from microwaveprop.inputs.grib.fields import Field, Level, grib1_field
from microwaveprop.inputs.grib.index import Index, parse_index
from microwaveprop.inputs.grib.remote import RemoteGrib
from microwaveprop.inputs.grib.samples import Samples
from microwaveprop.inputs.grib.sampling import Places
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.replies import service

STEP = 3 * HOUR
FIRST, LAST = datetime(1979, 1, 1, tzinfo=UTC), datetime(2014, 10, 2, tzinfo=UTC)
# Cloud, the boundary layer's height and precipitable water, by their codes.
_MAY_BE_FORECASTS = [
    field for codes in ((71, 200), (221, 1), (54, 200)) if (field := grib1_field(*codes, 0, 0))
]


def file_stem(time: datetime) -> str:
    folder = f"north-american-regional-reanalysis/access/3-hourly/{time:%Y%m/%Y%m%d}"
    return f"{folder}/narr-a_221_{time:%Y%m%d_%H}00_000"


def _field(row: list[str]) -> Field | None:
    """Identify a field by the `kpds` codes in its line of the inventory.

    A line looks like `4:309756:D=2007090100:UGRD:10 m above gnd:kpds=33,105,10:anl`.
    """
    line = ":".join(row)
    codes, window = re.search(r"kpds=(\d+),(\d+),(\d+)", line), re.search(r":(\d+)-(\d+)hr a", line)
    window_h = int(window[2]) - int(window[1]) if window else 0
    return grib1_field(int(codes[1]), int(codes[2]), int(codes[3]), window_h) if codes else None


def parse_inventory(body: bytes, key: str, lead_h: int = 0) -> Index:
    """Index the fields that are valid `lead_h` after the file's time, such as `3hr fcst` ones."""

    def identify(row: list[str]) -> Field | None:
        forecast = re.search(r":(\d+) ?hr fcst", ":".join(row))
        return _field(row) if (int(forecast[1]) if forecast else 0) == lead_h else None

    return parse_index(body, key, identify)


def analysis_file(settings: Settings, time: datetime, lead_h: int = 0) -> RemoteGrib:
    stem, parser = file_stem(time), partial(parse_inventory, lead_h=lead_h)
    source = service(settings, "narr_url")
    return RemoteGrib(source, f"{stem}.grb", time, time + lead_h * HOUR, f"{stem}.inv", parser)


def read_analysis(settings: Settings, time: datetime, places: Places) -> Samples:
    if not FIRST <= time <= LAST:
        raise InputError(f"NARR runs from {label(FIRST)} to {label(LAST)}.")
    file = analysis_file(settings, time)

    def choose(index: Index) -> list[Field]:
        if lacking := selection.lacks_surface(index):
            raise BadReplyError(f"{file.index_key} lists no {lacking}.")
        return selection.surface_fields(index) + selection.level_fields(
            index, Level.ISOBARIC, range(1001)
        )

    samples = file.read(choose, places)
    if lacking := [field for field in _MAY_BE_FORECASTS if field not in samples.values]:
        _add_forecasts(samples, analysis_file(settings, time - STEP, STEP // HOUR), lacking, places)
    return samples


def _add_forecasts(
    samples: Samples, earlier: RemoteGrib, lacking: list[Field], places: Places
) -> None:
    """Add fields that exist only as forecasts, from the file before. They are optional."""
    with suppress(NotPublishedError, BadReplyError):
        more = earlier.read(lambda index: index.keys() & lacking, places)
        if more.sampling is samples.sampling:
            samples.values |= more.values
    samples.notes += [
        f"NARR's files lack {each}." for each in lacking if each not in samples.values
    ]
