"""Which of a file's fields a forecast needs."""

from collections.abc import Collection

from microwaveprop.inputs.grib import fields
from microwaveprop.inputs.grib.fields import HUMIDITIES, Field, Level
from microwaveprop.inputs.grib.samples import sea_level_field, shortest_window


def humidity_field(available: Collection[Field], level: Level, number: float) -> Field | None:
    candidates = (Field(name, level, number) for name in HUMIDITIES)
    return next((field for field in candidates if field in available), None)


def surface_fields(available: Collection[Field], rain_rate: bool = False) -> list[Field]:
    """The surface fields to read. With `rain_rate`, the rate is preferred to an accumulation."""
    rain = shortest_window(available, "APCP", Level.SURFACE)
    if rain_rate and fields.RAIN_RATE in available:
        rain = fields.RAIN_RATE
    wanted = (
        fields.ELEVATION,
        fields.SURFACE_PRESSURE,
        fields.TEMPERATURE,
        humidity_field(available, Level.ABOVE_GROUND, 2),
        fields.WIND_U,
        fields.WIND_V,
        fields.PWAT,
        fields.BOUNDARY_LAYER,
        sea_level_field(available),
        shortest_window(available, "TCDC", Level.COLUMN),
        rain,
        *sea_fields(available),
    )
    return [field for field in wanted if field is not None and field in available]


def mast_fields(available: Collection[Field], height_m: float | None) -> list[Field]:
    """The temperature and humidity at a height above ground: both or neither."""
    if height_m is None:
        return []
    temperature = Field("TMP", Level.ABOVE_GROUND, height_m)
    humidity = humidity_field(available, Level.ABOVE_GROUND, height_m)
    return [temperature, humidity] if humidity and temperature in available else []


def sea_fields(available: Collection[Field]) -> tuple[Field, ...]:
    """The skin temperature and the land mask: both or neither, since each needs the other."""
    pair = (fields.SKIN_TEMPERATURE, fields.LAND)
    return pair if all(field in available for field in pair) else ()


def lacks_surface(available: Collection[Field]) -> str | None:
    """The name of a missing field without which no score is possible, or None."""
    if fields.TEMPERATURE not in available:
        return "2 m temperature"
    return None if humidity_field(available, Level.ABOVE_GROUND, 2) else "2 m humidity"


def complete_levels(
    available: Collection[Field], level: Level, heights: bool = True
) -> list[float]:
    """The levels that have a temperature, a humidity and, if asked, a height, from the ground up."""
    numbers = {f.number for f in available if (f.name, f.level) == ("TMP", level)}
    complete = [
        number
        for number in sorted(numbers, reverse=level is Level.ISOBARIC)
        if (not heights or Field("HGT", level, number) in available)
        and humidity_field(available, level, number)
    ]
    if level is Level.HYBRID:
        # Pressure is integrated upward from level 1.
        anchored = Field("PRES", level, 1) in available and 1 in complete
        return complete if anchored else []
    return complete


def gap_in_hybrid_levels(available: Collection[Field], wanted: Collection[float]) -> float | None:
    """The first wanted native level that is incomplete, not counting those above the file's last."""
    last = max((f.number for f in available if f.level is Level.HYBRID), default=0)
    lacking = set(wanted) - set(complete_levels(available, Level.HYBRID))
    return min((number for number in lacking if number <= last), default=None)


def level_fields(
    available: Collection[Field],
    level: Level,
    numbers: Collection[float],
    winds: bool = True,
    heights: bool = True,
) -> list[Field]:
    names = ["HGT", "TMP"] if heights else ["TMP"]
    if winds:
        names += ["UGRD", "VGRD"]
    wanted: list[Field | None] = [Field("PRES", Level.HYBRID, 1)] if level is Level.HYBRID else []
    for number in complete_levels(available, level, heights):
        if number in numbers:
            wanted += [Field(name, level, number) for name in names]
            wanted.append(humidity_field(available, level, number))
    return [field for field in wanted if field is not None and field in available]
