"""The quantities that a backtest tries. Each is one function from the cases to a column."""

import runpy
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from microwaveprop.base.errors import InputError, clause
from microwaveprop.evidence.contacts.cases import Cases

Feature = Callable[[Cases], Any]


def _column(name: str) -> Feature:
    return lambda cases: cases[name]


def _less(name: str, other: str) -> Feature:
    return lambda cases: cases[name].astype(float) - cases[other].astype(float)


def _parallel_to_front(cases: Cases) -> Any:
    return (
        np.cos(np.radians(cases["bearing_deg"] - cases["mid_front_bearing_deg"].astype(float))) ** 2
    )


FEATURES: dict[str, Feature] = {
    "score": _column("score"),
    "duct_chance": _column("duct_chance"),
    "wave_margin": _column("wave_margin_db"),
    "naive_gradient": _column("a_pressure_min_gradient_n_km"),
    "native_gradient": lambda cases: cases["a_min_gradient_n_km"].where(
        cases["a_levels"] == "native"
    ),
    "td_depression": _less("a_temperature_c", "a_dewpoint_c"),
    "pressure": _column("a_surface_pressure_hpa"),
    "pwat": _column("a_pwat_mm"),
    "time_of_day": lambda cases: cases["at"].dt.hour + cases["at"].dt.minute / 60,
    "native_surface_refractivity": _column("a_native_surface_refractivity"),
    "bulk_richardson": _column("a_bulk_richardson"),
    "theta_e_jump": _column("a_theta_e_jump_k"),
    "shear_at_top": _column("a_shear_m_s"),
    "duct_thickness": _column("a_max_duct_thickness_m"),
    "best_duct_freq": _column("a_best_duct_freq_ghz"),
    "temperature_anomaly": _less("a_temperature_c", "a_normal_temperature_c"),
    "nexrad_texture": _column("nexrad_box_texture_variance"),
    "distance_to_front": _column("mid_front_km"),
    "parallel_to_front": _parallel_to_front,
    "depression_500": _column("mid_depression_500_k"),
    "wind_300": _column("mid_wind_300_m_s"),
    "theta_gradient": _column("mid_theta_gradient_k_km"),
    "tropopause": _column("mid_tropopause_m"),
    "height_500_anomaly": _less("mid_height_500_m", "mid_normal_height_500_m"),
}


def _strictly(feature: Feature, cases: Cases) -> Any:
    """Run a user's feature, and treat an unknown column as an error.

    It is more likely to be a typing mistake than missing weather.
    """
    try:
        return feature(pd.DataFrame(cases))
    except KeyError as error:
        raise InputError(f"No case has the column {error}.") from None


def load_features(path: Path) -> dict[str, Feature]:
    """The public functions of the user's own Python file, which is run."""
    try:
        names = runpy.run_path(str(path), run_name="features")
    except Exception as error:
        raise InputError(f"Cannot load features from {path}: {clause(error)}.") from None
    own: dict[str, Feature] = {
        name: partial(_strictly, value)
        for name, value in names.items()
        if callable(value) and getattr(value, "__module__", "") == "features" and name[0] != "_"
    }
    if not own:
        raise InputError(f"{path} defines no function.")
    return own
