"""What a sounding shows: its ducts, its inversions and its indices."""

from datetime import datetime

import numpy as np
from pydantic import BaseModel

from microwaveprop.base.arrays import or_none
from microwaveprop.base.times import label
from microwaveprop.science.atmosphere import moisture, stability
from microwaveprop.science.atmosphere.analysis import analyse
from microwaveprop.science.atmosphere.ducts import is_whole, longest_carried_m
from microwaveprop.science.atmosphere.inversions import find_inversions
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.soundings.screening import Screened, screen
from microwaveprop.science.weather.column import Duct, list_ducts
from microwaveprop.science.weather.observed import Sounding


class Inversion(BaseModel):
    base_m: float
    top_m: float
    strength_k: float
    bulk_richardson: float | None
    theta_e_jump_k: float | None
    shear_m_s: float | None


class Figures(BaseModel):
    """The figures of a sounding that are kept permanently. The duct is the strongest one."""

    min_gradient_n_km: float | None
    duct_base_m: float | None
    duct_top_m: float | None
    duct_strength: float | None
    surface_refractivity: float | None
    boundary_layer_m: float | None
    pwat_mm: float | None
    k_index: float | None
    lifted_index: float | None


class SoundingAnalysis(Figures):
    station: str | None
    valid_time: datetime | None
    elevation_m: float
    ducts: list[Duct]
    inversions: list[Inversion]
    has_duct: bool | None  # None if it found none, but saw too little to rule one out
    unseen_m: list[tuple[float, float]]  # spans above ground
    notes: list[str]

    @property
    def title(self) -> str:
        when = f", {label(self.valid_time)}" if self.valid_time else ""
        return (self.station or "Sounding") + when

    @property
    def no_duct(self) -> str:
        """The words to use when no duct was found."""
        if self.has_duct is None:
            return "Too little of the air was seen to rule out a duct"
        return f"No ducts up to {self.unseen_m[0][0]:,.0f} m" if self.unseen_m else "No ducts"


def usable_air(sounding: Sounding) -> tuple[Profiles, float] | None:
    """The complete levels with heights above ground, and the ground's elevation."""
    screened = screen(sounding)
    return (_air(screened), screened.ground_m) if screened else None


def _air(screened: Screened) -> Profiles:
    pressure_hpa, height_m, temperature_c, dewpoint_c, direction, speed = screened.levels.T[
        ..., None
    ]
    vapour_hpa = np.minimum(moisture.saturation_pressure_hpa(dewpoint_c), pressure_hpa / 2)
    wind = (-speed * part(np.radians(direction)) for part in (np.sin, np.cos))
    return Profiles(height_m - screened.ground_m, pressure_hpa, temperature_c, vapour_hpa, *wind)


def analyse_sounding(sounding: Sounding) -> SoundingAnalysis | None:
    """None when fewer than two levels are complete."""
    if (screened := screen(sounding)) is None:
        return None
    whole = _air(screened)
    low = whole.below_ceiling()
    height_m, pressure_hpa, temperature_c, vapour_hpa = (a[:, 0] for a in whole.arrays()[:4])
    figures = {name: values[0] for name, values in analyse(low).items()} | {
        "surface_refractivity": whole.refractivity_n[0, 0] if screened.starts_at_ground else np.nan,
        "boundary_layer_m": stability.boundary_layer_m(height_m, temperature_c),
        "pwat_mm": stability.precipitable_water_mm(pressure_hpa, vapour_hpa),
        "k_index": stability.k_index(pressure_hpa, temperature_c, moisture.dewpoint_c(vapour_hpa)),
        "lifted_index": stability.lifted_index(pressure_hpa, temperature_c, vapour_hpa),
    }
    inversions = [
        dict(zip(Inversion.model_fields, (or_none(value, 2) for value in row), strict=True))
        for row in zip(*find_inversions(whole)[1:], strict=True)
    ]
    ducts = list_ducts(low.height_m, low.refractivity_n)
    return SoundingAnalysis.model_validate(
        {name: or_none(figures[name], 2) for name in Figures.model_fields}
        | {"station": sounding.station, "valid_time": sounding.valid_time}
        | {"elevation_m": screened.ground_m, "inversions": inversions}
        | {"ducts": ducts, "has_duct": bool(ducts) if ducts or screened.rules_out_ducts else None}
        | {"unseen_m": screened.unseen_m, "notes": [*screened.notes, *sounding.notes]}
    )


def longest_wave_m(sounding: Sounding) -> float | None:
    """The longest wave that the sounding's ducts carry, or 0 without a duct.

    None if the sounding is too coarse, or has gaps.
    """
    if (screened := screen(sounding)) is None or not screened.rules_out_ducts:
        return None
    air = _air(screened)
    height_m, refractivity_n = air.height_m[:, 0], air.refractivity_n[:, 0]
    return round(longest_carried_m(height_m, refractivity_n), 4) if is_whole(height_m) else None
