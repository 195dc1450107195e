"""Water surfaces. Elevation tiles hold the sea bed, but signals travel over the top."""

import numpy as np

from microwaveprop.base.arrays import Array

# South, north, west, east, and the lowest surface in metres. Elsewhere that is sea level.
_LAKES = (
    (46.45, 49.05, -92.2, -84.4, 183),  # Superior
    (41.6, 46.1, -88.05, -84.7, 176),  # Michigan
    (43.0, 46.35, -84.8, -80.7, 176),  # Huron
    (44.4, 46.1, -80.8, -79.7, 176),  # Georgian Bay
    (41.35, 42.9, -83.5, -78.85, 174),  # Erie
    (43.15, 44.25, -79.9, -76.0, 74),  # Ontario
    (36.5, 49.5, 44.5, 55.0, -28),  # Caspian
)
_DEPRESSIONS = (
    (35.7, 37.0, -117.4, -116.4, -86),  # Death Valley
    (32.2, 33.9, -116.4, -115.1, -72),  # the Salton Sea and its valleys
    (18.3, 18.65, -72.0, -71.3, -46),  # Enriquillo
    (-49.8, -49.3, -68.7, -67.95, -105),  # Laguna del Carbón
    (30.6, 33.0, 35.2, 35.75, -440),  # Jordan valley
    (28.5, 30.6, 25.0, 31.0, -133),  # Qattara and Faiyum
    (33.6, 34.6, 5.7, 8.0, -40),  # Chott Melrhir
    (13.0, 14.6, 40.0, 40.9, -130),  # Danakil
    (11.58, 11.8, 42.3, 42.5, -155),  # Assal
    (42.3, 43.1, 88.4, 90.0, -154),  # Turpan
    (-29.6, -27.5, 136.5, 138.2, -16),  # Kati Thanda
)
_BOXES = (*_DEPRESSIONS, *_LAKES)


def lowest_surface_m(lat: Array, lon: Array) -> Array | float:
    floor_m: Array | float = 0.0
    lowest, highest, leftmost, rightmost = lat.min(), lat.max(), lon.min(), lon.max()
    for south, north, west, east, level_m in _BOXES:
        if lowest <= north and highest >= south and leftmost <= east and rightmost >= west:
            inside = (lat >= south) & (lat <= north) & (lon >= west) & (lon <= east)
            floor_m = np.where(inside, level_m, floor_m)
    return floor_m
