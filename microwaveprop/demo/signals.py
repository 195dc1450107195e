"""Made-up signals, with an effect planted in made-up forecasts. Nothing in them is weather.

No country's call signs begin with Q, and none is as long as these.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from microwaveprop.base import clock
from microwaveprop.base.arrays import Array
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.locator import locator_centre
from microwaveprop.base.times import HOUR, floor_time
from microwaveprop.evidence.signals import monitors
from microwaveprop.evidence.signals.keeping import LEADS_H
from microwaveprop.science.propagation.guide_constants import ENGINE_VERSION
from microwaveprop.science.weather.hours import DEMO_MODEL
from microwaveprop.store import path_forecasts, signals
from microwaveprop.store.database import Database, Turn, take_turn
from microwaveprop.store.rows import Record

_WEEKS, _STEP_H, _MONITORED_H = 12, 3, 36
_HEARD_FROM_DB = -22
_MONITOR_OFFSET_DB = 25  # a monitor's passband is narrower than that of the reports
_USUAL_MARGIN_DB = -8


class Pair(NamedTuple):
    band: str
    tx_grid: str
    rx_grid: str
    source: str = "pskreporter"
    usual_db: float = -26

    def hour(self, time: datetime, snr_db: float) -> Record:
        heard = snr_db >= _HEARD_FROM_DB
        is_monitor = self.source == monitors.SOURCE
        if is_monitor:
            snr_db += _MONITOR_OFFSET_DB
        km = sphere.distance_km(*locator_centre(self.tx_grid), *locator_centre(self.rx_grid))
        return self.key(time) | {
            "tx": _call(self.tx_grid),
            "rx": _call(self.rx_grid),
            "source": self.source,
            "distance_km": round(float(km), 1),
            "heard": heard,
            "inferred": not heard and not is_monitor,
            "snr_db": round(snr_db) if heard else None,
            "reports": 3 if heard else 0,
        }

    def key(self, time: datetime) -> Record:
        return {"time": time, "band": self.band, "tx_grid": self.tx_grid, "rx_grid": self.rx_grid}


_MONITORED = Pair("1296M", "EM11kn", "EM00wk", monitors.SOURCE)
_REGULARS = (
    Pair("144M", "EM12ov", "EM10dh", usual_db=-24),
    Pair("144M", "EM25hr", "EM13qc"),
    Pair("432M", "EM32ab", "EM20fd", usual_db=-28),
    _MONITORED,
)
_ACROSS_THE_GULF = [
    Pair(band, *ends)
    for band in ("144M", "1296M", "10G")
    for ends in (
        ("EL29gp", "EL49xw"),
        ("EL29of", "EM50kj"),
        ("EL28ax", "EL49pf"),
        ("EL16ja", "EL29pl"),
    )
]


def seed_signals(database: Database) -> None:
    """Store the history once, and renew the opening and the monitor's levels every hour."""
    now = floor_time(clock.now())
    with database.writing() as tx:
        take_turn(tx, Turn.IMPORT)
        if signals.pair_hours(tx, now, call=_call(_ACROSS_THE_GULF[0].tx_grid)):
            return
        _feed_monitor(database, now)
        if path_forecasts.is_empty(tx):
            hours, forecasts = planted(_REGULARS, now - (_MONITORED_H + 1) * HOUR, _WEEKS)
            signals.save_pair_hours(tx, hours)
            path_forecasts.keep(tx, forecasts)
        opening = enumerate(_ACROSS_THE_GULF)
        signals.save_pair_hours(tx, [pair.hour(now, 4 - n) for n, pair in opening])


def _call(grid: str) -> str:
    return f"QDEMO{grid.upper()}"


def _feed_monitor(database: Database, now: datetime) -> None:
    """Store a monitor's measurements, of a beacon that comes up at night and fades by afternoon."""
    band, tx_grid, rx_grid = _MONITORED[:3]
    beacon = _call(tx_grid)
    found = [each for each in monitors.list_monitors(database) if each.beacon.name == beacon]
    if found:
        monitor_id = found[0].id
    else:
        ends = (beacon, tx_grid, _call(rx_grid), rx_grid)
        monitor_id = monitors.add_monitor(database, *ends, band).id
    measurements = []
    for time in (now - n * HOUR / 2 for n in range(2 * _MONITORED_H)):
        dice = np.random.default_rng(int(time.timestamp()))
        snr_db = round(7 + 8 * np.cos((time.hour - 11) * np.pi / 12) + dice.normal(0, 2), 1)
        measurements.append(
            monitors.Measurement(
                measured_at=time,
                gain_db=None,
                snr_avg_db=snr_db,
                signal_active_fraction=float(snr_db >= _HEARD_FROM_DB + _MONITOR_OFFSET_DB),
            )
        )
    monitors.store_measurements(database, monitor_id, measurements)


def planted(
    pairs: Sequence[Pair], end: datetime, weeks: int, seed: int = 1
) -> tuple[list[Record], list[Record]]:
    """Made-up pair-hours, and forecasts of them that get worse as the lead grows."""
    dice, count = np.random.default_rng(seed), weeks * 7 * 24 // _STEP_H
    times = [end - n * _STEP_H * HOUR for n in range(count)]

    def spells() -> Array:
        """Noise with a standard deviation of one, in spells of about a day."""
        return np.convolve(dice.normal(size=count + 7), np.full(8, 8**-0.5), "valid")

    hours, forecasts = list[Record](), list[Record]()
    for pair in pairs:
        lift = spells()
        levels_db = pair.usual_db + 8 * np.maximum(lift, 0) + dice.normal(0, 4, count)
        hours += map(pair.hour, times, levels_db.tolist())
        for lead_h in LEADS_H:
            known = 0.9 * np.exp(-lead_h / 100)
            foreseen = known * lift + np.sqrt(1 - known**2) * spells()
            gains_db = 8 * np.maximum(foreseen, 0)
            chances = 100 / (1 + np.exp(1.5 - foreseen - dice.normal(0, 0.5, count)))
            scores = np.clip(55 + 6 * foreseen + dice.normal(0, 10, count), 0, 100)
            for n, time in enumerate(times):
                issued = time - lead_h * HOUR
                forecasts.append(
                    pair.key(time)
                    | {"lead_h": lead_h, "issued": issued, "cycle": issued, "model": DEMO_MODEL}
                    | {"margin_db": _USUAL_MARGIN_DB + float(gains_db[n])}
                    | {"usual_margin_db": _USUAL_MARGIN_DB, "engine": ENGINE_VERSION}
                    | {"duct_chance": round(chances[n]), "score": round(scores[n])}
                )
    return hours, forecasts
