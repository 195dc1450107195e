"""A stored grid in the format asked for."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from microwaveprop.errors import InputError
from microwaveprop.forecast.timeline import Origin, Timeline, timeline_at
from microwaveprop.products import files
from microwaveprop.products.layers import (
    SCORE,
    BandLayer,
    FieldLayer,
    Layer,
    find_layer,
    read_carrying,
)
from microwaveprop.scoring.bands import BANDS, DEFAULT_BAND, Band
from microwaveprop.scoring.composite import NO_SCORE
from microwaveprop.store.database import Database, Transaction
from microwaveprop.store.grids import StoredHour
from microwaveprop.times import iso
from microwaveprop.weather.hours import MADE_UP

KINDS = ("png", "nc", "tif", "geojson")


def export_grid(
    database: Database,
    path: Path,
    band: Band | None = None,
    time: datetime | None = None,
    layer: str = SCORE.name,
) -> Origin:
    """Write the format that the file's ending names. NetCDF holds all that is not narrowed."""
    kind, shown = files.kind_of(path, KINDS), find_layer(layer)
    with database.reading() as tx:
        timeline = timeline_at(tx, time)
        hours = [timeline.present] if time else timeline.outlook
        content = render_grid(tx, timeline, kind, band, shown, hours)
    files.save(path, content)
    return timeline.origin()


def render_grid(
    tx: Transaction,
    timeline: Timeline,
    kind: str,
    band: Band | None,
    layer: Layer,
    netcdf_hours: Sequence[StoredHour],
) -> bytes:
    if kind == "nc":
        from microwaveprop.products.netcdf import build_dataset, write_netcdf

        return write_netcdf(build_dataset(tx, netcdf_hours, [band] if band else BANDS))

    hour, band = timeline.present, band or DEFAULT_BAND
    if kind == "png":
        from microwaveprop.products.map_picture import draw_map

        shades = layer.read_shades(tx, hour, band)
        ducts = read_carrying(tx, hour, band)
        return draw_map(hour, shades, ducts, layer, band, timeline.origin())

    values = layer.read(tx, hour, band).reshape(hour.grid.shape)[::-1]
    about: dict[str, Any] = layer.narrowed_by(band)
    about |= {"valid_time": iso(hour.valid_time), "cycle": iso(hour.cycle), "model": hour.model}
    if hour.made_up:
        about["warning"] = MADE_UP
    if kind == "geojson":
        from microwaveprop.products.geojson import write_tier_polygons

        if not isinstance(layer, BandLayer):
            raise InputError("GeoJSON holds the tiers of score or duct_chance, and no other layer.")
        return write_tier_polygons(hour.grid, values, layer, about)

    from microwaveprop.products.geotiff import write_geotiff

    if isinstance(layer, FieldLayer):
        return write_geotiff(values, hour.grid.bounds, np.nan, layer.field, about)
    if layer.unit:
        about["units"] = layer.unit
    return write_geotiff(values, hour.grid.bounds, NO_SCORE, layer.heading(band), about)
