"""The weather fields, named alike in the database, NetCDF and JSON."""

from typing import NamedTuple

from microwaveprop.science.atmosphere.guides import SHORTFALLS


class WeatherField(NamedTuple):
    description: str
    units: str  # as UDUNITS spells them
    standard_name: str | None = None  # CF has none for refractivity and ducts
    continuous: bool = True  # whether a value between two neighbours means anything


def _layer(description: str, units: str) -> WeatherField:
    return WeatherField(description, units, continuous=False)


FIELDS = {
    "elevation_m": WeatherField("Height of the model's ground", "m", "surface_altitude"),
    "temperature_c": WeatherField("Temperature at 2 m", "degC", "air_temperature"),
    "dewpoint_c": WeatherField("Dewpoint at 2 m", "degC", "dew_point_temperature"),
    "surface_pressure_hpa": WeatherField("Pressure at the ground", "hPa", "surface_air_pressure"),
    "sea_level_pressure_hpa": WeatherField(
        "Pressure at sea level", "hPa", "air_pressure_at_mean_sea_level"
    ),
    "pressure_change_3h_hpa": WeatherField("Change of sea-level pressure in 3 hours", "hPa"),
    "wind_kt": WeatherField("Wind speed at 10 m", "knot", "wind_speed"),
    "cloud_pct": WeatherField("Cloud cover", "percent", "cloud_area_fraction"),
    "rain_mm_h": WeatherField("Rain in the last hour", "mm h-1", "lwe_precipitation_rate"),
    "pwat_mm": WeatherField(
        "Precipitable water", "mm", "lwe_thickness_of_atmosphere_mass_content_of_water_vapor"
    ),
    "boundary_layer_m": WeatherField(
        "Depth of the boundary layer", "m", "atmosphere_boundary_layer_thickness"
    ),
    "surface_refractivity": WeatherField("Refractivity at 2 m, in N units", "1"),
    "min_gradient_n_km": WeatherField("Steepest refractivity gradient below 5 km", "km-1"),
    "lapse_1km_n_km": WeatherField("Mean refractivity gradient in the lowest kilometre", "km-1"),
    "evaporation_duct_m": WeatherField("Height of the evaporation duct over water", "m"),
    "duct_count": _layer("Number of ducts", "1"),
    "duct_base_m": _layer("Base of the strongest duct above ground", "m"),
    "duct_top_m": _layer("Top of the strongest duct above ground", "m"),
    "duct_strength": _layer("Fall of M across the strongest duct, in M units", "1"),
    "max_duct_thickness_m": _layer("Thickness of the thickest duct", "m"),
    "best_duct_freq_ghz": _layer("Lowest frequency that any duct traps", "GHz"),
    "inversion_base_m": _layer("Base of the lowest inversion above ground", "m"),
    "inversion_top_m": _layer("Top of the lowest inversion above ground", "m"),
    "inversion_strength_k": _layer("Warming across the lowest inversion", "K"),
    "bulk_richardson": _layer("Bulk Richardson number of the lowest inversion", "1"),
    "theta_e_jump_k": _layer("Change of theta-e across the lowest inversion", "K"),
    "shear_m_s": _layer("Wind shear across the lowest inversion", "m s-1"),
}
# What an analysis of the surface alone can give.
SURFACE_FIELDS = (
    "elevation_m",
    "temperature_c",
    "dewpoint_c",
    "surface_pressure_hpa",
    "wind_kt",
    "cloud_pct",
)

# A large grid stores each field in 16 bits, with this many steps per unit. Fields that are not
# listed have ten.
STEPS_PER_UNIT = {
    **{name: 1 for name, field in FIELDS.items() if field.units in ("m", "percent")},
    "evaporation_duct_m": 10,
    **dict.fromkeys(SHORTFALLS, 1),
    **dict.fromkeys(("ground_top_m", "aloft_bottom_m", "aloft_top_m"), 0.1),
    "pressure_change_3h_hpa": 20,
    "rain_mm_h": 100,
    "bulk_richardson": 100,
    "best_duct_freq_ghz": 1000,
}
