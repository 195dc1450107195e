"""A fast path for the packing that HRRR uses: GRIB2 templates 5.3 and 7.3 (WMO-No. 306).

Unpacking is most of a cycle's work, and this is several times quicker than ecCodes because it
scales only the points that we keep. Anything unusual is left to ecCodes, and the tests hold the
two equal.
"""

from typing import TYPE_CHECKING

import numpy as np

from microwaveprop.arrays import Array
from microwaveprop.compiled import compiled

if TYPE_CHECKING:
    from microwaveprop.sources.grib.message import Message

_USUAL = {
    "dataRepresentationTemplateNumber": 3,
    "orderOfSpatialDifferencing": 2,
    "missingValueManagementUsed": 0,
    "bitmapPresent": 0,
}
_WIDEST_BITS = 32


def unpack_at(message: "Message", points: Array) -> Array | None:
    """The values at these positions, or None if the message is not of the usual kind."""
    get = message.integer
    if any(get(key) != value for key, value in _USUAL.items()):
        return None
    count, groups = get("numberOfDataPoints"), get("numberOfGroupsOfDataValues")
    table_bits = [
        get(key)
        for key in (
            "bitsPerValue",
            "numberOfBitsUsedForTheGroupWidths",
            "numberOfBitsForScaledGroupLengths",
        )
    ]
    head_bits = 8 * get("numberOfOctetsExtraDescriptors")
    if not (0 < groups <= count and min(head_bits, table_bits[0]) > 0):
        return None
    # The section holds three seed values, then three tables of a row for each group, then the data.
    starts = np.cumsum([3 * head_bits, *(-(-groups * bits // 8) * 8 for bits in table_bits)])
    data = message.data_section()
    if max(head_bits, *table_bits) > _WIDEST_BITS or starts[-1] > 8 * len(data):
        return None

    words = np.zeros(len(data) // 4 + 3, np.uint32)
    words.view(np.uint8)[: len(data)] = np.frombuffer(data, np.uint8)
    words = words.view(">u4").astype(np.uint32)
    seeds = _table(words, 0, head_bits, 3)
    sign = 1 << (head_bits - 1)
    first, second, least = np.where(seeds & sign, -(seeds & ~sign), seeds)
    references, widths, lengths = (
        _table(words, start, bits, groups) for start, bits in zip(starts, table_bits, strict=False)
    )
    widths += get("referenceForGroupWidths")
    lengths = get("referenceForGroupLengths") + lengths * get("lengthIncrementForTheGroupLengths")
    lengths[-1] = get("trueLengthOfLastGroup")
    # The compiled loop checks no bounds, so everything that it will touch is checked here.
    if widths.max() > _WIDEST_BITS or lengths.max() > count or lengths.sum() != count:
        return None
    if lengths[0] < 2 or starts[-1] + (widths * lengths).sum() > 8 * len(data):
        return None

    whole = np.empty(count, np.int32)
    if not _integrate(words, starts[-1], references + least, widths, lengths, first, second, whole):
        return None
    scaled = whole.take(points) * 2.0 ** get("binaryScaleFactor") + message.real("referenceValue")
    return np.asarray(scaled * 10.0 ** -get("decimalScaleFactor"), np.float32)


@compiled
def _bits(words: Array, position: np.uint64, width: np.uint64) -> np.int64:
    at = position >> np.uint64(5)
    pair = (np.uint64(words[at]) << np.uint64(32)) | np.uint64(words[at + np.uint64(1)])
    # Two shifts, because one of 64 bits, for a width of zero, is undefined.
    aligned = (pair << (position & np.uint64(31))) >> np.uint64(1)
    return np.int64(aligned >> (np.uint64(63) - width))


@compiled
def _table(words: Array, start: int, width: int, rows: int) -> Array:
    table = np.empty(rows, np.int64)
    for row in range(rows):
        table[row] = _bits(words, np.uint64(start + row * width), np.uint64(width))
    return table


@compiled
def _integrate(
    words: Array,
    start: int,
    references: Array,
    widths: Array,
    lengths: Array,
    first: int,
    second: int,
    whole: Array,
) -> bool:
    """Sum the second differences twice into `whole`. False if a value does not fit it."""
    whole[0], whole[1] = first, second
    value, slope, seen = np.int64(second), np.int64(second - first), np.int64(first | second)
    # The first two entries only hold the places of the seeds.
    position, at, end = np.uint64(start + 2 * widths[0]), np.uint64(2), np.uint64(0)
    for group in range(len(widths)):
        width, reference = np.uint64(widths[group]), references[group]
        end += np.uint64(lengths[group])
        while at < end:
            slope += reference + _bits(words, position, width)
            value += slope
            seen |= value
            whole[at] = value
            position += width
            at += np.uint64(1)
    return bool(seen >> 31 == 0)
