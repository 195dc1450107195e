"""A reach map in the format asked for."""

import io

import numpy as np
from PIL import Image, ImageDraw

from microwaveprop.answers.reach.replies import Reach
from microwaveprop.base.times import iso
from microwaveprop.base.wording import METRIC_UTC, Wording
from microwaveprop.present.formats.kmz import write_kmz
from microwaveprop.present.maps.reach_raster import Raster, paint, rasterise, usual_outline
from microwaveprop.science.weather.hours import MADE_UP

KINDS = ("png", "tif", "geojson", "kmz")


def render_reach(reach: Reach, kind: str, wording: Wording = METRIC_UTC) -> bytes:
    raster = rasterise(reach)
    about = {"place": reach.place, "band": reach.band, "valid_time": iso(reach.valid_time)}
    about["summary"] = reach.summary
    if reach.made_up:
        about["warning"] = MADE_UP
    if kind == "kmz":
        return _kmz(reach, raster, wording)
    if kind == "png":
        from microwaveprop.present.maps.reach_picture import draw_reach

        return draw_reach(reach, raster, wording)
    if kind == "geojson":
        from microwaveprop.present.formats.geojson import write_areas

        areas = [({"name": "usual reach", "min_margin_db": 0}, raster.usual_db >= 0)]
        for db in (0, 10, 20, 40):
            areas.append(({"name": "reach", "min_margin_db": db}, raster.margin_db >= db))
        return write_areas(raster.grid, areas, about)
    from microwaveprop.present.formats.geotiff import write_geotiff

    return write_geotiff(
        raster.margin_db, raster.grid.bounds, np.nan, "margin_db", about | {"units": "dB"}
    )


def _kmz(reach: Reach, raster: Raster, wording: Wording) -> bytes:
    title = f"Reach from {reach.place} on {reach.band}, {wording.stamp(reach.valid_time)}"
    if reach.made_up:
        title += f" ({MADE_UP})"
    image, buffer, (lat, lon) = (
        Image.fromarray(paint(raster)),
        io.BytesIO(),
        usual_outline(reach, raster),
    )
    x = np.interp(lon, raster.grid.lons, np.arange(image.width))
    y = np.interp(lat, raster.grid.lats, np.arange(image.height)[::-1])
    ImageDraw.Draw(image).line(list(zip(x, y, strict=True)), "white", 2)
    image.save(buffer, "PNG")
    legend = f"{reach.summary} The white line is the usual reach."
    return write_kmz(title, legend, reach.site, raster.grid.bounds, "reach.png", buffer.getvalue())
