"""A fast path for the packing that HRRR uses: GRIB2 templates 5.3 and 7.3 (WMO-No. 306).

Unpacking is most of a cycle's work, and this is several times quicker than ecCodes because it
scales only the points that we keep. Anything unusual is left to ecCodes, and the tests hold the
two equal.
"""

from typing import TYPE_CHECKING

import numpy as np

from microwaveprop.arrays import Array
from microwaveprop.compiled import compiled, inlined, load_big_endian

if TYPE_CHECKING:
    from microwaveprop.sources.grib.message import Message

_USUAL = {
    "dataRepresentationTemplateNumber": 3,
    "orderOfSpatialDifferencing": 2,
    "missingValueManagementUsed": 0,
    "bitmapPresent": 0,
}
_WIDEST_BITS = 32
_BLOCK = 2048


def unpack_at(message: "Message", points: Array) -> Array | None:
    """The values at these sorted positions, or None if the message is not of the usual kind."""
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

    octets = np.empty(len(data) + 8, np.uint8)  # the last value is read with what follows it
    octets[: len(data)] = np.frombuffer(data, np.uint8)
    seeds = _table(octets, 0, head_bits, 3, 0, 1)
    sign = 1 << (head_bits - 1)
    first, second, least = np.where(seeds & sign, -(seeds & ~sign), seeds)
    if len(points) and (points[0] < 0 or points[-1] >= count or (points[1:] < points[:-1]).any()):
        return None
    rules = (
        (least, 1),
        (get("referenceForGroupWidths"), 1),
        (get("referenceForGroupLengths"), get("lengthIncrementForTheGroupLengths")),
    )
    references, widths, lengths = (
        _table(octets, start, bits, groups, *rule)
        for start, bits, rule in zip(starts, table_bits, rules, strict=False)
    )
    lengths[-1] = get("trueLengthOfLastGroup")
    # The compiled loop checks no bounds, so everything that it will touch is checked here.
    if widths.max() > _WIDEST_BITS or lengths.max() > count or lengths.sum() != count:
        return None
    if lengths[0] < 2 or starts[-1] + widths @ lengths > 8 * len(data):
        return None

    kept = np.empty(len(points))
    last = _integrate(octets, starts[-1], references, widths, lengths, first, second, points, kept)
    if not 0 <= last < 1 << _WIDEST_BITS:  # damage anywhere grows to the end
        return None
    kept *= 2.0 ** get("binaryScaleFactor")
    kept += message.real("referenceValue")
    kept *= 10.0 ** -get("decimalScaleFactor")
    return kept.astype(np.float32)


@compiled
def _word(octets: Array, position: np.uint64) -> np.uint64:
    """At least 57 bits from this one on."""
    return np.uint64(load_big_endian(octets, position >> np.uint64(3)) << (position & np.uint64(7)))


@compiled
def _first_bits(word: np.uint64, width: np.uint64) -> np.int64:
    # Two shifts, because one of 64 bits, for a width of zero, is undefined.
    return np.int64(word >> np.uint64(1) >> (np.uint64(63) - width))


@compiled
def _table(octets: Array, start: int, width: int, rows: int, base: int, step: int) -> Array:
    table = np.empty(rows, np.int64)
    for row in range(rows):
        word = _word(octets, np.uint64(start + row * width))
        table[row] = base + step * _first_bits(word, np.uint64(width))
    return table


@inlined
def _spread(
    octets: Array, position: np.uint64, width: np.uint64, reference: int,
    block: Array, at: np.uint64, length: np.uint64, at_once: int,
) -> None:  # fmt: skip
    end = at + length
    while at < end:
        word = _word(octets, position)
        for n in range(at_once):
            block[at + np.uint64(n)] = reference + _first_bits(word << np.uint64(n) * width, width)
        at, position = at + np.uint64(at_once), position + np.uint64(at_once) * width


@compiled
def _integrate(
    octets: Array,
    start: int,
    references: Array,
    widths: Array,
    lengths: Array,
    first: int,
    second: int,
    points: Array,
    kept: Array,
) -> np.int64:
    """Sum the second differences twice, keep the values at the points, and give the last."""
    # Blocks stay in the processor's cache. A group may overrun its end, and the next mends that.
    block = np.empty(_BLOCK + lengths.max() + 8, np.int64)
    slope = np.int64(second - first)
    value, position, end = np.int64(first) - slope, np.uint64(start), np.uint64(0)
    found, offset = 0, np.int64(0)
    for group in range(len(widths)):
        width, reference = np.uint64(widths[group]), references[group]
        length = np.uint64(lengths[group])
        # Several values from one word, which the processor does side by side.
        if width <= 7:
            _spread(octets, position, width, reference, block, end, length, 8)
        elif width <= 14:
            _spread(octets, position, width, reference, block, end, length, 4)
        else:
            _spread(octets, position, width, reference, block, end, length, 1)
        position, end = position + length * width, end + length
        if end >= _BLOCK or group == len(widths) - 1:
            if offset == 0:  # the first two entries only hold the places of the seeds
                block[0] = block[1] = 0
            for at in range(end):
                slope += block[at]
                value += slope
                block[at] = value
            while found < len(points) and points[found] < offset + np.int64(end):
                kept[found] = block[np.uint64(points[found] - offset)]
                found += 1
            offset, end = offset + np.int64(end), np.uint64(0)
    return value
