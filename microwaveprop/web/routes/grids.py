"""Whole grids as files."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from microwaveprop.present.exports.grid_files import KINDS, render_grid, select
from microwaveprop.present.style.layers import find_layer
from microwaveprop.store.timeline import version_of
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
    region: Annotated[
        str, Query(description="conus, world or south,west,north,east", examples=["35,-15,65,30"])
    ] = "",
) -> Response:
    """One hour. NetCDF has every band unless one is named; the others default to 10 GHz."""
    shown = find_layer(layer)
    with service.database.reading() as tx:
        selection = select(tx, time, region or None)
        hour, stale = selection.timeline.present, selection.timeline.stale
        return file_reply(
            request,
            (version_of(selection.stack), selection.region, band and band.name, shown.name, stale),
            kind,
            lambda: render_grid(tx, selection, kind, band, shown, [hour]),
            f"{'made-up' if hour.made_up else 'microwaveprop'}-{hour.valid_time:%Y%m%dT%H%MZ}",
        )
