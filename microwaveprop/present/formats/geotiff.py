"""Cloud-Optimized GeoTIFFs of values, not colours."""

from collections.abc import Mapping

from rasterio.io import MemoryFile
from rasterio.transform import from_bounds

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.sphere import Bounds


def write_geotiff(
    north_up: Array, bounds: Bounds, nodata: float, description: str, tags: Mapping[str, object]
) -> bytes:
    height, width = north_up.shape
    with MemoryFile() as memory:
        with memory.open(
            driver="COG",
            width=width,
            height=height,
            count=1,
            dtype=north_up.dtype,
            nodata=nodata,
            crs="EPSG:4326",
            transform=from_bounds(*bounds, width, height),
            compress="deflate",
            resampling="nearest",
            level=3,
        ) as image:
            image.write(north_up, 1)
            image.set_band_description(1, description)
            image.update_tags(**tags)
        return bytes(memory.read())
