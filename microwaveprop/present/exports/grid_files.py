"""A region's forecast in the format asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from microwaveprop.answers.weather.mosaic import mosaic_on, overlaps
from microwaveprop.base.errors import InputError, NoDataError
from microwaveprop.base.geo.grid import CONUS, Grid, parse_region
from microwaveprop.base.times import iso, label
from microwaveprop.present.formats import files
from microwaveprop.present.style.layers import (
    MISSING,
    SCORE,
    BandLayer,
    FieldLayer,
    Layer,
    find_layer,
    read_carrying,
)
from microwaveprop.present.style.remarks import cautions, is_abroad, other_sources
from microwaveprop.science.scoring.bands import BANDS, DEFAULT_BAND, Band
from microwaveprop.science.scoring.composite import NO_SCORE
from microwaveprop.science.weather.hours import MADE_UP
from microwaveprop.store import grids
from microwaveprop.store.database import Database, Transaction
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.timeline import (
    Origin,
    Timeline,
    TimeNotStoredError,
    timeline_at,
    timeline_of,
)

KINDS = ("png", "nc", "tif", "geojson")


@dataclass(frozen=True)
class Selection:
    """The hours that a file is made of. Without a region, they are the CONUS grid's own."""

    timeline: Timeline
    region: Grid | None

    @property
    def grid(self) -> Grid:
        return self.region or CONUS

    @property
    def stack(self) -> list[StoredHour]:
        return self.timeline.stack(self.timeline.present)


def export_grid(
    database: Database,
    path: Path,
    band: Band | None = None,
    time: datetime | None = None,
    layer: str = SCORE.name,
    region: str | None = None,
) -> Origin:
    """Write a grid file in the format that its ending names.

    NetCDF holds every band and hour, unless `band` or `time` narrows it. A region is `conus`,
    `world`, or `south,west,north,east`.
    """
    kind, shown = files.kind_of(path, KINDS), find_layer(layer)
    with database.reading() as tx:
        selection = select(tx, time, region)
        timeline = selection.timeline
        hours = [timeline.present] if time else timeline.outlook
        content = render_grid(tx, selection, kind, band, shown, hours)
    files.save(path, content)
    return timeline.origin()


def region_grid(text: str) -> Grid:
    """The grid for a region: as fine as the CONUS grid if it lies within that, and else coarser."""
    fine = parse_region(text, CONUS.step_deg)
    return parse_region(text) if is_abroad(fine) else fine


def select(tx: Transaction, time: datetime | None, region: str | None) -> Selection:
    if region is None:
        return Selection(_conus_timeline(tx, time), None)
    grid, stored = region_grid(region), grids.all_hours(tx)
    reaching = [hour for hour in stored if overlaps(hour.grid, grid)]
    if stored and not reaching:
        raise InputError(
            f"No stored forecast reaches {grid.extent}; the newest covers {stored[-1].grid.extent}."
        )
    return Selection(timeline_of(reaching, time), grid)


def _conus_timeline(tx: Transaction, time: datetime | None) -> Timeline:
    try:
        return timeline_at(tx, time, CONUS)
    except NoDataError:
        other = timeline_at(tx, time).present
    grid = other.grid
    box = f"{grid.south:g},{grid.west:g},{grid.north:g},{grid.east:g}"
    raise TimeNotStoredError(
        f"The CONUS grid has no hour for {label(time) if time else 'the present'}, but "
        f"{other.model} has one on another grid: give --region (region= over HTTP), such as "
        f"{'conus or world' if grid.name == 'world' else box}."
    )


def render_grid(
    tx: Transaction,
    selection: Selection,
    kind: str,
    band: Band | None,
    layer: Layer,
    netcdf_hours: Sequence[StoredHour],
) -> bytes:
    timeline, grid = selection.timeline, selection.grid
    if kind == "nc":
        from microwaveprop.present.formats.netcdf import check_size, write_netcdf

        bands = [band] if band else BANDS
        if selection.region:
            check_size(grid, len(netcdf_hours), len(bands))
        return write_netcdf(tx, [timeline.stack(hour) for hour in netcdf_hours], grid, bands)

    shown, mosaic = band or DEFAULT_BAND, mosaic_on(tx, selection.stack, grid)
    hours = mosaic.hours or [timeline.present]
    if kind == "png":
        from microwaveprop.present.maps.map_picture import Picture, draw_map

        shades = mosaic.paint(lambda h, at: layer.read_shades(tx, h, shown, at), np.uint8(MISSING))
        ducts = mosaic.paint(lambda h, at: read_carrying(tx, h, shown, at), np.False_)
        picture = Picture(grid, shades, ducts, crop=selection.region is None)
        return draw_map(picture, hours, layer, shown, timeline.stale)

    missing = np.uint8(NO_SCORE) if isinstance(layer, BandLayer) else np.float32(np.nan)
    values = mosaic.paint(lambda h, at: layer.read(tx, h, shown, at), missing)[::-1]
    hour = hours[0]
    about: dict[str, Any] = layer.narrowed_by(shown)
    about |= {"valid_time": iso(hour.valid_time), "cycle": iso(hour.cycle), "model": hour.model}
    if notes := [*other_sources(hours), *cautions(hour, grid, layer is SCORE)]:
        about["notes"] = " ".join(notes)
    if hour.made_up:
        about["warning"] = MADE_UP
    if kind == "geojson":
        from microwaveprop.present.formats.geojson import write_tier_polygons

        if not isinstance(layer, BandLayer):
            raise InputError("GeoJSON holds the tiers of score or duct_chance, and no other layer.")
        return write_tier_polygons(grid, values, layer, about)

    from microwaveprop.present.formats.geotiff import write_geotiff

    if isinstance(layer, FieldLayer):
        return write_geotiff(values, grid.bounds, np.nan, layer.field, about)
    if layer.unit:
        about["units"] = layer.unit
    return write_geotiff(values, grid.bounds, NO_SCORE, layer.heading(shown), about)
