"""A reach map, as the command line and the API give it."""

from datetime import datetime

from pydantic import BaseModel

from microwaveprop.answers.paths.radio import Radio
from microwaveprop.answers.stations.station import End
from microwaveprop.store.timeline import Origin


class RadialReach(BaseModel):
    bearing_deg: float
    reach_km: float  # the furthest point with a margin of 0 dB or more
    usual_reach_km: float
    open_km: list[tuple[float, float]]  # the stretches with such a margin; between them it skips
    opening: bool
    margin_db: list[float | None]  # at the map's distances; null without weather
    usual_margin_db: list[float | None]


class Sector(BaseModel):
    """Neighbouring radials that reach well beyond the usual."""

    direction: str
    bearing_deg: float  # the way to point
    magnetic_bearing_deg: float | None
    from_deg: float
    to_deg: float
    reach_km: float
    usual_reach_km: float
    skip_km: tuple[float, float] | None  # the widest gap on the way
    squares: list[str]
    towns: list[str]


class BestHours(BaseModel):
    start: datetime
    end: datetime


class Reach(BaseModel):
    place: str
    band: str
    valid_time: datetime
    summary: str
    sectors: list[Sector]  # the one that reaches furthest first; they may go beyond a small map
    best_hours: BestHours | None  # the opening that is under way, or else the next
    site: End
    rx_height_m: float
    radius_km: float
    radio: Radio
    weather: Origin
    made_up: bool
    notes: list[str]
    distances_km: list[float]
    radials: list[RadialReach]
