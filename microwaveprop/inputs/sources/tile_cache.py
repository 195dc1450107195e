"""Downloaded tiles of heights, kept compressed in a folder of bounded size."""

import math
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import zstandard

from microwaveprop.base.arrays import Array
from microwaveprop.inputs.settings import Settings

OnDownload = Callable[[Array], None]
_KINDS = (".hgt", ".zst")  # any other file is still being written


def cache_folder(settings: Settings) -> Path:
    return settings.home / "terrain" / "cache"


def cached_tile(
    settings: Settings, name: str, download: Callable[[], Array | None], on_download: OnDownload
) -> Array | None:
    """A square of whole metres, from the cache or else downloaded into it."""
    path = cache_folder(settings) / f"{name}.zst"
    with suppress(OSError, ValueError, zstandard.ZstdError):
        os.utime(path)  # the least recently used go first
        return _unpacked(path.read_bytes())
    heights = download()
    if heights is not None:
        on_download(heights)
        with suppress(OSError):  # on a full disk the tile is not cached, but still used
            write_whole(path, _packed(heights))
            trim_cache(path.parent, settings.terrain_cache_mb)
    return heights


def _packed(heights: Array) -> bytes:
    """The high bytes and then the low ones, which compress far better apart."""
    planes = heights.astype(">i2").reshape(-1).view(np.uint8).reshape(-1, 2).T
    return zstandard.ZstdCompressor(level=1, write_checksum=True).compress(planes.tobytes())


def _unpacked(data: bytes) -> Array:
    high, low = np.frombuffer(zstandard.decompress(data), np.uint8).reshape(2, -1)
    heights = high.astype(np.uint16)
    heights <<= 8
    heights |= low
    side = math.isqrt(len(heights))
    return heights.view(np.int16).reshape(side, side)


def write_whole(path: Path, data: bytes) -> None:
    """No other process ever sees the file half written."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}.part")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def trim_cache(folder: Path, limit_mb: float) -> None:
    tiles = []
    for path in folder.iterdir():
        with suppress(FileNotFoundError):  # another thread may have trimmed it
            if path.suffix in _KINDS:
                tiles.append((path.stat(), path))
    total = 0
    for stat, path in sorted(tiles, key=lambda tile: -tile[0].st_mtime):
        total += stat.st_size
        if total > limit_mb * 1e6:
            path.unlink(missing_ok=True)
