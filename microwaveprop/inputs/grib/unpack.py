"""A fast path for the packing that HRRR uses: GRIB2 templates 5.3 and 7.3 (WMO-No. 306).

Unpacking is most of a cycle's work, and this is several times quicker than ecCodes because it
scales only the points that we keep. Anything unusual is left to ecCodes, and the tests hold the
two equal.
"""

from typing import Protocol

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.compiled import compiled, inlined, load_big_endian, store_fields

_USUAL = {
    "dataRepresentationTemplateNumber": 3,
    "orderOfSpatialDifferencing": 2,
    "missingValueManagementUsed": 0,
    "bitmapPresent": 0,
}
_WIDEST_BITS, _WIDEST_BY_EIGHTS = 29, 14  # four numbers of 14 bits fit into a word
_BLOCK, _AT_ONCE = 2048, 32
_OVERRUN_OCTETS = _AT_ONCE * _WIDEST_BY_EIGHTS // 8 + 8


class Packed(Protocol):
    """What unpacking needs of a message."""

    def integer(self, key: str) -> int: ...

    def real(self, key: str) -> float: ...

    def data_section(self) -> memoryview: ...


def unpack_at(message: Packed, points: Array) -> Array | None:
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
    if head_bits > 32 or max(table_bits) > _WIDEST_BITS or starts[-1] > 8 * len(data):
        return None

    if len(points) and (points[0] < 0 or points[-1] >= count or (points[1:] < points[:-1]).any()):
        return None
    octets = np.empty(len(data) + _OVERRUN_OCTETS, np.uint8)
    octets[: len(data)] = np.frombuffer(data, np.uint8)
    seeds = _table(octets, 0, head_bits, 3).astype(np.int64)
    sign = 1 << (head_bits - 1)
    first, second, least = np.where(seeds & sign, -(seeds & ~sign), seeds)
    if abs(least) >> _WIDEST_BITS:  # the differences must fit 32 bits
        return None
    references, widths, lengths = (
        _table(octets, start, bits, groups) for start, bits in zip(starts, table_bits, strict=False)
    )
    widths += get("referenceForGroupWidths")
    lengths *= get("lengthIncrementForTheGroupLengths")
    lengths += get("referenceForGroupLengths")
    lengths[-1] = get("trueLengthOfLastGroup")
    # The compiled loop checks no bounds, so everything that it will touch is checked here.
    if widths.max() > _WIDEST_BITS or lengths.max() > count or lengths.sum() != count:
        return None
    if lengths[0] < 2 or starts[-1] + (widths * lengths).sum() > 8 * len(data):
        return None

    kept = np.empty(len(points))
    last = _integrate(
        octets, starts[-1], references, widths, lengths, (first, second, least), points, kept
    )
    if not 0 <= last < 1 << 32:  # damage anywhere accumulates, so it shows in the last value
        return None
    kept *= 2.0 ** get("binaryScaleFactor")
    kept += message.real("referenceValue")
    kept *= 10.0 ** -get("decimalScaleFactor")
    return kept.astype(np.float32)


@inlined
def _word(octets: Array, position: np.uint64) -> np.uint64:
    """A word that holds at least 57 bits of data, starting at this bit position."""
    return np.uint64(load_big_endian(octets, position >> np.uint64(3)) << (position & np.uint64(7)))


@inlined
def _spread(
    octets: Array, position: np.uint64, width: np.uint64, base: np.uint64,
    block: Array, at: np.uint64, end: np.uint64,
) -> None:  # fmt: skip
    """Unpack numbers into `block[at:end]`. It may write past `end`, which saves a branch."""
    while at < end and width <= _WIDEST_BY_EIGHTS:
        for _ in range(_AT_ONCE // 8):
            middle = position + np.uint64(4) * width
            store_fields(block, at, _word(octets, position), _word(octets, middle), width, base)
            at, position = at + np.uint64(8), position + np.uint64(8) * width
    while at < end:
        block[at] = base + (_word(octets, position) >> (np.uint64(64) - width))
        at, position = at + np.uint64(1), position + width


@compiled
def _table(octets: Array, start: int, width: int, rows: int) -> Array:
    table, zero = np.empty(rows + _AT_ONCE, np.uint32), np.uint64(0)
    _spread(octets, np.uint64(start), np.uint64(width), zero, table, zero, np.uint64(rows))
    return table[:rows]


@compiled
def _integrate(
    octets: Array,
    start: int,
    references: Array,
    widths: Array,
    lengths: Array,
    seeds: tuple[int, int, int],
    points: Array,
    kept: Array,
) -> np.int64:
    """Sum the second differences twice, put the points' values in `kept`, and return the last."""
    # Work in blocks that fit the processor's cache. A group may write past its end, and the next
    # group overwrites the excess.
    block = np.empty(_BLOCK + np.int64(lengths.max()) + _AT_ONCE, np.int32)
    first, second, least = seeds
    slope = np.int64(second - first)
    value, position, end = np.int64(first - slope), np.uint64(start), np.uint64(0)
    found, offset = np.uint64(0), np.int64(0)
    for group in range(len(widths)):
        width, length = np.uint64(widths[group]), np.uint64(lengths[group])
        _spread(
            octets, position, width, np.uint64(references[group] + least), block, end, end + length
        )
        position, end = position + length * width, end + length
        if end >= _BLOCK or group == len(widths) - 1:
            if offset == 0:  # the first two entries are placeholders for the seeds
                block[0] = block[1] = 0
            for at in range(end):
                slope += block[at]
                value += slope
                block[at] = value
            while found < np.uint64(len(points)) and points[found] < offset + np.int64(end):
                kept[found] = np.uint32(block[np.uint64(points[found] - offset)])
                found += np.uint64(1)
            offset, end = offset + np.int64(end), np.uint64(0)
    return value
