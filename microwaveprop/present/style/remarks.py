"""What an exported file must say about itself."""

from collections.abc import Sequence

from microwaveprop.answers.conditions.spot import UNCALIBRATED_ABROAD
from microwaveprop.answers.weather.mosaic import rows_and_columns
from microwaveprop.base import clock
from microwaveprop.base.geo.grid import CONUS, Grid
from microwaveprop.base.times import label
from microwaveprop.science.weather.hours import Provenance
from microwaveprop.store.timeline import FIRM_FOR

OUTLOOK = "An outlook: this far ahead, trust only the broad pattern."


def is_abroad(grid: Grid) -> bool:
    """Whether any of it lies off the CONUS grid."""
    return any((each < 0).any() for each in rows_and_columns(CONUS, grid.lats, grid.lons))


def cautions(hour: Provenance, grid: Grid, has_score: bool) -> list[str]:
    # An hour that has passed is judged by how far ahead its run looked.
    seen_from = clock.now() if hour.valid_time > clock.now() else hour.cycle
    found = [OUTLOOK] if hour.valid_time - seen_from >= FIRM_FOR else []
    if has_score and is_abroad(grid):
        found.append(UNCALIBRATED_ABROAD)
    return found


def other_sources(hours: Sequence[Provenance]) -> list[str]:
    """A sentence for each coarser model that fills in around the first of these hours."""
    return [
        f"Beyond {hours[0].model}: {hour.run_label}, valid {label(hour.valid_time)}."
        for hour in hours[1:]
    ]
