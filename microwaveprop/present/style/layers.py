"""What a map can show, and in which colours. Pictures, tiles and legends all use these.

Brightness follows the value on every layer, so that none relies on hue alone.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from microwaveprop.answers.weather.chances import grid_chances
from microwaveprop.base.arrays import Array, round_half_up
from microwaveprop.base.errors import InputError, quoted
from microwaveprop.science.scoring.bands import Band
from microwaveprop.science.scoring.composite import NO_SCORE
from microwaveprop.science.scoring.tiers import CHANCE_TIERS, TIERS, Tier
from microwaveprop.science.weather.hours import RADAR_RAIN
from microwaveprop.store.database import Transaction
from microwaveprop.store.grids import StoredHour, read_at, score_layer

BACKGROUND = "#0b1220"
# Palette entries beyond the shades.
STIPPLE, NOTHING_THERE, MISSING = 253, 254, 255
_SHADES = 201
_STIPPLE_COLOUR = "#14795e"
_NOTHING_RGBA = (110, 130, 160, 36)

Cells = Array | None  # cell numbers, or None for all cells


def rgb(colour: str) -> Array:
    return np.array(list(bytes.fromhex(colour[1:])), float)


def mix(colour: str, other: str, share: float) -> str:
    """`colour`, moved this share of the way to `other`."""
    blend = rgb(colour) + share * (rgb(other) - rgb(colour))
    return "#" + bytes(round_half_up(blend).astype(np.uint8)).hex()


@dataclass(frozen=True)
class Layer(ABC):
    by_band: ClassVar[bool] = False
    name: str
    title: str
    unit: str
    stops: Sequence[tuple[float, str]]  # rising values with their colours
    _: KW_ONLY
    nothing: str | None = None  # what the grey cells mean

    @abstractmethod
    def read(self, tx: Transaction, hour: StoredHour, band: Band, cells: Cells) -> Array:
        """Values by cell."""

    @abstractmethod
    def read_shades(self, tx: Transaction, hour: StoredHour, band: Band, cells: Cells) -> Array:
        """Palette entries by cell."""

    def heading(self, band: Band) -> str:
        return self.title

    def narrowed_by(self, band: Band) -> dict[str, str]:
        """The parameters, besides the layer and the hour, that say which values are meant."""
        return {"band": band.name} if self.by_band else {}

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
        """Where each stop lies in the palette."""
        return np.linspace(0, _SHADES - 1, len(self.stops))

    def shades(self, values: Array, known: Array | None = None) -> Array:
        """Palette entries for values."""
        found, given = np.full(values.shape, MISSING, np.uint8), ~np.isnan(values)
        if known is not None:
            found[known] = NOTHING_THERE
        stops = [value for value, _ in self.stops]
        found[given] = round_half_up(np.interp(values[given], stops, self.positions))
        return found


@dataclass(frozen=True)
class FieldLayer(Layer):
    """A stored field, the same on every band. NaN is no value."""

    field: str
    # Where the field named here has a value, a gap in `field` is drawn as `nothing`, not as
    # missing.
    known_by: str | None = None

    def read(self, tx: Transaction, hour: StoredHour, band: Band, cells: Cells) -> Array:
        return read_at(tx, hour, self.field, cells)

    def read_shades(self, tx: Transaction, hour: StoredHour, band: Band, cells: Cells) -> Array:
        values = self.read(tx, hour, band, cells)
        if self.nothing is None:
            return self.shades(values)
        if self.known_by:
            return self.shades(values, ~np.isnan(read_at(tx, hour, self.known_by, cells)))
        return self.shades(np.where(values > 0.05, values, np.nan), ~np.isnan(values))


@dataclass(frozen=True)
class BandLayer(Layer):
    """A byte from 0 to 100 for each band. NO_SCORE is no value."""

    by_band = True
    subject: str  # follows the band in a heading
    tiers: Sequence[Tier]
    read_bands: Callable[[Transaction, StoredHour, Sequence[Band], Cells], Array]

    @cached_property
    def positions(self) -> Array:
        return np.array([value * (_SHADES - 1) / 100 for value, _ in self.stops])

    def read(self, tx: Transaction, hour: StoredHour, band: Band, cells: Cells) -> Array:
        return np.asarray(self.read_bands(tx, hour, [band], cells)[0])

    def read_shades(self, tx: Transaction, hour: StoredHour, band: Band, cells: Cells) -> Array:
        each_byte = self.shades(np.append(np.arange(NO_SCORE), np.nan))
        return each_byte.take(self.read(tx, hour, band, cells))

    def heading(self, band: Band) -> str:
        return f"{band.label} {self.subject}"


def _grid_scores(tx: Transaction, hour: StoredHour, bands: Sequence[Band], cells: Cells) -> Array:
    return np.array([read_at(tx, hour, score_layer(band.name), cells) for band in bands])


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
    return FieldLayer(name, title, unit, _ramp(*ramp), field, "duct_count", nothing="No duct")


SCORE = BandLayer("score", "Score", "", _score_stops(), "propagation score", TIERS, _grid_scores)
DUCT_CHANCE = BandLayer(
    "duct_chance",
    "Duct chance",
    "%",
    _ramp(range(0, 101, 20), _HEAT),
    "duct chance",
    CHANCE_TIERS,
    grid_chances,
)
LAYERS: dict[str, Layer] = {
    layer.name: layer
    for layer in (
        SCORE,
        DUCT_CHANCE,
        FieldLayer(
            "gradient",
            "Steepest refractivity gradient",
            "N/km",
            _ramp((-500, -300, -157, -100, -70, -40), _HEAT[::-1]),
            "min_gradient_n_km",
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
        FieldLayer(
            "evaporation_duct_m",
            "Evaporation duct over water",
            "m",
            _ramp((0, 5, 10, 15, 25, 40), _COOL[::-1]),
            "evaporation_duct_m",
        ),
        FieldLayer("radar", "Radar rain (now only)", "mm/h", _RAIN, RADAR_RAIN, nothing="No rain"),
        FieldLayer("rain", "Rain", "mm/h", _RAIN, "rain_mm_h", nothing="No rain"),
    )
}
_BY_FIELD = {layer.field: layer for layer in LAYERS.values() if isinstance(layer, FieldLayer)}


def read_carrying(tx: Transaction, hour: StoredHour, band: Band, cells: Cells) -> Array:
    """Marks the cells where a duct can carry the band."""
    return np.asarray(read_at(tx, hour, "best_duct_freq_ghz", cells) <= band.frequency_ghz)


def find_layer(name: str) -> Layer:
    """A layer by its own name or by that of its weather field."""
    key = name.lower().replace("-", "_")
    layer = LAYERS.get(key) or _BY_FIELD.get(key)
    if layer is None:
        raise InputError(f"{quoted(name)} is not a layer; the layers are {', '.join(LAYERS)}.")
    return layer
