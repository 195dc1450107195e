"""NOAA's Real-Time Mesoscale Analysis of the surface, every 15 minutes."""

from collections.abc import Collection
from datetime import datetime

from microwaveprop.base.errors import BadReplyError, NotPublishedError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import MINUTE
from microwaveprop.inputs.grib import selection
from microwaveprop.inputs.grib.fields import VISIBILITY, Field
from microwaveprop.inputs.grib.remote import RemoteGrib
from microwaveprop.inputs.grib.samples import Samples
from microwaveprop.inputs.grib.sampling import grid_places
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.replies import service

STEP = 15 * MINUTE


def file_keys(time: datetime) -> list[str]:
    """The rapid update, and on the hour the hourly analysis too, whose archive is longer."""
    rapid = f"rtma2p5_ru.{time:%Y%m%d}/rtma2p5_ru.t{time:%H%M}z.2dvaranl_ndfd.grb2"
    hourly = f"rtma2p5.{time:%Y%m%d}/rtma2p5.t{time:%H}z.2dvaranl_ndfd.grb2_wexp"
    return [rapid] if time.minute else [rapid, hourly]


def wanted_fields(available: Collection[Field]) -> list[Field]:
    if lacking := selection.lacks_surface(available):
        raise BadReplyError(f"The RTMA analysis has no {lacking}.")
    wanted = selection.surface_fields(available)
    if VISIBILITY in available:
        wanted.append(VISIBILITY)
    return wanted


def read_analysis(settings: Settings, time: datetime) -> Samples:
    *first, last = (
        RemoteGrib(service(settings, "rtma_url"), key, time, time) for key in file_keys(time)
    )
    for file in first:
        try:
            return file.read(wanted_fields, grid_places(CONUS))
        except NotPublishedError:
            continue
    return last.read(wanted_fields, grid_places(CONUS))
