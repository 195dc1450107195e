"""The forecast at a place."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from microwaveprop.answers.conditions.place import conditions_at
from microwaveprop.answers.conditions.profile import Profile, profile_at
from microwaveprop.answers.openings.conditions import StationConditions, with_openings
from microwaveprop.answers.paths.request import OpeningsRequest
from microwaveprop.base.quantities import parse_units
from microwaveprop.base.times import iso
from microwaveprop.base.wording import TZ_HELP, parse_zone
from microwaveprop.science.scoring.bands import BANDS
from microwaveprop.science.scoring.composite import Regime
from microwaveprop.science.scoring.modes import Mode
from microwaveprop.web.dependencies import BandParam, PlaceParam, ServiceParam, SiteParam, TimeParam
from microwaveprop.web.replies import json_reply

router = APIRouter(prefix="/v1", tags=["forecast"])


@router.get("/conditions", response_model=StationConditions)
def conditions(
    service: ServiceParam,
    place: SiteParam,
    band: BandParam,
    time: TimeParam,
    mode: Mode = Mode.CW,
    regime: Regime = Regime.BEYOND_LOS,
    units: Annotated[str, Query(description="km or miles, for the lengths in sentences")] = "",
    tz: Annotated[str, Query(description=TZ_HELP)] = "",
    openings: Annotated[
        bool, Query(description="Add the default station's, which takes a second")
    ] = False,
) -> Response:
    """The weather at a place, and each band's duct chance, score, range and outlook."""
    bands = [band] if band else BANDS
    found = conditions_at(
        service.database, place, time, bands, mode, regime, parse_units(units), parse_zone(tz)
    )
    if openings:
        station = OpeningsRequest(
            f"{place.lat},{place.lon}",
            (band.name,) if band else (),
            mode=mode,
            time=iso(time) if time else "",
            units=units,
            tz=tz,
        )
        found = with_openings(service.database, service.terrain, found, station)
    return json_reply(found)


@router.get("/profile", response_model=Profile)
def profile(service: ServiceParam, place: PlaceParam, time: TimeParam) -> Response:
    """N and M against height above ground, with every duct."""
    return json_reply(profile_at(service.database, place, time))
