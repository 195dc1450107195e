"""Made-up weather, as a smooth function of place and time.

It is late summer everywhere: marine layers off the subtropical west coasts, subsidence over the
warm seas, inversions on clear nights, highs that drift east with a low lid, and cold fronts with
a band of rain.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.demo.landscape import blob, elevation_m, land_share, ripples
from microwaveprop.science.atmosphere import moisture, thermo
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.scoring.factors import solar_hour

TRUTH_AHEAD = timedelta(hours=1)  # how far the made-up observations run ahead of the model
_FRONT_LIFE_H = 96
# Latitude, longitude, half-widths in degrees north and east, and eastward lean.
_MARINE_LAYERS = (
    (33.5, -121.5, 6.5, 4.5, -0.6),
    (26.0, -17.0, 8.0, 5.0, 0.6),
    (-20.0, -75.0, 10.0, 5.0, -0.3),
    (-22.0, 10.0, 8.0, 5.0, -0.4),
    (-33.0, 122.0, 5.0, 13.0, -0.6),
    (37.0, 15.0, 3.5, 14.0, -1.5),
    (24.0, 56.0, 5.0, 7.0, -1.2),
)
_WARM_SEAS = ((27.5, -91.5, 4.2, 9.5), (21.0, -140.0, 6.0, 18.0), (14.0, 86.0, 5.0, 7.0))
_DESERTS = ((23.0, 20.0, 9.0, 35.0), (-25.0, 132.0, 7.0, 12.0), (42.0, 80.0, 7.0, 28.0))
# The latitude of a high's track, the longitudes of its birth and death, and its life in hours.
_HIGHS = (
    (32.5, -106, -74, 90),
    (40.0, -98, -60, 131),
    (51.0, -16, 34, 110),
    (33.0, 110, 150, 120),
    (-37.0, 135, 180, 100),
    (-33.0, -68, -35, 115),
)


def _step(values: Array) -> Array:
    """A smooth rise from 0 to 1 as the value passes from -1 to 1."""
    return np.asarray(0.5 + 0.5 * np.tanh(1.5 * values))


class MadeUpWeather:
    def __init__(self, lat: Array, lon: Array, time: datetime) -> None:
        hours = time.timestamp() / 3600

        def noise(seed: int, size_deg: float) -> Array:
            return ripples(lat, lon, hours, seed, size_deg)

        land, self.elevation_m = land_share(lat, lon), elevation_m(lat, lon)
        sun = np.cos((solar_hour(hours % 24, lon) - 16) * np.pi / 12)
        high = _highs(lat + 1.2 * noise(16, 18), lon + 1.5 * noise(17, 16), hours)
        band, cold = _fronts(np.abs(lat), lon + 0.9 * noise(2, 14), hours)
        band *= 1 - high
        american = _step((lon + 150) / 8) * _step((lat - 15) / 5)
        west = american * _step((-101 - lon + 1.5 * noise(3, 20)) / 5)
        west = np.minimum(west + land * _blobs(lat, lon, _DESERTS), 1)
        pacific = _step((-114 - lon - 0.45 * np.maximum(lat - 30, 0)) / 2) * (1 - land) * american
        self._marine = np.minimum(1.5 * _blobs(lat, lon, _MARINE_LAYERS), 1)
        self._marine *= (1 - land_share(lat, lon, 0.4) ** 2) * (0.9 + 0.15 * noise(4, 10))
        self._gulf = np.minimum(1.4 * _blobs(lat + 0.8 * noise(5, 14), lon, _WARM_SEAS), 1)
        self._gulf *= 1 - band
        self._high = high * (1 - land * 0.75 * _step(1.5 * sun))  # the day's mixing erodes its lid
        self._gulf *= 1 - self._high
        settled = np.maximum.reduce([self._marine, self._gulf, self._high])

        self.rain_mm_h = 16 * np.maximum(band**3 * (0.8 + 0.55 * noise(6, 5)) - 0.25, 0) ** 2
        cover = 150 * band + (38 * noise(7, 22) + 14) * (1 - settled) * (1 - 0.5 * west * land)
        self.cloud_pct = np.clip(cover, 0, 100)
        clear = 1 - self.cloud_pct / 100
        breeze = np.maximum(3.2 + 1.3 * noise(8, 24) + 1.1 * sun * land + 2 * (1 - land), 0.4)
        speed = (breeze + 6 * band + 3 * cold) * (1 - 0.65 * settled)
        turn = 0.9 - 1.8 * cold + 0.3 * noise(9, 30)
        self.u_m_s, self.v_m_s = speed * np.cos(turn), speed * np.sin(turn)
        self._night = land * clear * _step(-2 * sun - 0.4) * _step((4.5 - speed) / 2)

        mean_c = 27.5 - 0.45 * np.maximum(np.abs(lat) - 25, -1)
        mean_c += 1.3 * noise(10, 26) - 6 * cold - 5 * pacific
        mean_c += (6 * west * land) - 0.0058 * self.elevation_m
        self.temperature_c = mean_c + sun * land * (2 + clear * (3.5 + 2 * west))
        spread_c = 5.5 + land * (1.5 + 12 * west) + 1.6 * noise(11, 18) + 4 * cold
        dewpoint_c = mean_c - spread_c * (1 - 0.85 * band)
        self.dewpoint_c = np.minimum(dewpoint_c, self.temperature_c - 0.3 - 2 * clear)
        self.land = np.round(land)
        self.skin_c = self.temperature_c + 1 + 0.5 * noise(15, 16) + 3 * cold

        self.sea_level_hpa = 1015 + 2.5 * noise(12, 40) + 4 * settled - 6 * band + 4 * cold
        scale_m = thermo.scale_height_m(self.temperature_c + 0.003 * self.elevation_m, 0.008)
        self.pressure_hpa = self.sea_level_hpa * np.exp(-self.elevation_m / scale_m)
        vapour_hpa = moisture.saturation_pressure_hpa(self.dewpoint_c)
        self._specific = moisture.specific_humidity(vapour_hpa, self.pressure_hpa)
        self.pwat_mm = self._specific * 2500 * (1 - 0.3 * settled + 0.5 * band)
        offshore = 1 - land_share(lat, lon, 1.5)
        self._lid_m = np.where(
            self._marine > self._gulf, 130 + 330 * offshore, 700 + 90 * noise(13, 20)
        )
        self._lid_m += np.minimum(2 * self._high, 1) * (190 + 30 * noise(18, 12) - self._lid_m)
        mixed_m = 600 + land * (450 + 500 * west) * sun * clear
        self.boundary_layer_m = np.maximum(mixed_m + settled * (self._lid_m - mixed_m), 60)
        self._texture = noise(14, 12)

    def height_of_m(self, pressure_hpa: Array) -> Array:
        """Each pressure's height above ground, as (level, point), good to a few metres.

        Heights below the ground are negative.
        """
        thickness = np.log(self.pressure_hpa / pressure_hpa[:, None])
        mean_c = self.temperature_c - 0.0065 * 4200 * thickness
        return np.asarray(thickness * thermo.scale_height_m(mean_c, self._specific))

    def aloft(self, height_m: Array) -> Profiles:
        """The air at these heights above ground, which rise from near the ground.

        `height_m` has the shape (level,) or (level, point).
        """
        shape = len(height_m), len(self.temperature_c)
        height_m = np.broadcast_to(height_m.reshape(len(height_m), -1), shape)
        lid, night = _step((height_m - self._lid_m) / 70), _step((height_m - 55) / 45)
        night -= _step(np.array(-55 / 45))
        warming = lid * (9 * self._marine + 4.5 * self._gulf + 8 * self._high)
        warming += 6 * night * self._night
        temperature_c = self.temperature_c - 0.0065 * height_m + warming
        drying = 1 - lid * np.minimum(0.62 * (self._marine + self._high) + 0.6 * self._gulf, 0.9)
        drying *= 1 - night * self._night * (0.1 + 0.06 * self._texture)
        drying *= 1 - _step((height_m - 1300) / 250) * np.clip(0.18 + 0.14 * self._texture, 0, 1)
        specific = self._specific * np.exp(-height_m / 2600) * drying
        scale_m = thermo.scale_height_m(self.temperature_c, self._specific)
        lowest_hpa = self.pressure_hpa * np.exp(-height_m[0] / scale_m)
        pressure_hpa = thermo.hydrostatic_pressure_hpa(
            lowest_hpa, height_m, temperature_c, specific
        )
        vapour_hpa = np.minimum(
            moisture.vapour_from_specific_hpa(specific, pressure_hpa),
            moisture.saturation_pressure_hpa(temperature_c),
        )
        stronger = (height_m / 10) ** 0.14
        u_m_s = self.u_m_s * stronger + 0.002 * height_m
        return Profiles(
            height_m, pressure_hpa, temperature_c, vapour_hpa, u_m_s, self.v_m_s * stronger
        )


def _blobs(lat: Array, lon: Array, shapes: Sequence[Sequence[float]]) -> Array:
    return np.asarray(sum(blob(lat, lon, *shape) for shape in shapes))


def _highs(lat: Array, lon: Array, hours: float) -> Array:
    total = np.zeros_like(lat)
    for track_lat, born_lon, dies_lon, life_h in _HIGHS:
        age = hours / life_h % 1
        centre_lon = born_lon + (dies_lon - born_lon) * age
        strength = min(2.2 * np.sin(np.pi * age), 1.4)
        total += strength * blob(lat, lon, track_lat, centre_lon, 4.5, 8, 0.5)
    return np.asarray(np.minimum(total, 1))


def _fronts(lat: Array, lon: Array, hours: float) -> tuple[Array, Array]:
    """The cloud band and the cold air behind it. One front grows while the other fades."""
    band, cold = np.zeros_like(lat), np.zeros_like(lat)
    lon = (lon + 150) % 120 - 150  # the fronts repeat three times round the earth
    belt = _step((lat - 34) / 2.5) * _step((62 - lat) / 4)
    for offset in (0, 0.5):
        age = (hours / _FRONT_LIFE_H + offset) % 1
        strength = min(1.6 * np.sin(np.pi * age), 1) * belt
        east_deg = lon - (-112 + 48 * age) - 0.8 * (lat - 40) + 0.025 * (lat - 40) ** 2
        band += strength * np.exp(-((east_deg / 2.2) ** 2))
        cold += strength * _step(-east_deg / 1.5) * np.exp(-((east_deg / 11) ** 2))
    return np.minimum(band, 1), np.minimum(cold, 1)
