"""The fields of one model hour, reduced to the points that we want."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime

from microwaveprop.base.arrays import Array
from microwaveprop.inputs.grib.fields import SEA_LEVEL_PRESSURES, Field, Level
from microwaveprop.inputs.grib.sampling import Sampling


@dataclass
class Samples:
    """Values in GRIB's own units, one for each point of the sampling."""

    model: str
    cycle: datetime
    valid_time: datetime
    sampling: Sampling
    values: dict[Field, Array] = field(default_factory=dict)
    earlier_sea_level_pa: Array | None = None  # three hours before
    notes: list[str] = field(default_factory=list)
    humidity_over_ice: bool = False  # whether relative humidity is over ice in the cold

    def part(self, places: slice) -> "Samples":
        """The samples for a slice of the places. The values are views, not copies."""
        sampling, points = self.sampling.part(places)
        earlier_pa = self.earlier_sea_level_pa
        return replace(
            self,
            sampling=sampling,
            values={name: values[points] for name, values in self.values.items()},
            earlier_sea_level_pa=None if earlier_pa is None else earlier_pa[points],
        )


def sea_level_field(available: Iterable[Field]) -> Field | None:
    present = set(available)
    return next((candidate for candidate in SEA_LEVEL_PRESSURES if candidate in present), None)


def shortest_window(available: Iterable[Field], name: str, level: Level) -> Field | None:
    """The field of this name with the shortest time window. For rain it must be above zero."""
    found = (f for f in available if (f.name, f.level) == (name, level))
    usable = (f for f in found if f.window_h > 0 or name != "APCP")
    return min(usable, key=lambda f: f.window_h, default=None)
