"""The stored weather as the path engine takes it, for paths and reach maps alike."""

from collections.abc import Mapping, Sequence

import numpy as np

from microwaveprop.answers.weather.along import Along
from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import KT_PER_M_S, ZERO_CELSIUS_K
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.science.atmosphere import moisture, radar
from microwaveprop.science.propagation import gases
from microwaveprop.store import grids, observations
from microwaveprop.store.database import Transaction
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.timeline import Timeline

_FIELDS = (
    *("elevation_m", "temperature_c", "dewpoint_c", "surface_pressure_hpa", "surface_refractivity"),
    *(
        "lapse_1km_n_km",
        "evaporation_duct_m",
        "wind_kt",
    ),
)
# ITU-R P.835 at sea level: dry pressure, vapour pressure and kelvins.
STANDARD_GAS = (1013.25, float(gases.vapour_from_density_hpa(7.5, 288.15)), 288.15)
_N_SCALE_M = 7350.0  # ITU-R P.453


def read_columns(along: Along, guides: bool = True, also: Sequence[str] = ()) -> dict[str, Array]:
    """(hour, point) arrays of the engine's `STANDARD_AIR`, and of what the gas needs."""
    fields = along.read(list(dict.fromkeys((*_FIELDS, *also))))
    if guides:
        fields |= along.guides()
    return fields | {
        "sea_level_n": fields["surface_refractivity"] * np.exp(fields["elevation_m"] / _N_SCALE_M),
        "wind_m_s": fields["wind_kt"] / KT_PER_M_S,
        "on_pressure_levels": along.on_pressure_levels().astype(np.float32),
    }


def read_rain_mm_h(along: Along, timeline: Timeline, hours: Sequence[StoredHour]) -> Array:
    """By (hour, point), and none where it is not known."""
    rain_mm_h = np.nan_to_num(along.read(["rain_mm_h"])["rain_mm_h"])
    if timeline.present in hours:
        now = hours.index(timeline.present)
        rain_mm_h[now] = _absorbing_rain_mm_h(
            along.tx, timeline, rain_mm_h[now], along.lat, along.lon
        )
    return np.asarray(rain_mm_h)


def gas_of(fields: Mapping[str, Array]) -> list[Array]:
    """The dry pressure, the vapour pressure and the kelvins; standard where they are missing."""
    celsius = fields["temperature_c"]
    vapour_hpa = moisture.saturation_pressure_hpa(np.minimum(fields["dewpoint_c"], celsius))
    known = (fields["surface_pressure_hpa"] - vapour_hpa, vapour_hpa, celsius + ZERO_CELSIUS_K)
    return [
        np.where(np.isnan(each), usual, each)
        for each, usual in zip(known, STANDARD_GAS, strict=True)
    ]


def _absorbing_rain_mm_h(
    tx: Transaction, timeline: Timeline, scored: Array, lat: Array, lon: Array
) -> Array:
    """A nowcast is scored on the radar's peak nearby, but a wave crosses each cell's mean."""
    present = timeline.present
    frame = next((each.time for each in present.observations if each.source == "nexrad"), None)
    layers = frame and observations.read_layers(tx, "nexrad", frame, "cell_mean_dbz")
    if not layers:
        return scored
    model, cells = timeline.neighbour(0), CONUS.cells_at(lat, lon)
    assert model
    own = grids.read_cells(tx, [model], ["rain_mm_h"], cells)["rain_mm_h"][0]
    seen = radar.rain_rate_mm_h(np.nan_to_num(layers["cell_mean_dbz"][cells]))
    return np.where(cells < 0, scored, np.fmax(own, seen))
