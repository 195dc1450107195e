"""The Aviation Weather Center's cache of every station's latest report."""

from microwaveprop.base import clock
from microwaveprop.base.errors import BadReplyError
from microwaveprop.base.times import MINUTE
from microwaveprop.inputs.readers.surface import SurfaceReports, parse_reports
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.replies import fetch_text

METAR_KEY = "data/cache/metars.cache.csv.gz"
CURRENT = 75 * MINUTE  # most stations report hourly


def current_from_cache(settings: Settings) -> SurfaceReports:
    # Once only: the cache allows one request a minute.
    found = fetch_text(settings, "metar_url", METAR_KEY, parse_reports, attempts=1)
    return if_current(found, "The METAR cache")


def if_current(found: SurfaceReports, source: str) -> SurfaceReports:
    """Raise unless some report is current: a service that has stalled still sends old ones."""
    if not any(clock.now() - report.time < CURRENT for report in found.reports):
        raise BadReplyError(f"{source} has no current report.")
    return found
