"""The parameters that routes share, each described once."""

import inspect
from collections.abc import Callable
from dataclasses import Field, dataclass, fields
from datetime import datetime
from typing import Annotated, Any

from fastapi import Depends, Path, Query, Request
from starlette.concurrency import run_in_threadpool

from microwaveprop.answers.paths.request import SITE_HELP
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base.geo.places import Place, parse_place, try_place
from microwaveprop.base.when import TIME_HELP, parse_when
from microwaveprop.inputs.settings import Settings
from microwaveprop.present.style.layers import LAYERS, Layer, find_layer
from microwaveprop.science.scoring.bands import Band, parse_band
from microwaveprop.store.database import Database
from microwaveprop.web.tile_source import TileSource


@dataclass(frozen=True, eq=False)
class Service:
    settings: Settings
    database: Database
    tiles: TileSource
    terrain: Terrain
    made_up: bool
    prepare_signals: Callable[[Database], None]


PlaceText = Annotated[
    str, Query(description="A locator, or latitude,longitude", examples=["EM12ov"])
]
BandText = Annotated[str, Query(description="Such as 10G, 1296 or 3cm", examples=["10G"])]
TimeText = Annotated[str, Query(description=TIME_HELP)]
LayerText = Annotated[str, Path(examples=list(LAYERS))]


# These are coroutines only so that FastAPI does not run each in a thread. The tile route calls them
# directly, since FastAPI takes a tenth of a millisecond for each dependency.
async def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _place(place: PlaceText) -> Place:
    return parse_place(place)


async def _site(
    request: Request, place: Annotated[str, Query(description=SITE_HELP, examples=["EM12ov"])]
) -> Place:
    if found := try_place(place):
        return found
    return await run_in_threadpool((await service_of(request)).terrain.find_place, place)


async def band_of(band: BandText = "") -> Band | None:
    return parse_band(band) if band else None


async def time_of(time: TimeText = "") -> datetime | None:
    return parse_when(time)


async def _layer(layer: LayerText) -> Layer:
    return find_layer(layer)


ServiceParam = Annotated[Service, Depends(service_of)]
PlaceParam = Annotated[Place, Depends(_place)]
# May look up a name, so a route that uses it must be listed in web/limits.py.
SiteParam = Annotated[Place, Depends(_site)]
BandParam = Annotated[Band | None, Depends(band_of)]
TimeParam = Annotated[datetime | None, Depends(time_of)]
LayerParam = Annotated[Layer, Depends(_layer)]


def from_query(request: type) -> Callable[..., Any]:
    """A dependency that fills in a request from the query, with each field documented."""

    async def build(**typed: Any) -> Any:
        return request(
            **{
                name: tuple(each) if isinstance(each, list) else each
                for name, each in typed.items()
            }
        )

    def parameter(option: Field[Any]) -> inspect.Parameter:
        repeats = option.default == ()
        query = Query(
            [] if repeats else option.default,
            description=option.metadata["help"],
            examples=option.metadata.get("examples"),
            max_length=400 if option.default == "" else None,
        )
        kind = list[str] if repeats else type(option.default)
        return inspect.Parameter(
            option.name, inspect.Parameter.KEYWORD_ONLY, default=query, annotation=kind
        )

    parameters = [parameter(option) for option in fields(request)]
    build.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return build
