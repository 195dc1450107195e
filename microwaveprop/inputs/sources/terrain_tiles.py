"""One-degree .hgt tiles: from a folder, or downloaded into a bounded cache."""

import io
import math
import os
import re
import threading
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import InputError, NotPublishedError
from microwaveprop.inputs.readers.text import read_bytes
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.replies import fetch, service
from microwaveprop.inputs.transport.folder import Folder

VOID = -32768
_SIDES = {2 * side * side: side for side in (1201, 3601)}
_MAX_BYTES = max(_SIDES)


def tile_name(south: int, west: int) -> str:
    west = (west + 180) % 360 - 180
    return f"{'NS'[south < 0]}{abs(south):02}{'EW'[west < 0]}{abs(west):03}"


def corner_of(name: str) -> tuple[int, int] | None:
    """The south-west corner that a tile's file name gives."""
    match = re.match(r"([NS])(\d\d)([EW])(\d{3})", name.upper())
    if not match:
        return None
    return int(match[2]) * (1 if match[1] == "N" else -1), int(match[4]) * (
        1 if match[3] == "E" else -1
    )


def read_tile(path: Path) -> Array:
    """Heights from north to south. A plain file is mapped, so only the pages in use are read."""
    if path.suffix.lower() == ".hgt" and (side := _SIDES.get(path.stat().st_size)):
        return np.asarray(np.memmap(path, ">i2", "r", shape=(side, side)))
    return _parse(read_bytes(path, _MAX_BYTES), str(path))


def is_mapped(heights: Array) -> bool:
    """Whether the heights are mapped from a file on disk."""
    return isinstance(heights.base, np.memmap)


def _parse(data: bytes, name: str) -> Array:
    if data[:4] == b"PK\3\4":
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                member = next(n for n in archive.namelist() if n.lower().endswith(".hgt"))
                data = archive.open(member).read(_MAX_BYTES + 1)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, StopIteration, ValueError):
            raise InputError(f"{name} is not a whole archive of a .hgt tile.") from None
    if len(data) not in _SIDES:
        raise InputError(f"{name} is not a whole .hgt tile of 1201 or 3601 points a side.")
    return np.frombuffer(data, ">i2").reshape(math.isqrt(len(data) // 2), -1)


def write_tile(path: Path, heights: Array) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}.part")
    try:
        draft.write_bytes(heights.astype(">i2").tobytes())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def find_tile(settings: Settings, name: str) -> Array | None:
    """None when the source has no such tile."""
    source = service(settings, "terrain_url")
    if isinstance(source, Folder):
        folders = (source.root, source.root / name[:3], source.root / "skadi" / name[:3])
        found = (path for folder in folders if folder.is_dir() for path in sorted(folder.iterdir()))
        pattern = re.compile(rf"{name}(\.\w+)*\.(hgt|gz|zip)", re.IGNORECASE)
        return next((read_tile(path) for path in found if pattern.fullmatch(path.name)), None)

    cached = settings.home / "terrain" / "cache" / f"{name}.hgt"
    with suppress(OSError, InputError):
        os.utime(cached)  # the cache drops the least recently used first
        return read_tile(cached)
    for prefix in ("", "skadi/"):  # the setting may name the bucket, or that folder in it
        with suppress(NotPublishedError):
            heights = fetch(settings, "terrain_url", f"{prefix}{name[:3]}/{name}.hgt.gz", _parse)
            with suppress(OSError):  # with a full disk, the tile is just not cached
                write_tile(cached, heights)
                trim_cache(cached.parent, settings.terrain_cache_mb)
            return heights
    return None


def trim_cache(folder: Path, limit_mb: float) -> None:
    tiles = sorted(
        ((path.stat(), path) for path in folder.glob("*.hgt")), key=lambda t: -t[0].st_mtime
    )
    for total, (_, path) in zip(np.cumsum([stat.st_size for stat, _ in tiles]), tiles, strict=True):
        if total > limit_mb * 1e6:
            path.unlink(missing_ok=True)
