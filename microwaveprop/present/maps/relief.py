"""Terrain as colours: green where it is seen, brown in shadow, and lighter with height."""

import io
import math

import numpy as np
from PIL import Image

from microwaveprop.answers.paths.coverage import OUTSIDE, SHADOW
from microwaveprop.answers.terrain.lattice import Region
from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.sphere import KM_PER_DEG
from microwaveprop.present.style.layers import rgb

GREENS, BROWNS = ("#1f9e5a", "#e2ffb8"), ("#3d2c20", "#a67f58")


def height_range_m(region: Region, seen: Array) -> tuple[float, float]:
    heights_m = region.heights_m[seen != OUTSIDE]
    low = float(np.nanmin(heights_m))
    return low, max(float(np.nanmax(heights_m)), low + 10)


def paint(region: Region, seen: Array) -> Array:
    """RGBA, with the slopes lit from the north-west."""
    low, high = height_range_m(region, seen)
    share = np.clip((np.nan_to_num(region.heights_m, nan=low) - low) / (high - low), 0, 1)
    ramps = np.concatenate(
        [np.linspace(rgb(dark), rgb(light), 128) for dark, light in (GREENS, BROWNS)]
    )
    colours = ramps.astype("f4")[(share * 127).astype(np.uint8) + np.uint8(128) * (seen == SHADOW)]
    southward, eastward = np.gradient(
        region.heights_m, (region.lats[0] - region.lats[1]) * KM_PER_DEG * 1000
    )
    tilt = np.nan_to_num(southward + eastward / math.cos(math.radians(region.lats.mean())))
    colours *= (1 + 0.28 * np.tanh(tilt / max(2 * float(tilt.std()), 0.05)))[..., None].astype("f4")
    shown = (seen != OUTSIDE) & ~np.isnan(region.heights_m)
    return np.dstack([np.minimum(colours, 255).astype(np.uint8), shown * np.uint8(255)])


def overlay_png(region: Region, seen: Array, mercator: bool = False) -> bytes:
    pixels, buffer = paint(region, seen), io.BytesIO()
    if mercator:
        stretched = np.arcsinh(np.tan(np.radians(region.lats)))
        even = np.linspace(stretched[0], stretched[-1], len(stretched))
        pixels = pixels[np.rint(np.interp(-even, -stretched, np.arange(len(even)))).astype(int)]
    Image.fromarray(pixels).save(buffer, "PNG", compress_level=2)
    return buffer.getvalue()
