"""The GRIB fields that we use, identified by number since ecCodes renames them now and then."""

from enum import StrEnum
from typing import NamedTuple


class Level(StrEnum):
    SURFACE = "surface"
    SEA = "mean sea level"
    COLUMN = "entire atmosphere"
    ABOVE_GROUND = "m above ground"
    HYBRID = "hybrid level"
    ISOBARIC = "mb"


class Field(NamedTuple):
    name: str  # as NCEP's indexes spell it
    level: Level
    number: float = 0  # metres, hectopascals or the hybrid level
    window_h: float = 0  # the length of an accumulation or a mean

    def __str__(self) -> str:
        number = f"{self.number:g} " if self.number else ""
        return f"{self.name} at {number}{self.level}"


# WMO code table 4.2 with NCEP's local entries: (discipline, category, number).
PARAMETERS = {
    (0, 0, 0): "TMP",
    (0, 0, 6): "DPT",
    (0, 1, 0): "SPFH",
    (0, 1, 1): "RH",
    (0, 1, 3): "PWAT",
    (0, 1, 7): "PRATE",
    (0, 1, 8): "APCP",
    (0, 2, 1): "WIND",
    (0, 2, 2): "UGRD",
    (0, 2, 3): "VGRD",
    (0, 3, 0): "PRES",
    (0, 3, 1): "PRMSL",
    (0, 3, 5): "HGT",
    (0, 3, 18): "HPBL",
    (0, 3, 192): "MSLET",
    (0, 3, 196): "HPBL",
    (0, 3, 198): "MSLMA",
    (0, 6, 1): "TCDC",
    (0, 19, 0): "VIS",
    (0, 19, 11): "TKE",
    (2, 0, 0): "LAND",
}
# WMO code table 4.5.
LEVELS = {
    1: Level.SURFACE,
    10: Level.COLUMN,
    100: Level.ISOBARIC,
    101: Level.SEA,
    103: Level.ABOVE_GROUND,
    105: Level.HYBRID,
    200: Level.COLUMN,
}
NUMBERED_LEVELS = (Level.ABOVE_GROUND, Level.HYBRID, Level.ISOBARIC)

ELEVATION = Field("HGT", Level.SURFACE)
SURFACE_PRESSURE = Field("PRES", Level.SURFACE)
TEMPERATURE = Field("TMP", Level.ABOVE_GROUND, 2)
DEWPOINT = Field("DPT", Level.ABOVE_GROUND, 2)
WIND_U = Field("UGRD", Level.ABOVE_GROUND, 10)
WIND_V = Field("VGRD", Level.ABOVE_GROUND, 10)
CLOUD = Field("TCDC", Level.COLUMN)
PWAT = Field("PWAT", Level.COLUMN)
BOUNDARY_LAYER = Field("HPBL", Level.SURFACE)
VISIBILITY = Field("VIS", Level.SURFACE)
SKIN_TEMPERATURE = Field("TMP", Level.SURFACE)  # over water, that of the water
LAND = Field("LAND", Level.SURFACE)  # 1 for land and 0 for water
HOURLY_RAIN = Field("APCP", Level.SURFACE, window_h=1)
RAIN_RATE = Field("PRATE", Level.SURFACE)  # kg/m²/s, at the instant
# In order of preference.
SEA_LEVEL_PRESSURES = tuple(Field(name, Level.SEA) for name in ("MSLMA", "PRMSL", "MSLET"))
HUMIDITIES = ("DPT", "SPFH", "RH")

# Edition 1: NCEP's parameter table 131, which ecCodes misnames, and level table 3.
GRIB1_PARAMETERS = {
    **{1: "PRES", 2: "PRMSL", 7: "HGT", 11: "TMP", 17: "DPT", 33: "UGRD", 34: "VGRD"},
    **{51: "SPFH", 54: "PWAT", 61: "APCP", 71: "TCDC", 221: "HPBL"},
}
GRIB1_LEVELS = {
    1: Level.SURFACE,
    100: Level.ISOBARIC,
    102: Level.SEA,
    105: Level.ABOVE_GROUND,
    200: Level.COLUMN,
}


def grib1_field(parameter: int, level_type: int, number: int, window_h: int) -> Field | None:
    name, level = GRIB1_PARAMETERS.get(parameter), GRIB1_LEVELS.get(level_type)
    if name is None or level is None:
        return None
    return Field(name, level, number if level in NUMBERED_LEVELS else 0, window_h)
