"""The coarse `terrarium` tiles, which give the ground far from a station."""

import io
from functools import partial

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import InputError
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.replies import service
from microwaveprop.inputs.sources.terrain_tiles import first_published
from microwaveprop.inputs.sources.tile_cache import OnDownload, cached_tile
from microwaveprop.inputs.transport.folder import Folder

ZOOM, SIDE = 6, 256  # a pixel is 2.4 km times the cosine of the latitude
_ZERO = 32768  # metres = red · 256 + green + blue / 256 − this


def with_relief_url(settings: Settings) -> Settings:
    """Unless it is set, the relief is sought in the same bucket or folder as the terrain."""
    root = settings.terrain_url.rstrip("/").removesuffix("/skadi")
    return settings.model_copy(update={"relief_url": settings.relief_url or f"{root}/terrarium"})


def find_relief_tile(settings: Settings, x: int, y: int, on_download: OnDownload) -> Array | None:
    """Whole metres from north to south, or None if the source has no such tile."""
    download = partial(fetch_relief_tile, settings, x, y)
    if isinstance(service(with_relief_url(settings), "relief_url"), Folder):
        return download()
    return cached_tile(settings, f"relief-{ZOOM}-{x}-{y}", download, on_download)


def fetch_relief_tile(settings: Settings, x: int, y: int) -> Array | None:
    settings, key = with_relief_url(settings), f"{ZOOM}/{x}/{y}.png"
    source = service(settings, "relief_url")
    if isinstance(source, Folder) and not source.root.is_dir():
        return None
    # The setting may name the bucket, or that folder in it.
    is_the_folder = settings.relief_url.rstrip("/").endswith("terrarium")
    keys = [key] if is_the_folder else [f"terrarium/{key}", key]
    return first_published(settings, "relief_url", keys, _parse)


def _parse(data: bytes, name: str) -> Array:
    from PIL import Image  # slow to load, and most commands read no relief

    try:
        with Image.open(io.BytesIO(data), formats=["PNG"]) as image:
            if image.size != (SIDE, SIDE):
                raise InputError(f"{name} is not a tile of {SIDE} by {SIDE} pixels.")
            red, green, _ = np.asarray(image.convert("RGB"), np.int32).transpose(2, 0, 1)
    except (OSError, SyntaxError, Image.DecompressionBombError):
        raise InputError(f"{name} is not a whole PNG picture.") from None
    return np.asarray((red * 256 + green - _ZERO).astype(np.int16))
