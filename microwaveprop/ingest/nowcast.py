"""The present: the model's nearest hour, corrected by what has been observed."""

from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from microwaveprop.base import clock
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import NoDataError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import MINUTE
from microwaveprop.ingest.hour import score_grid
from microwaveprop.ingest.observations.links import LinkState, link_states
from microwaveprop.inputs.sources.metar import CURRENT
from microwaveprop.science.atmosphere.guides import GUIDES
from microwaveprop.science.atmosphere.moisture import saturation_pressure_hpa
from microwaveprop.science.atmosphere.refractivity import refractivity_n
from microwaveprop.science.atmosphere.station_corrections import correct, pairs_within
from microwaveprop.science.scoring.boost import link_boost
from microwaveprop.science.scoring.composite import NO_SCORE
from microwaveprop.science.weather.fields import FIELDS, SURFACE_FIELDS
from microwaveprop.science.weather.hours import (
    LINK_BOOST,
    PROFILE,
    RADAR_RAIN,
    Observed,
    Provenance,
    ScoredHour,
)
from microwaveprop.store import grids, observations
from microwaveprop.store.database import Database, Transaction
from microwaveprop.store.signs import read_signs
from microwaveprop.store.timeline import timeline_at

# Older observations are ignored. RTMA arrives 20 minutes late.
FRESH = {"rtma": 60 * MINUTE, "asos": CURRENT, "nexrad": 20 * MINUTE, "snmp": 15 * MINUTE}
_CLOCK_SKEW = 5 * MINUTE
_LINK_REACH_KM = 75.0


def make_nowcast(database: Database, time: datetime | None = None) -> list[Observed]:
    """Replace the nowcast, and return the observations that went into it.

    Without observations no nowcast is stored, and the model's own grid answers.
    """
    with database.reading() as tx:
        hour = _build(tx, time or clock.now())
    with database.writing() as tx:
        if time is None:
            grids.drop_nowcast(tx)
        if hour:
            grids.publish(tx, hour, pinned=False, kind=grids.NOWCAST)
    return list(hour.source.observations) if hour else []


def present_links(tx: Transaction, time: datetime) -> list[LinkState]:
    """Each link's state, without a boost where it rains."""
    links = link_states(tx, time)
    if not links:
        return []
    names = ("rain_mm_h", "temperature_c")
    try:
        base = timeline_at(tx, time, CONUS).present
        model = {name: grids.read_layer(tx, base, name) for name in names}
    except NoDataError:
        model = {name: np.full(CONUS.cells, np.nan, np.float32) for name in names}
    present = _Present(tx, time, model)
    present.take_radar()
    for link in filter(present.rains_on, links):
        link.raining, link.boost = True, 0
    return links


def _build(tx: Transaction, time: datetime) -> ScoredHour | None:
    try:
        base = timeline_at(tx, time, CONUS).present
    except NoDataError:
        return None
    model = {name: grids.read_layer(tx, base, name) for name in FIELDS}
    present = _Present(tx, time, dict(model))
    present.take_analysis()
    present.take_stations()
    present.take_radar()
    boost = present.link_boost()
    if not present.used:
        return None

    weather = present.weather
    air = ("surface_pressure_hpa", "temperature_c", "dewpoint_c")
    changed = np.any([weather[name] != model[name] for name in air], axis=0)
    vapour_hpa = saturation_pressure_hpa(
        np.minimum(weather["dewpoint_c"], weather["temperature_c"])
    )
    surface_n = refractivity_n(
        weather["surface_pressure_hpa"], weather["temperature_c"], vapour_hpa
    )
    weather["surface_refractivity"] = np.where(changed, surface_n, model["surface_refractivity"])
    # Scored at the model hour's time, so that a cell changes only through an observation.
    weights = grids.read_weights(tx, base)
    scores = {
        band: np.where(plain == NO_SCORE, NO_SCORE, np.minimum(plain + boost, 100)).astype(np.uint8)
        for band, plain in score_grid(weather, base.grid, base.valid_time, weights).items()
    }
    source = Provenance(
        valid_time=base.valid_time,
        cycle=base.cycle,
        model=base.model,
        grid=base.grid,
        levels=base.levels,
        notes=base.notes,
        observations=tuple(present.used),
    )
    profiles = grids.read_layer(tx, base, PROFILE)
    guides = {name: grids.read_layer(tx, base, name) for name in GUIDES}
    layers = weather | read_signs(tx, base) | guides | {LINK_BOOST: boost}
    return ScoredHour(source, weights, layers, scores, profiles)


@dataclass
class _Present:
    tx: Transaction
    time: datetime
    weather: dict[str, Array]
    used: list[Observed] = field(default_factory=list)

    def take_analysis(self) -> None:
        covered = ~np.isnan(self.weather["temperature_c"])
        for name, values in self._layers("rtma", *SURFACE_FIELDS).items():
            self.weather[name] = np.where(covered & ~np.isnan(values), values, self.weather[name])

    def take_stations(self) -> None:
        reports = observations.latest_reports(self.tx, *self._span("asos"))
        self.weather, used, rejected = correct(self.weather, reports)
        if used:
            self.used.append(Observed("asos", max(r["time"] for r in reports), used, rejected))

    def take_radar(self) -> None:
        unknown = np.full(CONUS.cells, np.nan, np.float32)
        radar = self._layers("nexrad", "rain_mm_h").get("rain_mm_h", unknown)
        rain = self.weather["rain_mm_h"]
        # No echo may also mean no coverage, so it does not fill a gap in the model.
        raining = (radar > 0) & ~np.isnan(self.weather["temperature_c"])
        self.weather |= {
            RADAR_RAIN: radar,
            "rain_mm_h": np.where(raining, np.fmax(rain, radar), rain),
        }

    def rains_on(self, link: LinkState) -> bool:
        """A rain fade is no sign of a duct."""
        cell = int(CONUS.cells_at(link.lat, link.lon))
        return cell >= 0 and any(self.weather[name][cell] > 0 for name in ("rain_mm_h", RADAR_RAIN))

    def link_boost(self) -> Array:
        start, end = self._span("snmp")
        links: list[LinkState] = [
            link
            for link in link_states(self.tx, end)
            if link.time >= start and link.degradation_db is not None and not self.rains_on(link)
        ]
        if not links:
            return np.zeros(CONUS.cells, np.float32)
        self.used.append(Observed("snmp", max(link.time for link in links), len(links)))
        lat, lon, fade_db = np.array([(k.lat, k.lon, k.degradation_db) for k in links]).T
        link, cell, _ = pairs_within(lat, lon, _LINK_REACH_KM)
        counts = np.maximum(np.bincount(cell, minlength=CONUS.cells), 1)
        return link_boost(np.bincount(cell, fade_db[link], CONUS.cells) / counts).astype(np.float32)

    def _span(self, source: str) -> tuple[datetime, datetime]:
        return self.time - FRESH[source], self.time + _CLOCK_SKEW

    def _layers(self, source: str, *names: str) -> dict[str, Array]:
        newest = observations.newest_layers_time(self.tx, source, *self._span(source))
        if newest is None:
            return {}
        self.used.append(Observed(source, newest))
        return observations.read_layers(self.tx, source, newest, *names)
