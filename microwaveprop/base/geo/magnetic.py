"""Bearings as a compass shows them, by the World Magnetic Model."""

from functools import cache

from pygeomag import GeoMag


@cache
def _model(year: int) -> GeoMag:
    return GeoMag(base_year=year)


def declination_deg(lat: float, lon: float, year: float) -> float | None:
    """East is positive. None for a year that no model spans, and near a magnetic pole."""
    try:
        field = _model(int(year)).calculate(lat, lon, 0, year)
    except ValueError:
        return None
    return None if field.in_blackout_zone else round(float(field.d), 1)


def magnetic_bearing_deg(lat: float, lon: float, year: float, true_deg: float) -> float | None:
    declination = declination_deg(lat, lon, year)
    return None if declination is None else round((true_deg - declination) % 360, 1)
