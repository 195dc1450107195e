"""What is being heard, and the beacon monitors."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query

from microwaveprop.base.geo.grid import parse_bbox
from microwaveprop.base.geo.places import parse_place
from microwaveprop.evidence.signals.heard import Heard, heard_now
from microwaveprop.evidence.signals.monitor_levels import MonitorLevels, monitor_levels
from microwaveprop.evidence.signals.monitors import Monitor, list_monitors
from microwaveprop.web.dependencies import BandParam, ServiceParam


def _prepare(service: ServiceParam) -> None:
    service.prepare_signals(service.database)


router = APIRouter(prefix="/v1/signals", tags=["signals"], dependencies=[Depends(_prepare)])
Near = Annotated[str, Query(description="A locator, or latitude,longitude", examples=["EM12ov"])]
View = Annotated[str, Query(description="west,south,east,north", examples=["-104,22,-84,36"])]


@router.get("/heard")
def heard(service: ServiceParam, band: BandParam, place: Near = "", bbox: View = "") -> Heard:
    """The last hour's unusually long paths, and whether they confirm an opening at a place."""
    return heard_now(
        service.database,
        band,
        parse_place(place) if place else None,
        service.made_up,
        parse_bbox(bbox) if bbox else None,
        service.settings.uses("pskreporter"),
    )


@router.get("/monitors")
def monitors(service: ServiceParam) -> list[Monitor]:
    """The beacon monitors."""
    return list_monitors(service.database)


@router.get("/monitors/{id}")
def monitor(service: ServiceParam, id: int) -> MonitorLevels:
    """One monitor's hours, and the forecast margin of its path."""
    return monitor_levels(service.database, service.terrain, id)
