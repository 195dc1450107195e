"""One-degree .hgt tiles: from a folder, or downloaded into a bounded cache."""

import io
import math
import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import InputError, NotPublishedError
from microwaveprop.inputs.readers.text import read_bytes
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.replies import fetch, service
from microwaveprop.inputs.sources.tile_cache import (
    OnDownload,
    cache_folder,
    cached_tile,
    write_whole,
)
from microwaveprop.inputs.transport.folder import Folder

VOID = -32768
_SIDES = {2 * side * side: side for side in (1201, 3601)}
_MAX_BYTES = max(_SIDES)
_FILE_NAME = re.compile(r"([NS]\d\d[EW]\d{3})(\.\w+)*\.(hgt|gz|zip)", re.IGNORECASE)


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
    write_whole(path, heights.astype(">i2").tobytes())


def find_tile(settings: Settings, name: str, on_download: OnDownload) -> Array | None:
    """Returns None if the source has no such tile."""
    source = service(settings, "terrain_url")
    if isinstance(source, Folder):
        folders = (source.root, source.root / name[:3], source.root / "skadi" / name[:3])
        found = (
            _tiles_in(folder, folder.stat().st_mtime_ns) for folder in folders if folder.is_dir()
        )
        return next((read_tile(tiles[name]) for tiles in found if name in tiles), None)

    with suppress(OSError, InputError):  # earlier versions cached their tiles uncompressed
        return read_tile(cache_folder(settings) / f"{name}.hgt")
    # The setting may name the bucket, or that folder in it.
    keys = [f"{prefix}{name[:3]}/{name}.hgt.gz" for prefix in ("", "skadi/")]
    return cached_tile(
        settings, name, partial(first_published, settings, "terrain_url", keys, _parse), on_download
    )


def first_published(
    settings: Settings, url_setting: str, keys: Sequence[str], parser: Callable[[bytes, str], Array]
) -> Array | None:
    for key in keys:
        with suppress(NotPublishedError):
            return fetch(settings, url_setting, key, parser)
    return None


@lru_cache(256)
def _tiles_in(folder: Path, changed_ns: int) -> dict[str, Path]:
    """By name. A map asks for hundreds of tiles, so a folder is listed once until it changes."""
    names = (
        (_FILE_NAME.fullmatch(path.name), path) for path in sorted(folder.iterdir(), reverse=True)
    )
    return {match[1].upper(): path for match, path in names if match}
