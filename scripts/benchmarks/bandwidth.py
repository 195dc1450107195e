"""A day's download: the real schedule on a simulated clock, multiplied by measured sizes."""

from pathlib import Path
from typing import NamedTuple

import httpx

from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.ingest.observations import soundings
from microwaveprop.inputs.grib.index import parse_index
from microwaveprop.inputs.models import MODELS
from microwaveprop.inputs.models.description import Bandwidth, Model
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources import rtma
from microwaveprop.service.traffic import daily_mb
from workers.observations import EVERY

from .cycle import CYCLE, RUN
from .days import Days
from .harness import Bench

_DAY = 24 * HOUR
_MOST_GB: dict[Bandwidth, float] = {"normal": 22, "light": 7}
_MOST_MB = {"hrrr": 132, "gfs": 36}
_REFUSAL_MB = 0.001  # a request and its 404, generously


class Sizes(NamedTuple):
    first_mb: float  # a day's first hour also fetches the fields that later ones reuse
    hour_mb: float
    index_mb: float


def run(bench: Bench) -> None:
    for bandwidth, most_gb in _MOST_GB.items():
        settings = Settings(_env_file=None, bandwidth=bandwidth)
        day_mb = observations_mb(bench.data / "data", settings)
        for name, model in MODELS.items():
            sizes = measure(bench, model, bandwidth)
            what = f"{bandwidth}: one {model.name} hour by `run`"
            bench.report(what, sizes.hour_mb, "MB", most=_MOST_MB[name])
            bench.report("  the first of a day", sizes.first_mb, "MB", most=_MOST_MB[name])
            day_mb[name] = model_mb(settings, model, sizes)
        for name, mb in day_mb.items():
            bench.report(f"{bandwidth}: {name}, a day", mb, "MB")
        total_mb = sum(day_mb.values())
        bench.report(f"{bandwidth}: all sources, a day", total_mb / 1000, "GB", most=most_gb)
        announced = sum(daily_mb(settings).values()) / total_mb
        bench.report("  what `up` announces, over that", announced, "", most=1.05, least=0.95)


def measure(bench: Bench, model: Model, bandwidth: Bandwidth) -> Sizes:
    """Measure the downloads of one hour, as the mirror counts them."""
    with bench.mirror(model=model.source) as url:
        stats, source = url.rsplit("/", 1)[0] + "/stats", {f"{model.source}_url": url}
        environment = bench.environment(bandwidth, bandwidth=bandwidth, **source)

        def fetched_mb(lead_h: int) -> float:
            httpx.get(f"{stats}?reset")
            bench.command(environment, *RUN, str(lead_h), "--model", model.source)
            return float(httpx.get(stats).json()["bytes"]) / 1e6

        index = httpx.get(f"{url}/{model.file_key(CYCLE, 6, next(iter(model.levels)))}.idx")
        return Sizes(fetched_mb(6), fetched_mb(9), len(index.content) / 1e6)


def model_mb(settings: Settings, model: Model, sizes: Sizes) -> float:
    days = Days(settings, model, CYCLE)
    days.skip(72)
    days.step = MINUTE / 2  # as the job polls
    list(days.run(24))
    hours_mb = sizes.first_mb + (len(days.fetched) - 1) * sizes.hour_mb
    return hours_mb + days.indexes * sizes.index_mb + days.refusals * _REFUSAL_MB


def observations_mb(data: Path, settings: Settings) -> dict[str, float]:
    """Each job's downloads in a day, times the size of a recorded reply."""

    def size_mb(pattern: str) -> float:
        return next(data.glob(pattern)).stat().st_size / 1e6

    listing = next(data.glob("hrrr/idx/rtma2p5_ru*.idx"))
    index = parse_index(listing.read_bytes(), listing.name)
    lengths = {field: span.end - span.start for field, span in index.items() if span.end}
    longest = max(lengths.values())  # for the last message, whose end no index gives
    analysis_mb = sum(lengths.get(field, longest) for field in rtma.wanted_fields(index)) / 1e6
    arriving = soundings._LATECOMERS_UNTIL - soundings._LOADED_AFTER
    sounding_polls = _DAY / soundings.STEP * (arriving // EVERY["raob"] + 1)
    day_mb = {
        "rtma": _DAY / settings.rtma_every * analysis_mb,
        "nexrad": _DAY / EVERY["nexrad"] * size_mb("radar/*.png"),
        "asos": _DAY / EVERY["asos"] * size_mb("surface/awc_metars*.gz"),
        "raob": sounding_polls * size_mb("soundings/*all_stations*.json"),
        "solar": _DAY / EVERY["solar"] * size_mb("solar/*nowcast*"),
    }
    return {name: mb for name, mb in day_mb.items() if settings.uses(name)}
