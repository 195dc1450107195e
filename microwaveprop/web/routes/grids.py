"""Whole grids as files."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from microwaveprop.forecast.timeline import timeline_at
from microwaveprop.products.export import KINDS, render_grid
from microwaveprop.products.layers import find_layer
from microwaveprop.web.dependencies import BandParam, ServiceParam, TimeParam
from microwaveprop.web.replies import documented, file_reply

router = APIRouter(prefix="/v1", tags=["maps"])


@router.get("/grid.{kind}", **documented(*KINDS))
def whole_grid(
    request: Request,
    service: ServiceParam,
    kind: Literal["nc", "tif", "geojson", "png"],
    band: BandParam,
    time: TimeParam,
    layer: Annotated[str, Query(examples=["score"])] = "score",
) -> Response:
    """One hour. NetCDF has every band unless one is named; the others default to 10 GHz."""
    shown = find_layer(layer)
    with service.database.reading() as tx:
        timeline = timeline_at(tx, time)
        hour = timeline.present
        return file_reply(
            request,
            (hour.version, band and band.name, shown.name, timeline.stale),
            kind,
            lambda: render_grid(tx, timeline, kind, band, shown, [hour]),
            f"{'made-up' if hour.made_up else 'microwaveprop'}-{hour.valid_time:%Y%m%dT%H%MZ}",
        )
