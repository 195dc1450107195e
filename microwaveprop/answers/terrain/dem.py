"""Users' elevation files in, and regions out."""

import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio import warp
from rasterio.fill import fillnodata
from rasterio.transform import from_origin

from microwaveprop.answers.terrain.heights import MissingTerrainError, Terrain
from microwaveprop.answers.terrain.lattice import Region, axes
from microwaveprop.base.arrays import round_half_up
from microwaveprop.base.constants import M_PER_FOOT
from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.locator import is_locator, locator_bounds
from microwaveprop.base.geo.places import parse_place
from microwaveprop.base.geo.sphere import Bounds
from microwaveprop.inputs.sources.terrain_tiles import (
    VOID,
    corner_of,
    read_tile,
    tile_name,
    write_tile,
)

_PER_DEG = 3600
_MAX_PIXELS, _MAX_TILES = 400_000_000, 64
_PLAUSIBLE_M = (-12_000, 9000)
_MAX_REGION_DEG = 10


def import_file(terrain: Terrain, path: Path) -> list[str]:
    """Lay a file over the imported tiles, at one arc-second, and name those that it touched."""
    if not path.is_file():
        raise InputError(f"Cannot read {path}: there is no such file.")
    touched = []
    heights, placed = _read(path)
    height, width = heights.shape
    edges = rasterio.transform.array_bounds(height, width, placed["src_transform"])
    (left, right), (bottom, top) = sorted(edges[::2]), sorted(edges[1::2])
    if not (placed["src_crs"].is_geographic or placed["src_crs"].is_projected):
        raise InputError(f"{path} is on a local grid, which does not say where on earth it is.")
    west, south, east, north = warp.transform_bounds(
        placed["src_crs"], "EPSG:4326", left, bottom, right, top
    )
    sane = -180.1 <= west < east <= 180.1 and -90.1 <= south < north <= 90.1
    if not sane or (east - west + 1) * (north - south + 1) > _MAX_TILES:
        raise InputError(f"{path} must lie on the earth and cover at most {_MAX_TILES} tiles.")
    # Half a pixel of a whole tile overhangs its neighbours, which it should leave alone.
    x, y = (east - west) / width / 1.9, (north - south) / height / 1.9
    for lat in range(math.floor(south + y), math.ceil(north - y)):
        for lon in range(math.floor(west + x), math.ceil(east - x)):
            if _lay(terrain, lat, lon, heights, placed):
                touched.append(tile_name(lat, lon))
    if not touched:
        raise InputError(f"{path} holds no heights.")
    return touched


def _read(path: Path) -> tuple[Any, dict[str, Any]]:
    """Heights in metres with NaN for voids, and where they lie."""
    if (corner := corner_of(path.name)) and ".hgt" in path.name.lower():
        tile = read_tile(path)
        step, crs, scale, offset = 1 / (len(tile) - 1), rasterio.CRS.from_epsg(4326), 1.0, 0.0
        heights = np.ma.masked_equal(tile, VOID)
        transform = from_origin(corner[1] - step / 2, corner[0] + 1 + step / 2, step, step)
    else:
        # Only these formats: others can name further files or hosts to read.
        with path.open("rb") as file:
            head = file.read(4)
        driver = "GTiff" if head[:2] in (b"II", b"MM") and 0 in head[2:] else "USGSDEM"
        name = f"/vsigzip/{path.resolve()}" if head[:2] == b"\x1f\x8b" else path.resolve()
        try:
            with (
                warnings.catch_warnings(action="ignore"),
                rasterio.open(name, driver=driver) as image,
            ):
                if (
                    image.crs is None
                    or image.count != 1
                    or image.width * image.height > _MAX_PIXELS
                ):
                    raise InputError(
                        f"{path} must have a coordinate system, one band of heights and at most "
                        f"{_MAX_PIXELS:,} pixels."
                    )
                feet = (image.units[0] or "").lower() in ("ft", "foot", "feet", "us survey foot")
                scale, offset = np.array([*image.scales, *image.offsets]) * (
                    M_PER_FOOT if feet else 1
                )
                heights, crs, transform = image.read(1, masked=True), image.crs, image.transform
        except rasterio.errors.RasterioError:
            raise InputError(
                f"{path} is not a whole GeoTIFF, USGS ASCII DEM or .hgt tile."
            ) from None
    metres = np.ma.filled(heights.astype(np.float32), np.nan) * np.float32(scale) + np.float32(
        offset
    )
    metres[(metres < _PLAUSIBLE_M[0]) | (metres > _PLAUSIBLE_M[1])] = np.nan
    return _without_small_voids(metres), {"src_crs": crs, "src_transform": transform}


def _without_small_voids(metres: Any) -> Any:
    from scipy.ndimage import binary_fill_holes

    known = ~np.isnan(metres)
    if known.all():
        return metres
    enclosed = binary_fill_holes(known)  # the margin around a tilted map is no void
    return np.where(enclosed, fillnodata(metres.copy(), known, 10), np.nan)


def _lay(terrain: Terrain, south: int, west: int, heights: Any, placed: dict[str, Any]) -> bool:
    fresh, step = np.full((_PER_DEG + 1, _PER_DEG + 1), np.nan, np.float32), 1 / _PER_DEG
    warp.reproject(
        heights,
        fresh,
        **placed,
        src_nodata=np.nan,
        dst_nodata=np.nan,
        dst_crs="EPSG:4326",
        dst_transform=from_origin(west - step / 2, south + 1 + step / 2, step, step),
        resampling=warp.Resampling.bilinear,
    )
    if np.isnan(fresh).all():
        return False
    path = terrain.imported_folder / f"{tile_name(south, west)}.hgt"
    before = read_tile(path) if path.exists() else VOID
    write_tile(path, np.where(np.isnan(fresh), before, round_half_up(fresh)))
    return True


def cut_region(terrain: Terrain, bounds: Bounds, most_points: int, partial: bool = False) -> Region:
    west, south, east, north = bounds
    if not (0 < east - west <= _MAX_REGION_DEG and 0 < north - south <= _MAX_REGION_DEG):
        raise InputError(
            f"A region needs two corners that are up to {_MAX_REGION_DEG}° apart each way."
        )
    try:
        step_deg = terrain.step_deg((south + north) / 2, (west + east) / 2)
    except MissingTerrainError:
        if not partial:
            raise
        step_deg = 1 / 1200
    return terrain.region(*axes(bounds, step_deg, most_points), partial=partial)


def parse_bounds(texts: list[str]) -> Bounds:
    """Two opposite corners, a locator's square, or a tile by its name."""
    if len(texts) == 2:
        one, other = map(parse_place, texts)
        (south, north), (west, east) = sorted((one.lat, other.lat)), sorted((one.lon, other.lon))
        return west, south, east, north
    if len(texts) == 1 and is_locator(texts[0]):
        return locator_bounds(texts[0])
    if len(texts) == 1 and (corner := corner_of(Path(texts[0]).name)):
        return corner[1], corner[0], corner[1] + 1, corner[0] + 1
    raise InputError("Name a region by two corners like 37.5,-122.5 38,-122, a locator or a tile.")
