"""What a map can show, and in which colours. Pictures, tiles and legends all use these.

Brightness follows the value on every layer, so that none relies on hue alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from microwaveprop.arrays import Array, round_half_up
from microwaveprop.errors import InputError, quoted
from microwaveprop.scoring.bands import Band
from microwaveprop.scoring.composite import NO_SCORE
from microwaveprop.scoring.tiers import TIERS
from microwaveprop.store import grids
from microwaveprop.store.database import Transaction
from microwaveprop.weather.hours import RADAR_RAIN

BACKGROUND = "#0b1220"
# Palette entries beyond the shades.
STIPPLE, NOTHING_THERE, MISSING = 253, 254, 255
_SHADES = 201
_STIPPLE_COLOUR = "#14795e"
_NOTHING_RGBA = (110, 130, 160, 36)


def rgb(colour: str) -> Array:
    return np.array(list(bytes.fromhex(colour[1:])), float)


def mix(colour: str, other: str, share: float) -> str:
    """`colour`, moved this share of the way to `other`."""
    blend = rgb(colour) + share * (rgb(other) - rgb(colour))
    return "#" + bytes(round_half_up(blend).astype(np.uint8)).hex()


@dataclass(frozen=True)
class Layer:
    name: str
    title: str
    unit: str
    field: str | None  # None for the band's score
    stops: Sequence[tuple[float, str]]  # rising values with their colours
    known_by: str | None = None  # where this field has a value, no value means `nothing`
    nothing: str | None = None

    @cached_property
    def palette(self) -> Array:
        """256 RGBA entries."""
        colours = np.array([rgb(colour) for _, colour in self.stops])
        palette = np.zeros((256, 4), np.uint8)
        for channel in range(3):
            shades = np.interp(np.arange(_SHADES), self.positions, colours[:, channel])
            palette[:_SHADES, channel] = round_half_up(shades)
        palette[:_SHADES, 3] = 255
        palette[NOTHING_THERE] = _NOTHING_RGBA
        palette[STIPPLE] = (*rgb(_STIPPLE_COLOUR), 255)
        return palette

    @cached_property
    def positions(self) -> Array:
        """Where each stop lies in the palette: scores in proportion, the rest evenly."""
        if self.field is None:
            return np.array([value * (_SHADES - 1) / 100 for value, _ in self.stops])
        return np.linspace(0, _SHADES - 1, len(self.stops))

    def shades(self, values: Array, known: Array | None = None) -> Array:
        """Palette entries for values."""
        found, given = np.full(values.shape, MISSING, np.uint8), ~np.isnan(values)
        if known is not None:
            found[known] = NOTHING_THERE
        stops = [value for value, _ in self.stops]
        found[given] = round_half_up(np.interp(values[given], stops, self.positions))
        return found

    def read(self, tx: Transaction, hour: grids.StoredHour, band: Band) -> Array:
        """Values by cell; NaN where there is none."""
        values = grids.read_layer(tx, hour, self.field or grids.score_layer(band.name))
        return values if self.field else np.where(values == NO_SCORE, np.nan, values)

    def read_shades(self, tx: Transaction, hour: grids.StoredHour, band: Band) -> Array:
        if self.field is None:  # scores are whole numbers, so each is shaded once
            scores = grids.read_layer(tx, hour, grids.score_layer(band.name))
            return self.shades(np.append(np.arange(NO_SCORE), np.nan)).take(scores)
        values = self.read(tx, hour, band)
        if self.nothing is None:
            return self.shades(values)
        if self.known_by:
            return self.shades(values, ~np.isnan(grids.read_layer(tx, hour, self.known_by)))
        return self.shades(np.where(values > 0.05, values, np.nan), ~np.isnan(values))

    def heading(self, band: Band) -> str:
        return self.title if self.field else f"{band.label} propagation score"


def _score_stops() -> list[tuple[float, str]]:
    # Most scores lie between 55 and 80, so each tier is shaded, and only an opening gets its
    # colour at full strength.
    dimming = ((0.66, 0.54), (0.66, 0.58), (0.72, 0.57), (0.64, 0.28))
    stops: list[tuple[float, str]] = []
    for tier, (low, high) in zip(TIERS, dimming, strict=False):
        stops.append((tier.lowest, mix(tier.colour, BACKGROUND, low)))
        stops.append((tier.highest, mix(tier.colour, BACKGROUND, high)))
    best = TIERS[-1]
    glow = mix(best.colour, "#ffffff", 0.85)
    return [*stops, (best.lowest, best.colour), (92, glow), (best.highest, "#ffffff")]


_HEAT = ("#16213e", "#3b2a7a", "#8c2981", "#de4968", "#fe9f6d", "#fcfdbf")
_COOL = ("#f4fb8a", "#8fe06a", "#2fbf8f", "#2592a6", "#3563a8", "#43398a")


def _ramp(values: Sequence[float], colours: Sequence[str]) -> list[tuple[float, str]]:
    return list(zip(values, colours, strict=True))


_RAIN = _ramp((0.1, 1, 4, 10, 30, 100), _COOL[::-1])


def _duct_layer(name: str, title: str, unit: str, field: str, *ramp: Sequence[Any]) -> Layer:
    return Layer(name, title, unit, field, _ramp(*ramp), "duct_count", "No duct")


SCORE = Layer("score", "Score", "", None, _score_stops())
LAYERS = {
    layer.name: layer
    for layer in (
        SCORE,
        Layer(
            "gradient",
            "Steepest refractivity gradient",
            "N/km",
            "min_gradient_n_km",
            _ramp((-500, -300, -157, -100, -70, -40), _HEAT[::-1]),
        ),
        _duct_layer(
            "duct_strength",
            "Duct strength",
            "M units",
            "duct_strength",
            (2, 5, 10, 20, 40),
            _HEAT[1:],
        ),
        _duct_layer(
            "duct_height",
            "Duct base above ground",
            "m",
            "duct_base_m",
            (0, 100, 300, 600, 1200, 2500),
            _COOL,
        ),
        _duct_layer(
            "duct_freq",
            "Lowest trapped frequency",
            "GHz",
            "best_duct_freq_ghz",
            (0.05, 0.144, 0.432, 1.3, 3.4, 10),
            _COOL,
        ),
        Layer("radar", "Radar rain (now only)", "mm/h", RADAR_RAIN, _RAIN, nothing="No rain"),
        Layer("rain", "Rain", "mm/h", "rain_mm_h", _RAIN, nothing="No rain"),
    )
}


def read_carrying(tx: Transaction, hour: grids.StoredHour, band: Band) -> Array:
    """Marks the cells where a duct can carry the band."""
    return np.asarray(grids.read_layer(tx, hour, "best_duct_freq_ghz") <= band.frequency_ghz)


def find_layer(name: str) -> Layer:
    """A layer by its own name or by that of its weather field."""
    found = (layer for layer in LAYERS.values() if name.lower() in (layer.name, layer.field))
    layer = next(found, None)
    if layer is None:
        raise InputError(f"{quoted(name)} is not a layer; the layers are {', '.join(LAYERS)}.")
    return layer
