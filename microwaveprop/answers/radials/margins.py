"""The margin at every end of a fan, for each of a station's bands."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from microwaveprop.answers.paths.radio import Radio
from microwaveprop.answers.radials.fan import Fan
from microwaveprop.answers.stations.station import Station
from microwaveprop.answers.weather.columns import gas_of
from microwaveprop.base.arrays import Array
from microwaveprop.science.propagation import rain
from microwaveprop.science.propagation.engine import Air, Engine
from microwaveprop.science.propagation.gases import QuickGas


class Margins(NamedTuple):
    """Decibels by (..., radial, end); NaN where there is no weather."""

    margin_db: Array
    usual_db: Array

    def at(self, hour: int) -> "Margins":
        return Margins(self.margin_db[hour], self.usual_db[hour])

    def first(self, ends: int) -> "Margins":
        return Margins(self.margin_db[..., :ends], self.usual_db[..., :ends])


class Sweep:
    """A station heard all round by another like it."""

    def __init__(self, fan: Fan, station: Station) -> None:
        self.fan, self.station = fan, station
        self.radios = [Radio.between(rig, rig) for rig in station.rigs]
        self._engines = [
            Engine(fan.route, rig.frequency_ghz, 2 * rig.gain_dbi, rig.vertical)
            for rig in station.rigs
        ]

    def margins(self, fields: Mapping[str, Array]) -> list[Margins]:
        """For each band, from the weather by (hour, radial, column)."""
        columns, found = self.fan.route.columns, []
        air, gas = Air(self.fan.route, fields), QuickGas(*gas_of(fields))
        blank = np.where(np.isnan(fields["temperature_c"]), np.float32(np.nan), np.float32(0))
        wet = fields["rain_mm_h"] > 0
        for radio, engine in zip(self.radios, self._engines, strict=True):
            ghz = radio.frequency_ghz
            open_db = (
                radio.margin_db(0) - engine.free_space_db - columns.total(gas.db_km(ghz)) + blank
            )
            rain_db_km = np.zeros_like(blank)
            rain_db_km[wet] = rain.rain_db_km(ghz, fields["rain_mm_h"][wet], radio.polarization_deg)
            margin_db = open_db - engine.losses(air).total_db - columns.total(rain_db_km)
            # Rounded here, so that every answer draws the edge of an opening in the same place.
            found.append(Margins(margin_db.round(1), (open_db - engine.usual_db(air)).round(1)))
        return found
