"""The default path model: 400 km at 10 GHz through 48 hours of the demo's marine duct."""

import time

import httpx

from microwaveprop.answers.paths.budget import study_path
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.assembly import open_terrain
from microwaveprop.inputs.settings import Settings
from microwaveprop.store.database import Database

from .harness import Bench, median_seconds

ENDS = {"a": "35.0,-122.4", "b": "32.2,-119.7", "height_a": "300", "height_b": "300"}


def run(bench: Bench) -> None:
    environment = bench.environment(".", demo="true")
    bench.command(environment, "run", "--hours", "0-48")
    settings = Settings(home=bench.folder).for_demo()
    with Database(settings) as database:
        terrain = open_terrain(settings)
        ours, wave = (
            study_path(database, terrain, PathRequest(**ENDS, model=model))  # type: ignore[arg-type]
            for model in ("forecast", "wave")
        )
        ducted = sum("duct" in hour.mechanism for hour in ours.result().timeline)
        ours_s, wave_s = median_seconds(ours.result, 3), median_seconds(wave.result, 1)
    bench.report(f"{ours.link.km:.0f} km, {ducted} ducted hours", ours_s, "s")
    bench.report("  by the wave model", wave_s, "s")
    bench.report("  as a share of that", ours_s / wave_s, "", most=0.2)
    with bench.serving(environment) as url:
        httpx.get(f"{url}v1/status")
        start = time.perf_counter()
        httpx.get(f"{url}v1/path", params=ENDS | {"timeline": "false"}).raise_for_status()
        bench.report("The first hour from a new server", time.perf_counter() - start, "s", most=1)
