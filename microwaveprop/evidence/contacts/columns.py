"""The model's whole columns at some points and one hour. This is a unit of parallel work."""

import io
from contextlib import suppress
from datetime import datetime

import numpy as np

from microwaveprop.base.arrays import Array, or_none
from microwaveprop.base.errors import BadReplyError, NotPublishedError
from microwaveprop.base.times import HOUR, iso, nearest_time
from microwaveprop.inputs.grib.air import model_air
from microwaveprop.inputs.grib.samples import Samples
from microwaveprop.inputs.grib.sampling import Places
from microwaveprop.inputs.models.description import Levels
from microwaveprop.inputs.models.hrrr import HRRR
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources import narr
from microwaveprop.inputs.sources.model_files import ModelFiles
from microwaveprop.science.atmosphere import fronts
from microwaveprop.science.atmosphere.upper_air import upper_air
from microwaveprop.science.weather.reduction import Reduction
from microwaveprop.store.contacts import Need
from microwaveprop.store.rows import Record

_OLDEST_FORECAST_H = 18
_ALL_NATIVE = range(1, 51)


def model_columns(settings: Settings, need: Need) -> list[Record]:
    """A record of `data` and `profiles` for each point.

    Both are None if the archive has nothing.
    """
    lat, lon, count = np.array(need.lats), np.array(need.lons), len(need.lats)
    places = Places(np.append(lat, fronts.LAT), np.append(lon, fronts.LON))
    if need.time <= narr.LAST:
        products = _from_narr(settings, need.time, places)
    else:
        products = _from_hrrr(ModelFiles.of(settings, HRRR), need.time, places)
    if not products:
        return [{"data": None, "profiles": None}] * count

    figures: dict[str, Array] = {}
    profiles: dict[str, Array] = {}
    for samples in products:  # native levels come last, so their figures overwrite the others
        reduction, spread = Reduction(model_air(samples)), samples.sampling.spread
        found = reduction.weather() | upper_air(reduction.whole, reduction.elevation_m)
        if reduction.levels == "native":
            found["native_surface_refractivity"] = reduction.whole.refractivity_n[0]
        else:
            found["pressure_min_gradient_n_km"] = found["min_gradient_n_km"]
        figures |= {name: spread(values) for name, values in found.items()}
        levels = np.array(
            [[spread(row)[:count] for row in part] for part in reduction.whole.arrays()]
        )
        profiles[reduction.levels] = levels
    theta_k = figures.pop("theta_850_k")[count:].reshape(fronts.LAT.shape)
    figures |= fronts.nearest_front(theta_k.astype(float), lat, lon)
    about = {"model": samples.model, "cycle": iso(samples.cycle), "levels": reduction.levels}

    def point(at: int) -> Record:
        data = {name: or_none(values[at], 3) for name, values in figures.items()}
        if data["temperature_c"] is None:
            return {"data": None, "profiles": None}
        return {
            "data": data | about,
            "profiles": _pack({k: v[..., at] for k, v in profiles.items()}),
        }

    return list(map(point, range(count)))


def _from_narr(settings: Settings, time: datetime, places: Places) -> list[Samples]:
    with suppress(NotPublishedError):
        return [narr.read_analysis(settings, nearest_time(time, narr.STEP), places)]
    return []


def _from_hrrr(hrrr: ModelFiles, time: datetime, places: Places) -> list[Samples]:
    """The hour's analysis, or else the freshest forecast for it."""
    kinds: tuple[Levels, ...] = ("pressure", "native")
    for lead_h in range(_OLDEST_FORECAST_H + 1):
        products = []
        for levels in kinds:
            # A file that is damaged in the archive stays so, and counts as absent.
            with suppress(NotPublishedError, BadReplyError):
                numbers = _ALL_NATIVE if levels == "native" else None
                products.append(
                    hrrr.read_product(time - lead_h * HOUR, lead_h, levels, places, numbers)
                )
        if products:
            return products
    return []


def _pack(profiles: dict[str, Array]) -> bytes:
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **profiles)
    return buffer.getvalue()


def unpack_columns(packed: bytes) -> dict[str, Array]:
    """The profiles, keyed by kind of levels.

    Each has rows of height, pressure, temperature, vapour pressure, u and v.
    """
    return dict(np.load(io.BytesIO(packed)))
