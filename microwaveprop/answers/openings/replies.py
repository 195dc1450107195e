"""A station's week, as the command line and the API give it."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from microwaveprop.answers.paths.radio import Radio
from microwaveprop.answers.radials.rule import Strength
from microwaveprop.store.timeline import Origin

Confidence = Literal["likely", "possible", "outlook"]


class ReachHour(BaseModel):
    valid_time: datetime
    start: datetime = Field(description="Of the time that this hour covers")
    end: datetime
    reach_km: float = Field(description="The furthest on an open bearing, or else on any")
    usual_reach_km: float = Field(description="On that bearing")
    bearing_deg: float
    open: bool
    strength: Strength | None


class BandOpening(BaseModel):
    """Its strength, bearing and distances are those of its best hour that is not yet past."""

    start: datetime
    end: datetime = Field(description="The first moment after it")
    under_way: bool
    open_ended: bool = Field(description="It lasts as far as the forecast goes")
    peak_time: datetime
    strength: Strength
    confidence: Confidence
    direction: str
    bearing_deg: float
    magnetic_bearing_deg: float | None
    reach_km: float
    usual_reach_km: float
    turns: tuple[str, str] | None = Field(
        description="From which compass point to which, if it moves"
    )
    squares: list[str] = Field(description="Every one that it reaches in any of its hours")
    title: str = ""
    summary: str = ""


class BandOpenings(BaseModel):
    band: str
    label: str
    title: str = ""
    summary: str = ""
    radio: Radio
    usual_reach_km: float | None = Field(description="On the median bearing")
    hours: list[ReachHour]
    openings: list[BandOpening]


class Openings(BaseModel):
    place: str
    locator: str
    lat: float
    lon: float
    title: str = Field(description="A few words, for a heading")
    summary: str = Field(description="The one sentence that leads")
    leading_band: str | None = Field(description="Whose first opening that sentence is about")
    default_station: bool
    station_note: str = Field(description="Which equipment this is for, if none was given")
    known: bool = Field(description="False without terrain, or without a current forecast")
    height_m: float
    outlook_from: datetime
    weather: Origin
    made_up: bool
    notes: list[str]
    bands: list[BandOpenings]
