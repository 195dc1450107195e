"""The forecast at a place."""

from fastapi import APIRouter, Response

from microwaveprop.forecast.conditions import conditions_at
from microwaveprop.forecast.profile import Profile, profile_at
from microwaveprop.forecast.spot import Conditions
from microwaveprop.scoring.bands import BANDS
from microwaveprop.scoring.composite import Regime
from microwaveprop.scoring.tiers import Mode
from microwaveprop.web.dependencies import BandParam, PlaceParam, ServiceParam, TimeParam
from microwaveprop.web.replies import json_reply

router = APIRouter(prefix="/v1", tags=["forecast"])


@router.get("/conditions", response_model=Conditions)
def conditions(
    service: ServiceParam,
    place: PlaceParam,
    band: BandParam,
    time: TimeParam,
    mode: Mode = Mode.CW,
    regime: Regime = Regime.BEYOND_LOS,
) -> Response:
    """The weather at a place, and each band's duct chance, score, factors, range and outlook."""
    bands = [band] if band else BANDS
    return json_reply(conditions_at(service.database, place, time, bands, mode, regime))


@router.get("/profile", response_model=Profile)
def profile(service: ServiceParam, place: PlaceParam, time: TimeParam) -> Response:
    """N and M against height above ground, with every duct."""
    return json_reply(profile_at(service.database, place, time))
