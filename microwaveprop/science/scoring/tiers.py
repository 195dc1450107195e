"""Tiers of the score and of the duct chance, and the range that a score suggests."""

from functools import cache
from typing import NamedTuple

from microwaveprop.base.arrays import round_half_up
from microwaveprop.science.scoring.bands import BY_NAME, Band
from microwaveprop.science.scoring.modes import Mode


class Tier(NamedTuple):
    name: str
    lowest: int
    highest: int
    colour: str


TIERS = (
    Tier("NEGLIGIBLE", 0, 32, "#ff4f4f"),
    Tier("POOR", 33, 49, "#ff9044"),
    Tier("MARGINAL", 50, 64, "#ffe566"),
    Tier("GOOD", 65, 79, "#7dffd4"),
    Tier("EXCELLENT", 80, 100, "#00ffa3"),
)
LIKELY_PCT = 50
CHANCE_TIERS = (
    Tier("REMOTE", 0, 9, "#16213e"),
    Tier("SLIGHT", 10, 24, "#3b2a7a"),
    Tier("POSSIBLE", 25, LIKELY_PCT - 1, "#8c2981"),
    Tier("LIKELY", LIKELY_PCT, 74, "#f1705f"),
    Tier("VERY LIKELY", 75, 100, "#fdd096"),
)


# The published CW ranges at the edges of the five tiers.
_EDGES_KM = {
    "10G": (0, 80, 150, 250, 400, 2000),
    "24G": (0, 40, 70, 120, 200, 500),
    "47G": (0, 25, 50, 80, 120, 300),
    "75G": (0, 15, 30, 50, 80, 200),
}
_SSB_SHARE_FROM_GHZ = ((75, 0.30), (47, 0.50), (24, 0.85), (0, 0.75))
_FM_SHARE = 0.60
_VIABLE_FROM_GHZ = 241
_VIABLE_BELOW_G_M3 = 3.0


@cache
def tier_of(score: int) -> Tier:
    return next(tier for tier in TIERS if score <= tier.highest)


def range_km(band: Band, score: int, mode: Mode = Mode.CW) -> tuple[int, int] | None:
    """The span of distances that the score's tier suggests, or None where none is published.

    No ranges are published for the digital modes, which take CW's.
    """
    return _range_km(band.name, tier_of(score), mode)


def ranges_km(band: Band, score: int) -> dict[Mode, tuple[int, int] | None]:
    return dict(_ranges_km(band.name, tier_of(score)))


@cache
def _ranges_km(band_name: str, tier: Tier) -> dict[Mode, tuple[int, int] | None]:
    return {mode: _range_km(band_name, tier, mode) for mode in Mode}


def _range_km(band_name: str, tier: Tier, mode: Mode) -> tuple[int, int] | None:
    band = BY_NAME[band_name]
    if band.ranges_km is None:
        return None
    typical, extended, exceptional = band.ranges_km
    # Other bands take the proportions that 24 GHz shows between its ranges and its tiers.
    derived = (0, 0.4 * typical, 0.7 * typical, 1.2 * typical, 0.8 * extended, exceptional)
    edges, step = _EDGES_KM.get(band.name, derived), TIERS.index(tier)
    share = _mode_share(band, mode)
    return int(round_half_up(edges[step] * share)), int(round_half_up(edges[step + 1] * share))


def _mode_share(band: Band, mode: Mode) -> float:
    if mode is Mode.SSB:
        return next(share for ghz, share in _SSB_SHARE_FROM_GHZ if band.frequency_ghz >= ghz)
    return _FM_SHARE if mode is Mode.FM else 1.0


def viable(band: Band, absolute_humidity_g_m3: float, rain_mm_h: float | None) -> bool | None:
    """From 241 GHz up, whether the air is dry enough to try at all; None on lower bands."""
    if band.frequency_ghz < _VIABLE_FROM_GHZ:
        return None
    return absolute_humidity_g_m3 < _VIABLE_BELOW_G_M3 and not rain_mm_h
