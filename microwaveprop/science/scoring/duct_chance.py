"""The chance that the real air holds a duct that carries a band, from a coarse profile's signs."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.science.atmosphere.duct_signs import SIGNS
from microwaveprop.science.scoring.bands import BANDS

VERIFIED_BANDS = tuple(band for band in BANDS if band.name in ("144M", "432M", "1296M", "10G"))
_REFERENCE_GHZ = 0.144


class Coefficients(NamedTuple):
    """A logistic regression. Only the intercept may be negative: see docs/duct-chance.md."""

    intercept: float
    per_sign: tuple[float, ...]  # in the order of SIGNS
    per_wavelength: float

    def log_odds(self, signs: Mapping[str, Array], frequency_ghz: Values) -> Array:
        evidence = sum(
            weight * sign_term(signs[name])
            for name, weight in zip(SIGNS, self.per_sign, strict=True)
        )
        handicap = self.per_wavelength * wavelength_term(frequency_ghz)
        return np.asarray(self.intercept + evidence - handicap.astype(np.result_type(evidence)))


# Fitted by scripts/refit_duct_chance.
FITTED = {
    "native": Coefficients(-5.2, (1.7, 0.0, 0.25), 1.7),
    "pressure": Coefficients(-5.92, (1.63, 0.0, 0.06), 1.68),
}


def sign_term(sign: Array) -> Array:
    """The square root of a sign, because each further unit is weaker evidence than the last."""
    return np.asarray(np.sqrt(np.maximum(sign, 0)))


def wavelength_term(frequency_ghz: Values) -> Array:
    """The wavelength relative to 144 MHz's.

    It is near zero for microwaves, which any duct traps.
    """
    return np.asarray(_REFERENCE_GHZ / frequency_ghz)


def duct_chance_pct(
    signs: Mapping[str, Array],
    frequency_ghz: Values,
    levels: Literal["native", "pressure", "none"],
) -> Array:
    """From 0 to 100, and NaN without a profile. The frequency broadcasts against the signs."""
    if levels == "none":
        shape = np.broadcast_shapes(np.shape(signs[SIGNS[0]]), np.shape(frequency_ghz))
        return np.full(shape, np.nan, np.float32)
    # The logistic function, in a form that cannot overflow.
    return np.asarray(50 + 50 * np.tanh(FITTED[levels].log_odds(signs, frequency_ghz) / 2))


def layer_log_odds(fall_n: Array, frequency_ghz: float, on_pressure_levels: Array) -> Array:
    """That one layer is a duct for a band, by its fall alone. The last is 1 or 0 for each value."""
    native, pressure = (
        fit.intercept
        + fit.per_sign[0] * sign_term(fall_n)
        - fit.per_wavelength * float(wavelength_term(frequency_ghz))
        for fit in (FITTED["native"], FITTED["pressure"])
    )
    return np.asarray(native + on_pressure_levels * (pressure - native))
