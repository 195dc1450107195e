"""Scores in plain words: what holds a band back, and what a duct can do for it."""

import calendar
import math
from collections.abc import Mapping
from typing import Literal

from microwaveprop.base.quantities import Units
from microwaveprop.science.atmosphere.refractivity import CURVATURE_N_KM
from microwaveprop.science.scoring import factors
from microwaveprop.science.scoring.bands import BANDS, DEFAULT_BAND, Band
from microwaveprop.science.scoring.composite import Regime, Scorer
from microwaveprop.science.scoring.weights import Weights

DuctUse = Literal["carries", "too_thin", "none", "unknown"]
Weather = Mapping[str, float | None]
_LOW_DUCT_M = 20  # the lowest model level is near 10 m, so a base below this is the ground


def factor_values(scorer: Scorer) -> dict[str, str | None]:
    """The weather behind each factor at one place, with its unit; None where it is missing."""
    weather = {name: float(value) for name, value in scorer.weather.items()}

    def shown(field: str, pattern: str) -> str | None:
        return None if math.isnan(weather[field]) else pattern.format(weather[field])

    hour, minute = divmod(int(scorer.solar_h * 60), 60)
    season = calendar.month_name[int(scorer.calendar_month)]
    if scorer.month != scorer.calendar_month:
        season += f", like {calendar.month_name[int(scorer.month)]} in the north"
    light_rain = 0 < weather["rain_mm_h"] < 0.1
    return {
        "humidity": f"{scorer.absolute_humidity_g_m3:.1f} g/m³",
        "time_of_day": f"{hour:02}:{minute:02} solar time",
        "td_depression": f"{scorer.depression_f / 1.8:.1f} °C spread",
        "refractivity": shown("min_gradient_n_km", "{:.0f} N/km"),
        "sky": shown("cloud_pct", "{:.0f} % cover"),
        "season": season,
        "wind": shown("wind_kt", "{:.0f} kt"),
        "rain": "under 0.1 mm/h" if light_rain else shown("rain_mm_h", "{:.1f} mm/h"),
        "pwat": shown("pwat_mm", "{:.0f} mm"),
        "pressure": shown("pressure_change_3h_hpa", "{:+.1f} hPa in 3 h")
        or shown("sea_level_pressure_hpa", "{:.0f} hPa"),
    }


def limiting_factor(
    scorer: Scorer,
    band: Band,
    scores: Mapping[str, int],
    weights: Weights,
    regime: Regime,
    values: Mapping[str, str | None],
) -> tuple[str | None, str]:
    """The factor that loses the most points from its best possible score, and a phrase about it."""
    best = _best_scores(scorer, band, regime)
    costs = {
        name: weight * (best.get(name, 100) - scores[name])
        for name, weight in weights.of(band).items()
        if values[name] is not None
    }
    name = max(costs, key=costs.__getitem__)
    if costs[name] <= 0:
        return None, "Nothing: every factor is at its best"
    return name, f"{_complaint(name, scorer, band, regime)}: {values[name]}"


def _best_scores(scorer: Scorer, band: Band, regime: Regime) -> dict[str, int]:
    helps = band.moisture_helps
    by_value = math.isnan(scorer.weather["pressure_change_3h_hpa"])
    clear = regime is Regime.LOS
    stairs = {
        "td_depression": factors.DEPRESSION_F[helps],
        "refractivity": factors.GRADIENT_LINE_OF_SIGHT if clear else factors.GRADIENT[helps],
        "pwat": factors.PWAT[helps],
        "pressure": factors.PRESSURE if by_value else factors.PRESSURE_CHANGE,
    }
    if helps:
        stairs["humidity"] = factors.HUMIDITY_HELPFUL
    return {"season": max(band.season)} | {name: max(s.scores) for name, s in stairs.items()}


def _complaint(name: str, scorer: Scorer, band: Band, regime: Regime) -> str:
    weather, helps = scorer.weather, band.moisture_helps
    match name:
        case "humidity":
            if scorer.absolute_humidity_g_m3 >= 14:
                return "High humidity"
            return "Dry air" if helps else "Loss to water vapour"
        case "time_of_day":
            return "Daytime mixing" if 8 < scorer.solar_h < 20 else "Inversion still forming"
        case "td_depression":
            return "Dry air" if helps and scorer.depression_f >= 14 else "Damp air"
        case "refractivity":
            fading = regime is Regime.LOS and weather["min_gradient_n_km"] <= 0
            return "Multipath likely" if fading else "Weak refraction"
        case "pwat":
            dry = helps and weather["pwat_mm"] < 20
            return "Too little water aloft" if dry else "Too much water aloft"
        case "pressure":
            change = float(weather["pressure_change_3h_hpa"])
            if math.isnan(change):
                return "Pressure not low enough"
            if change <= -0.5:
                return "Falling pressure"
            return "Pressure not rising" if change <= 0.8 else "Pressure rising too slowly"
    return {"sky": "Cloud", "season": "Off season", "wind": "Wind", "rain": "Rain"}[name]


def duct_use(weather: Weather, frequency_ghz: float) -> DuctUse:
    if weather["duct_count"] is None:
        return "unknown"
    lowest_ghz = weather["best_duct_freq_ghz"]
    if lowest_ghz is None:
        return "none"
    return "carries" if lowest_ghz <= frequency_ghz else "too_thin"


def duct_summary(
    weather: Weather, band: Band = DEFAULT_BAND, chance: int | None = None, units: Units = Units.KM
) -> str:
    """The chance of a duct for the band, then the ducts that the model itself shows."""
    sentences = [_resolved_ducts(weather, units)]
    if chance is not None:
        sentences.insert(0, f"The chance of a duct that carries {band.label} is {chance} %.")
    if (sea_m := weather.get("evaporation_duct_m") or 0) >= 1:
        sentences.append(
            f"Apart from that, the water has an evaporation duct of {units.height(sea_m)}."
        )
    return " ".join(sentences)


def _resolved_ducts(weather: Weather, units: Units) -> str:
    count, base_m = weather["duct_count"], weather["duct_base_m"]
    if count is None:
        return "Ducts are unknown: there is no profile of the air here."
    if base_m is None:
        steepest = weather.get("min_gradient_n_km") or 0
        if steepest < -CURVATURE_N_KM:
            return (
                f"The model's levels show a layer of {steepest:.0f} N/km, too thin or weak to "
                "count as a duct."
            )
        return "The model's levels show no duct."
    kind = "surface duct" if base_m < _LOW_DUCT_M else "elevated duct"
    opening = kind.capitalize() if count == 1 else f"{count:.0f} ducts. Strongest: {kind}"
    carried = [band for band in BANDS if duct_use(weather, band.frequency_ghz) == "carries"]
    subject = "It" if count == 1 else "They"
    use = f"can carry {carried[0].label} and up" if carried else "can carry no band"
    return (
        f"{opening} at {units.heights(base_m, weather['duct_top_m'] or base_m)} above ground, "
        f"{weather['duct_strength']:.1f} M units. {subject} {use}."
    )
