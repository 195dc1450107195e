"""An antenna's gain, from a figure, a dish's size or a name such as "9 el yagi"."""

import math
import re
from typing import NamedTuple

from microwaveprop.base.constants import wavelength_m
from microwaveprop.base.errors import InputError, quoted
from microwaveprop.base.quantities import METRES, length, split_unit, within

DIPOLE_DBI = 2.15
DISH_EFFICIENCY = 0.55
# Every figure here is assumed: round values for ordinary amateur antennas.
_NAMED_DBI = {
    "dipole": DIPOLE_DBI,
    "vertical": DIPOLE_DBI,
    "omni": DIPOLE_DBI,
    "ground plane": DIPOLE_DBI,
    "whip": 0,
    "halo": 1,
    "big wheel": 3,
    "collinear": 6,
    "moxon": 6,
    "hb9cv": 6.5,
    "log periodic": 7,
    "quad": 8,
    "panel": 14,
    "horn": 17,
}
_STACKING_DB = 2.7  # for each doubling
_YAGI = re.compile(
    r"(?:(?P<stacked>[1-9]\d?) ?[x×] ?)?(?:(?P<elements>[1-9]\d?) ?(?:el|ele|elements?)\.?)?"
    r" ?(?:(?:long |loop )?yagis?|beam)?",
    re.ASCII,
)


class _Custom(NamedTuple):
    """What amateurs use up to a frequency."""

    ghz: float
    yagi_elements: int
    dish_m: float
    largest_m: float  # the dish that equals the best moonbounce antennas
    offered: tuple[str, ...]


_CUSTOMS = (
    _Custom(0.1, 4, 6, 40, ("dipole", "moxon", "4 el yagi", "7 el yagi")),
    _Custom(0.3, 10, 3, 30, ("halo", "collinear", "5 el yagi", "10 el yagi", "17 el yagi")),
    _Custom(0.6, 19, 3, 30, ("collinear", "9 el yagi", "19 el yagi", "4x19 el yagi")),
    _Custom(2, 35, 1.2, 15, ("panel", "23 el yagi", "35 el yagi", "67 el yagi", "1.2m dish")),
    _Custom(4.5, 45, 0.9, 10, ("panel", "45 el yagi", "60cm dish", "90cm dish", "1.2m dish")),
    _Custom(17, 45, 0.6, 8, ("horn", "40cm dish", "60cm dish", "90cm dish", "1.2m dish")),
    _Custom(35, 45, 0.45, 3, ("horn", "30cm dish", "45cm dish", "60cm dish")),
    _Custom(math.inf, 45, 0.3, 2.4, ("horn", "15cm dish", "30cm dish", "45cm dish")),
)


class Gain(NamedTuple):
    dbi: float
    notes: tuple[str, ...] = ()  # what was assumed, or is in doubt


def typical_antennas(frequency_ghz: float) -> dict[str, float]:
    """Names that `parse_gain` takes, each with its gain in dBi."""
    return {name: parse_gain(name, frequency_ghz).dbi for name in _custom(frequency_ghz).offered}


def parse_gain(text: str, frequency_ghz: float) -> Gain:
    band = f"{1000 * frequency_ghz:g} MHz" if frequency_ghz < 10 else f"{frequency_ghz:g} GHz"
    if named := _named(text, frequency_ghz):
        what, dbi = named[0], round(named[1], 2)
        return Gain(dbi, (f"On {band}, the {what} is taken to have {dbi:.1f} dBi.",))
    dbi = _figure_dbi(text, frequency_ghz)
    across_m = 10 ** ((dbi - _dish_dbi(1, frequency_ghz)) / 20)
    if across_m <= _custom(frequency_ghz).largest_m:
        return Gain(dbi)
    doubt = (
        f"Is a gain of {dbi:.0f} dBi right? On {band} it takes a dish {across_m:,.0f} m across. "
        "A bare number means dBi; give a dish's size with its unit, such as 60cm."
    )
    return Gain(dbi, (doubt,))


def _custom(frequency_ghz: float) -> _Custom:
    return next(custom for custom in _CUSTOMS if frequency_ghz <= custom.ghz)


def _named(text: str, frequency_ghz: float) -> tuple[str, float] | None:
    """The antenna that a name is taken to mean, and its gain in dBi."""
    name = " ".join(text.lower().replace("-", " ").split())
    custom = _custom(frequency_ghz)
    if name in _NAMED_DBI:
        return f"{name} antenna", _NAMED_DBI[name]
    if name in ("dish", "parabolic", "offset dish"):
        return f"dish, if {100 * custom.dish_m:.0f} cm across,", _dish_dbi(
            custom.dish_m, frequency_ghz
        )
    if name and (yagi := _YAGI.fullmatch(name)):
        elements, stacked = int(yagi["elements"] or custom.yagi_elements), int(yagi["stacked"] or 1)
        # A rule of thumb for well-spaced elements: 8 dBi with three, and 16 dBi with sixteen.
        dbi = 2.8 + 11 * math.log10(elements) + _STACKING_DB * math.log2(stacked)
        if stacked > 1:
            return f"stack of {stacked} Yagis of {elements} elements", dbi
        return f"Yagi of {elements} elements", dbi
    return None


def _figure_dbi(text: str, frequency_ghz: float) -> float:
    figure = re.sub(r"(?i)dish$", "", text.strip())
    if not re.search(r"\d", figure):
        raise InputError(
            f"The gain {quoted(text)} is not a number, nor an antenna such as dipole, "
            "9 el yagi or 60cm dish."
        )
    value, unit = split_unit(figure, "gain")
    if unit in METRES:
        value = _dish_dbi(length(figure, "dish's size", 0.01, 100), frequency_ghz)
    elif unit not in ("", "db", "dbi", "dbd"):
        raise InputError(f"The gain {quoted(text)} is not in dBi or dBd, nor a dish's size.")
    return round(within(value + DIPOLE_DBI * (unit == "dbd"), "gain", -30, 80, "dBi"), 2)


def _dish_dbi(across_m: float, frequency_ghz: float) -> float:
    return 10 * math.log10(
        DISH_EFFICIENCY * (math.pi * across_m / wavelength_m(frequency_ghz)) ** 2
    )
