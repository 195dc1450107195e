"""What must be known of a model to fetch it: its files, timetable, fields, levels and grid."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.grid import WORLD, Grid
from microwaveprop.base.times import HOUR, floor_time, label
from microwaveprop.inputs.grib.fields import RAIN_RATE, Field, Level
from microwaveprop.inputs.grib.heights import HybridCoordinate

Levels = Literal["native", "pressure"]
Bandwidth = Literal["light", "normal", "full"]
_CYCLES_SEARCHED = 24


@dataclass(frozen=True)
class Supplement:
    """A second file with some of the levels. An hour can do without it."""

    file: str
    numbers: Collection[float]


@dataclass(frozen=True)
class LevelSet:
    """One kind of levels, and the file that holds them with the surface fields."""

    file: str  # for {file} in the key
    level: Level
    numbers: Collection[float]
    winds: bool
    mast_m: float | None = None  # a level at this height above ground, under the others
    supplement: Supplement | None = None
    coordinate: HybridCoordinate | None = None  # spares the download of native heights


@dataclass(frozen=True)
class Plan:
    """What the model's job fetches at one bandwidth."""

    every: timedelta  # the interval between the cycles that are fetched
    leads: Sequence[int]
    # An hour is fetched again when a newer cycle brings its lead down to one of these. With None,
    # from every cycle.
    refresh_at: Sequence[int] | None
    hour_mb: Mapping[Levels, float]  # the approximate download for one hour
    winds: bool = True  # aloft, where the levels have them
    gives_up: str = ""

    def takes(self, cycle: datetime) -> bool:
        return cycle == floor_time(cycle, self.every)

    def refreshes(self, stored_lead_h: int, lead_h: int) -> bool:
        """Whether an hour is worth fetching again, now that a newer cycle has it at this lead."""
        if self.refresh_at is None:
            return lead_h < stored_lead_h
        return any(lead_h <= rung_h < stored_lead_h for rung_h in self.refresh_at)


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    url: str  # the default of its *_URL setting
    key: str  # a pattern of {cycle}, {file} and {lead_h}
    grid: Grid  # what it is stored on
    levels: Mapping[Levels, LevelSet]
    fields: Sequence[Field]  # surface fields; an hour that lacks one gets a note
    archive_start: datetime
    every: timedelta
    leads: Callable[[datetime], Sequence[int]]  # the forecast hours that a cycle has
    first_arrival: timedelta  # after the cycle's time
    arrival_per_lead: timedelta
    step_h: Callable[[int], int]  # the time step in hours at a given lead
    fresh_for_h: int  # an older cycle counts as stale
    plans: Mapping[Bandwidth, Plan]
    static: Sequence[Field] = ()  # these never change, and are fetched once a day
    # Whether its relative humidity is over ice at low temperatures.
    humidity_over_ice: bool = False

    @property
    def source(self) -> str:
        """Its name in the settings, and that of its job."""
        return self.name.lower()

    @property
    def is_worldwide(self) -> bool:
        return self.grid == WORLD

    @property
    def has_rain_rate(self) -> bool:
        return RAIN_RATE in self.fields

    def file_key(self, cycle: datetime, lead_h: int, levels: Levels, file: str = "") -> str:
        """The key of the file that holds these levels, or of `file` if one is given."""
        return self.key.format(cycle=cycle, lead_h=lead_h, file=file or self.levels[levels].file)

    def check_key(self, key: str) -> None:
        """Raise ValueError unless the pattern tells days, cycles, forecast hours and files apart."""
        start = self.archive_start
        cases = [(start, 0, "a"), (start, 1, "a"), (start, 0, "b")]
        cases += [(start + later, 0, "a") for later in (self.every, 24 * HOUR)]
        try:
            keys = {key.format(cycle=c, lead_h=lead_h, file=file) for c, lead_h, file in cases}
        except (LookupError, ValueError, AttributeError, TypeError):
            keys = set()
        if len(keys) < len(cases):
            raise ValueError(
                f"it must hold the {{cycle}} with its day and hour, the {{file}} and the "
                f"{{lead_h}}, and nothing else in braces, as in {self.key}"
            )

    def last_lead_h(self, cycle: datetime) -> int:
        return self.leads(cycle)[-1]

    def usual_arrival(self, cycle: datetime, lead_h: int) -> datetime:
        return cycle + self.first_arrival + lead_h * self.arrival_per_lead

    def recent_cycles(self, now: datetime) -> list[datetime]:
        """The recent cycles' times, newest first."""
        newest = floor_time(now, self.every)
        return [newest - age * self.every for age in range(_CYCLES_SEARCHED + 1)]

    def last_long_cycle(self, until: datetime) -> datetime:
        """The newest of the cycles that reach furthest."""
        return max(self.recent_cycles(until), key=self.last_lead_h)

    def check_cycle(self, cycle: datetime, leads: Sequence[int], now: datetime) -> None:
        if cycle != floor_time(cycle, self.every):
            hours = self.every // HOUR
            runs = "on the hour" if hours == 1 else f"every {hours} hours from 00Z"
            raise InputError(f"{self.name} runs {runs}, so there is no cycle at {label(cycle)}.")
        if cycle > now:
            raise InputError(f"The cycle {label(cycle)} lies in the future.")
        if cycle < self.archive_start:
            raise InputError(
                f"The cycle {label(cycle)} is before {self.name}'s archive begins, in "
                f"{self.archive_start.year}."
            )
        if max(leads) > self.last_lead_h(cycle):
            raise InputError(
                f"The {cycle:%H}Z cycle ends at f{self.last_lead_h(cycle)}{self._longer(cycle)}."
            )
        own = self.leads(cycle)
        if lacking := [lead_h for lead_h in leads if lead_h not in own]:
            before = max(lead_h for lead_h in own if lead_h < lacking[0])
            after = min(lead_h for lead_h in own if lead_h > lacking[0])
            raise InputError(
                f"{self.name} has no f{lacking[0]:02}: it goes from f{before:02} to f{after:02}."
            )

    def _longer(self, cycle: datetime) -> str:
        longer = (c for c in self.recent_cycles(cycle) if self.leads(c)[-1] > self.leads(cycle)[-1])
        hours = sorted({f"{each:%H}" for each in longer})
        if not hours:
            return ""
        return f"; only those of {', '.join(hours[:-1])} and {hours[-1]}Z go further"
