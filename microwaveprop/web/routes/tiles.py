"""Map tiles, and the TileJSON that describes them."""

import math
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel

from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import iso
from microwaveprop.inputs.models import CREDIT
from microwaveprop.present.maps.tiles import MAX_ZOOM, check_tile, tiled_bounds
from microwaveprop.present.style.layers import find_layer
from microwaveprop.science.scoring.bands import DEFAULT_BAND
from microwaveprop.science.weather.hours import MADE_UP
from microwaveprop.store import grids
from microwaveprop.web.dependencies import (
    BandParam,
    BandText,
    LayerParam,
    LayerText,
    ServiceParam,
    TimeParam,
    TimeText,
    band_of,
    service_of,
    time_of,
)
from microwaveprop.web.replies import documented, file_reply
from microwaveprop.web.tile_source import Tile

router = APIRouter(prefix="/v1/tiles", tags=["maps"])


class TileJson(BaseModel):
    tilejson: str = "3.0.0"
    name: str
    tiles: list[str]
    attribution: str
    vector_layers: list[Any] = []
    scheme: str = "xyz"
    minzoom: int = 0
    maxzoom: int = MAX_ZOOM
    bounds: tuple[float, float, float, float] = CONUS.bounds
    center: tuple[float, float, int] = (-96, 38, 4)


@router.get("/{layer}/{z}/{x}/{y}.png", **documented("png"))
async def tile(
    request: Request,
    layer: LayerText,
    z: int,
    x: int,
    y: int,
    band: BandText = "",
    time: TimeText = "",
    ducts: Annotated[bool, Query(description="Dot where a duct can carry the band")] = False,
    v: Annotated[str, Query(description="The hour's version, for lasting caching")] = "",
) -> Response:
    """A 256-pixel tile; transparent where there is no data. The band defaults to 10 GHz."""
    check_tile(z, x, y)
    wanted = Tile(
        find_layer(layer).name, (await band_of(band) or DEFAULT_BAND).name, ducts, z, x, y
    )
    service = await service_of(request)
    version, picture = await service.tiles.render(wanted, await time_of(time))
    return file_reply(request, (version, wanted), "png", lambda: picture, lasting=v == version)


@router.get("/{layer}.json")
def tilejson(
    request: Request, service: ServiceParam, shown: LayerParam, band: BandParam, time: TimeParam
) -> TileJson:
    """TileJSON 3 for a layer. Without a time, its tiles follow the present."""
    band = band or DEFAULT_BAND
    query = shown.narrowed_by(band) | ({"time": iso(time)} if time else {})
    url = f"{request.base_url}v1/tiles/{shown.name}/{{z}}/{{x}}/{{y}}.png?{urlencode(query)}"
    with service.database.reading() as tx:
        stored = grids.all_hours(tx)
    hours = [hour for hour in stored if time and hour.covers(time)] or stored
    models = " and ".join(sorted({hour.model for hour in hours}))
    source = f"NOAA's {models}" if models else CREDIT
    credit = MADE_UP if service.made_up else f"microwaveprop, from {source}"
    reply = TileJson(name=shown.heading(band), tiles=[url.rstrip("?")], attribution=credit)
    if any(hour.grid != CONUS for hour in hours):
        west, south, east, north = reply.bounds = tiled_bounds([hour.grid for hour in hours])
        zoom = 1 + int(math.log2(360 / (east - west)))
        reply.center = ((west + east) / 2, (south + north) / 2, zoom)
    return reply
