"""IEM's n0q composite of NEXRAD reflectivity, reduced to the grid."""

import io
import warnings
from datetime import datetime

import numpy as np
from PIL import Image

from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.science.atmosphere.radar import rain_rate_mm_h

SIZES = ((12200, 5400), (12000, 5200))
FIRST_LAT, FIRST_LON, PIXEL_DEG = 50.0, -126.0, 0.005  # the centre of the first pixel
_GREEN_INDEX, _RED_INDEX, _MOST_DBZ = 125, 165, 85
_SIDE = round(CONUS.step_deg / PIXEL_DEG)
_FIRST_COLUMN = round((CONUS.west - FIRST_LON) / PIXEL_DEG)
_DBZ = np.arange(256) / 2 - 32.5  # by palette index; 0 is no echo
_LINEAR_Z = np.where(np.arange(256) > 0, 10 ** (_DBZ / 10), 0).astype(np.float32)


def frame_key(time: datetime) -> str:
    return f"archive/data/{time:%Y/%m/%d}/GIS/uscomp/n0q_{time:%Y%m%d%H%M}.png"


def reduce_frame(data: bytes, name: str) -> dict[str, Array]:
    """Layers by cell. `box_` ones cover 50 × 50 pixels around its centre, `cell_` ones the cell."""
    pixels = _pixels(data, name)
    layers = _box_statistics(pixels) | _cell_statistics(pixels)
    layers["rain_mm_h"] = rain_rate_mm_h(np.nan_to_num(layers["box_max_dbz"]))
    return {key: values[::-1].astype(np.float32).ravel() for key, values in layers.items()}


def _pixels(data: bytes, name: str) -> Array:
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(data), formats=["PNG"])
        if image.size not in SIZES:
            raise InputError(f"{name} is not an n0q composite of 12200 × 5400 palette pixels.")
        if image.mode != "P" or not _holds_reflectivity(image):
            raise InputError(
                f"{name} lacks the n0q palette, whose numbers are the reflectivity; "
                "use the frame as it was downloaded, not a grey or converted copy."
            )
        return np.asarray(image)
    except InputError:
        raise
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        raise InputError(f"{name} is not a whole PNG picture.") from None


def _holds_reflectivity(image: Image.Image) -> bool:
    """Whether the palette indices are still n0q's reflectivity values.

    The n0q palette is green at 30 dBZ and red at 50. A blank or identity palette leaves the raw
    numbers, so it is accepted if they are plausible.
    """
    palette = np.reshape(image.getpalette() or [], (-1, 3))
    if not palette.any() or (palette == np.arange(len(palette))[:, None]).all():
        return bool(_DBZ[np.asarray(image).max()] <= _MOST_DBZ)
    if len(palette) <= _RED_INDEX:
        return False
    green, red = palette[[_GREEN_INDEX, _RED_INDEX]]
    return bool(green.argmax() == 1 and red[0] > red[1:].max())


def _blocks(pixels: Array, row: int, offset: int, count: int) -> Array:
    """(count, 625) pixels: squares that start `offset` pixels north-west of the centres."""
    top, left = row * _SIDE - offset, _FIRST_COLUMN - offset
    part = pixels[max(top, 0) : top + _SIDE, left : left + count * _SIDE]
    strip = np.zeros((_SIDE, count * _SIDE), np.uint8)
    strip[_SIDE - len(part) :, : part.shape[1]] = part
    return strip.reshape(_SIDE, count, _SIDE).swapaxes(0, 1).reshape(count, -1)


def _box_statistics(pixels: Array) -> dict[str, Array]:
    # A box is four squares that meet at the cell's centre, and each square serves four boxes.
    squares = np.zeros((4, CONUS.rows + 1, CONUS.columns + 1))
    for row in range(CONUS.rows + 1):
        blocks = _blocks(pixels, row, _SIDE, CONUS.columns + 1)
        peaks = blocks.max(axis=1)
        echoes = blocks[peaks > 0].astype(np.int32)
        sums = ((echoes > 0).sum(axis=1), echoes.sum(axis=1), (echoes * echoes).sum(axis=1))
        squares[:, row, peaks > 0] = (*sums, peaks[peaks > 0])
    corners = [squares[:, :-1, :-1], squares[:, :-1, 1:], squares[:, 1:, :-1], squares[:, 1:, 1:]]
    count, total, total_squared, _ = np.sum(corners, axis=0)
    peak = np.max(corners, axis=0)[3].astype(int)
    mean = total / np.maximum(count, 1)
    return {
        "box_pixel_count": count,
        "box_mean_dbz": np.where(count > 0, mean / 2 + _DBZ[0], np.nan),
        "box_max_dbz": np.where(count > 0, _DBZ[peak], np.nan),
        "box_texture_variance": (total_squared - mean * total) / np.maximum(count - 1, 1) / 4,
    }


def _cell_statistics(pixels: Array) -> dict[str, Array]:
    peak, place, mean_z = np.zeros((3, *CONUS.shape))
    for row in range(CONUS.rows):
        blocks = _blocks(pixels, row, _SIDE // 2, CONUS.columns)
        peak[row] = blocks.max(axis=1)
        wet = peak[row] > 0
        place[row, wet] = blocks[wet].argmax(axis=1)
        mean_z[row, wet] = _LINEAR_Z[blocks[wet]].mean(axis=1)
    south, east = (np.array(np.divmod(place, _SIDE)) - _SIDE // 2) * PIXEL_DEG
    blank = np.where(peak > 0, 0, np.nan)
    return {
        "cell_max_dbz": _DBZ[peak.astype(int)] + blank,
        "cell_mean_dbz": 10 * np.log10(mean_z + blank),
        "cell_peak_lat": CONUS.lats[::-1, None] - south + blank,
        "cell_peak_lon": CONUS.lons + east + blank,
    }
