"""Each hour of a station's bands in a few figures, which are remembered until the hour is replaced."""

import statistics
import zlib
from collections.abc import Hashable, Sequence
from functools import partial
from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import TTLCache

from microwaveprop.answers.radials import rule
from microwaveprop.answers.radials.fan import BEARINGS_DEG
from microwaveprop.answers.radials.margins import Margins
from microwaveprop.answers.radials.survey import Survey
from microwaveprop.base.arrays import Array
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.timeline import version_of

# An entry is one band's week, of 15 to 40 kB. They expire so that imported terrain takes effect.
_KEPT_BANDS, _KEPT_S = 1600, 3 * 3600


class Opened(NamedTuple):
    direction: str
    spare_db: float  # of the median open end on the best bearing
    pull: complex  # the open area, by bearing, as a vector
    area: float
    ends: bytes  # a bit for each (radial, end)


class HourFigures(NamedTuple):
    reach_km: float
    usual_km: float  # on the same bearing
    bearing_deg: float
    median_usual_km: float
    furthest_km: float  # on any bearing, open or not
    furthest_deg: float
    opened: Opened | None


class Ground(NamedTuple):
    """What the week needs of the fan."""

    km: Array
    land: bytes  # a bit for each (radial, end)
    notes: list[str]


class _Kept(NamedTuple):
    ground: Ground
    by_version: dict[str, HourFigures | None]


_kept: TTLCache[Hashable, _Kept] = TTLCache(_KEPT_BANDS, _KEPT_S)
_lock = Lock()


def figures_of(km: Array, margins: Margins) -> HourFigures | None:
    """None if the hour has no weather here."""
    if np.isnan(margins.margin_db[:, 0]).all():
        return None
    reach_km, usual_km = (rule.furthest_km(km, each) for each in margins)
    gained, opened, best = rule.opened(km, margins), None, int(reach_km.argmax())
    if gained.any():
        arc, area = rule.find_arcs(km, margins, gained)[0], gained @ km
        best = arc.best
        opened = Opened(
            rule.direction_of(BEARINGS_DEG, arc),
            statistics.median(rule.spare_db(margins.at(best))[gained[best]].tolist()),
            complex(area @ np.exp(1j * np.radians(BEARINGS_DEG))),
            float(area.sum()),
            _packed(gained),
        )
    figures = (
        reach_km[best],
        usual_km[best],
        BEARINGS_DEG[best],
        statistics.median(usual_km.tolist()),
        reach_km.max(),
        BEARINGS_DEG[reach_km.argmax()],
    )
    return HourFigures._make([*map(float, figures), opened])


def _packed(marked: Array) -> bytes:
    return zlib.compress(np.packbits(marked).tobytes(), 1)


def unpacked(ground: Ground, bits: bytes) -> Array:
    count = len(BEARINGS_DEG) * len(ground.km)
    return (
        np.unpackbits(np.frombuffer(zlib.decompress(bits), np.uint8), count=count).reshape(
            -1, len(ground.km)
        )
        > 0
    )


def hour_figures(
    found: Survey, hours: Sequence[StoredHour]
) -> tuple[Ground, list[list[HourFigures | None]]]:
    """By band and then by hour. Only the hours that are new since the last time are worked out."""
    station = (found.database.url, found.terrain.settings.home, found.place.lat, found.place.lon)
    keys = [
        (*station, found.typed.mast, found.far_mast_m, found.radius_km, rig)
        for rig in found.typed.rigs
    ]
    versions = [version_of(found.timeline.stack(hour)) for hour in hours]
    with _lock:
        kept = [_kept.get(key) for key in keys]
    known = [dict(each.by_version) if each else {} for each in kept]
    new = [n for n, version in enumerate(versions) if any(version not in each for each in known)]
    if kept[0] and not new:
        return kept[0].ground, [[each[version] for version in versions] for each in known]

    fan = found.fan
    ground = Ground(fan.distances_km, _packed(fan.land), fan.notes)
    by_hour = found.each_hour([hours[n] for n in new], partial(figures_of, ground.km))
    for n, by_band in zip(new, by_hour, strict=True):
        for each, figures in zip(known, by_band, strict=True):
            each[versions[n]] = figures
    # Only replaced hours are dropped, since a question about a later time has fewer than these.
    stored = {hour.version for hour in (found.timeline.present, *found.timeline.stored)}
    with _lock:
        for key, each in zip(keys, known, strict=True):
            current = {v: figures for v, figures in each.items() if stored.issuperset(v.split("."))}
            _kept[key] = _Kept(ground, current)
    return ground, [[each[version] for version in versions] for each in known]
