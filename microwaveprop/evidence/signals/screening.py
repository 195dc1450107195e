"""Rules of thumb that reject reports which are false, or not tropospheric."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache

from microwaveprop.base import clock
from microwaveprop.base.geo.locator import is_locator, locator_centre
from microwaveprop.base.geo.sphere import distance_km
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.evidence.signals.reports import Report
from microwaveprop.science.scoring.bands import band_at
from microwaveprop.store.rows import Record

LOWEST_GHZ = 0.144
_METEOR_MODES = ("MSK", "FSK441", "JTMS", "ISCAT", "JT6M")
# These are also used on terrestrial paths, where signals are stronger.
_MOON_MODES = ("JT65", "Q65", "JT4", "QRA64")
_MOON_DB = -20
_SATELLITES_MHZ = ((145.8, 146), (435, 438), (2400, 2410), (10489.5, 10500))
_FAR_KM, _ES_KM, _IMPOSSIBLE_KM = 1000, 1200, 2500
_ES_MONTHS_NORTH, _ES_MONTHS_SOUTH = (5, 6, 7, 8), (11, 12, 1, 2)
_BURST_STATIONS, _BURST = 4, timedelta(seconds=5)
_AIRCRAFT_KM, _AIRCRAFT_TIMES, _AIRCRAFT = 300, 3, 2 * MINUTE
_LONGEST_CALL, _STRONGEST_DB = 32, 100


@lru_cache(20_000)
def path_km(tx_grid: str, rx_grid: str) -> float:
    return round(float(distance_km(*locator_centre(tx_grid), *locator_centre(rx_grid))), 1)


def fault_of(report: Report) -> str | None:
    """Why a report is rejected, judging by that report alone, or None if it passes."""
    if report.band is None or report.band.frequency_ghz < LOWEST_GHZ:
        return "not a band from 144 MHz up"
    if report.frequency_hz and band_at(report.frequency_hz / 1e9) != report.band:
        return "wrong band"
    if not all(map(_is_call, (report.tx, report.rx))) or report.tx == report.rx:
        return "wrong call sign"
    if not all(len(grid) >= 4 and is_locator(grid) for grid in (report.tx_grid, report.rx_grid)):
        return "wrong locator"
    if report.time.year < 2000 or report.time > clock.now() + HOUR:
        return "impossible time"
    if abs(report.snr_db) > _STRONGEST_DB:
        return "impossible SNR"
    km, mhz = path_km(report.tx_grid, report.rx_grid), (report.frequency_hz or 0) / 1e6
    if report.mode.startswith(_METEOR_MODES):
        return "meteors"
    if report.mode.startswith(_MOON_MODES) and (km > _FAR_KM or report.snr_db < _MOON_DB):
        return "moon"
    if any(low <= mhz <= high for low, high in _SATELLITES_MHZ):
        return "satellite"
    if report.tx.startswith(("0", "1", "Q")):  # telemetry uses these, as no country does
        return "balloon"
    return "impossible distance" if km > _IMPOSSIBLE_KM else None


def _is_call(text: str) -> bool:
    readable = text.isprintable() and any(map(str.isalnum, text))
    return readable and len(text) <= _LONGEST_CALL


def judge_hour(pairs: list[Record]) -> Iterator[tuple[Record, str | None]]:
    """Yield each pair of one hour, with the reason to reject it or None.

    These rules need all the hour's reports, unlike those of `fault_of`.
    """
    by_receiver = defaultdict(list)
    for pair in pairs:
        by_receiver[pair["band"], pair["rx"]].append(pair)
    for heard in by_receiver.values():
        burst = _is_burst(heard)
        for pair in heard:
            yield pair, "burst" if burst else _other_mode(pair)


def _is_burst(heard: list[Record]) -> bool:
    """Whether a receiver heard only several far stations, all at once.

    That suggests that the receiver is not where it says it is.
    """
    span: timedelta = max(p["last"] for p in heard) - min(p["first"] for p in heard)
    far = all(pair["distance_km"] > _FAR_KM for pair in heard)
    return far and len(heard) >= _BURST_STATIONS and span <= _BURST


def _other_mode(pair: Record) -> str | None:
    km = pair["distance_km"]
    if pair["band"] == "144M" and km >= _ES_KM and _is_es_season(pair["first"], pair["rx_grid"]):
        return "sporadic E"
    brief = pair["times"] >= _AIRCRAFT_TIMES and pair["last"] - pair["first"] <= _AIRCRAFT
    return "aircraft" if brief and km >= _AIRCRAFT_KM else None


def _is_es_season(time: datetime, grid: str) -> bool:
    lat, _ = locator_centre(grid)
    return time.month in (_ES_MONTHS_NORTH if lat >= 0 else _ES_MONTHS_SOUTH)
