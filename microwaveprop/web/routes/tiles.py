"""Map tiles, and the TileJSON that describes them."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any
from urllib.parse import urlencode

from cachetools import cached
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel

from microwaveprop.arrays import Array
from microwaveprop.forecast.timeline import timeline_at
from microwaveprop.geo import grid
from microwaveprop.products.layers import read_carrying
from microwaveprop.products.tiles import MAX_ZOOM, check_tile, render_tile
from microwaveprop.scoring.bands import DEFAULT_BAND
from microwaveprop.times import iso
from microwaveprop.weather.hours import MADE_UP
from microwaveprop.web.dependencies import BandParam, LayerParam, ServiceParam, TimeParam
from microwaveprop.web.replies import documented, file_reply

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
    bounds: tuple[float, float, float, float] = grid.BOUNDS
    center: tuple[float, float, int] = (-96, 38, 4)


@router.get("/{layer}/{z}/{x}/{y}.png", **documented("png"))
def tile(
    request: Request,
    service: ServiceParam,
    shown: LayerParam,
    z: int,
    x: int,
    y: int,
    band: BandParam,
    time: TimeParam,
    ducts: Annotated[bool, Query(description="Dot where a duct can carry the band")] = False,
    v: Annotated[str, Query(description="The hour's version, for lasting caching")] = "",
) -> Response:
    """A 256-pixel tile; transparent where there is no data. The band defaults to 10 GHz."""
    check_tile(z, x, y)
    band = band or DEFAULT_BAND
    with service.database.reading() as tx:
        hour = timeline_at(tx, time).present

        def kept(name: str, read: Callable[..., Array]) -> Array:
            key = (hour.version, name, band.name)
            return cached(service.layers, lambda: key, service.lock)(
                partial(read, tx, hour, band)
            )()

        def make() -> bytes:
            dotted = kept("ducts", read_carrying) if ducts else None
            return render_tile(shown, kept(shown.name, shown.read_shades), dotted, z, x, y)

        identity = (hour.version, shown.name, band.name, ducts, z, x, y)
        return file_reply(request, identity, "png", make, lasting=v == hour.version)


@router.get("/{layer}.json")
def tilejson(
    request: Request, service: ServiceParam, shown: LayerParam, band: BandParam, time: TimeParam
) -> TileJson:
    """TileJSON 3 for a layer. Without a time, its tiles follow the present."""
    band = band or DEFAULT_BAND
    query = ({} if shown.field else {"band": band.name}) | ({"time": iso(time)} if time else {})
    url = f"{request.base_url}v1/tiles/{shown.name}/{{z}}/{{x}}/{{y}}.png?{urlencode(query)}"
    credit = MADE_UP if service.settings.demo else "microwaveprop, from NOAA's HRRR"
    return TileJson(name=shown.heading(band), tiles=[url.rstrip("?")], attribution=credit)
