"""The header values of a plain GRIB2 message, read from their octets (WMO-No. 306, part B).

ecCodes takes longer to open one of HRRR's messages than we take to unpack it.
"""

import struct

# For each section and template: ecCodes' name, the first octet, and the length.
_KEYS = {
    (1, None): "year 13 2, month 15 1, day 16 1, hour 17 1, minute 18 1",
    (3, None): "numberOfDataPoints 7 4",
    (4, 0): """productDefinitionTemplateNumber 8 2, parameterCategory 10 1, parameterNumber 11 1,
        generatingProcessIdentifier 14 1, indicatorOfUnitOfTimeRange 18 1, forecastTime 19 -4,
        typeOfFirstFixedSurface 23 1, scaleFactorOfFirstFixedSurface 24 -1,
        scaledValueOfFirstFixedSurface 25 4, typeOfSecondFixedSurface 29 1""",
    (5, 3): """dataRepresentationTemplateNumber 10 2, binaryScaleFactor 16 -2,
        decimalScaleFactor 18 -2, bitsPerValue 20 1, missingValueManagementUsed 23 1,
        numberOfGroupsOfDataValues 32 4, referenceForGroupWidths 36 1,
        numberOfBitsUsedForTheGroupWidths 37 1, referenceForGroupLengths 38 4,
        lengthIncrementForTheGroupLengths 42 1, trueLengthOfLastGroup 43 4,
        numberOfBitsForScaledGroupLengths 47 1, orderOfSpatialDifferencing 48 1,
        numberOfOctetsExtraDescriptors 49 1""",
}  # a negative length marks a sign bit
_TEMPLATE_AT = {4: 7, 5: 9}
_EARLIER_BITMAP = 254


def split_sections(message: memoryview) -> dict[int, memoryview]:
    """The sections of the message's first field, by number. Empty for GRIB1."""
    sections: dict[int, memoryview] = {}
    at = 16
    while message[7] == 2 and 7 not in sections:
        length = int.from_bytes(message[at : at + 4])
        if not 5 <= length <= len(message) - 4 - at:
            raise ValueError("a section runs past the message")
        sections[message[at + 4]], at = message[at : at + length], at + length
    return sections


def single_fields(message: bytes) -> list[bytes]:
    """Split a GRIB2 message into one whole message for each of its fields.

    In the original, the later fields repeat only some of the sections.
    """
    view, at, fields = memoryview(message), 16, []
    sections: dict[int, memoryview] = {}
    while at < len(message) - 4:
        length, number = int.from_bytes(view[at : at + 4]), view[at + 4]
        if not 5 <= length <= len(message) - 4 - at:
            raise ValueError("a section runs past the message")
        if not (number == 6 and view[at + 5] == _EARLIER_BITMAP):
            sections[number] = view[at : at + length]
        at += length
        if number == 7:
            body = b"".join(sections[n] for n in sorted(sections))
            fields.append(message[:8] + (len(body) + 20).to_bytes(8) + body + b"7777")
    return fields


def read_keys(message: memoryview, sections: dict[int, memoryview]) -> dict[str, float]:
    """Read the keys of the templates in `_KEYS`. Any others are left to ecCodes."""
    if not sections:
        return {}
    keys: dict[str, float] = {"edition": 2, "discipline": message[6]}
    for (number, template), layout in _KEYS.items():
        section, at = sections[number], _TEMPLATE_AT.get(number)
        if at and int.from_bytes(section[at : at + 2]) != template:
            continue
        for name, octet, length in map(str.split, layout.split(",")):
            size = abs(int(length))
            (raw,) = struct.unpack_from(f"{size}s", section, int(octet) - 1)
            value, sign = int.from_bytes(raw), (int(length) < 0) << (8 * size - 1)
            keys[name] = -(value & ~sign) if value & sign else value
    if "bitsPerValue" in keys:
        keys["referenceValue"] = struct.unpack_from(">f", sections[5], 11)[0]
    return keys | {"bitmapPresent": sections[6][5] != 255}
