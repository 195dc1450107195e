"""A reach map: 72 radials of 1,000 km from the Californian coast, in the demo's air."""

import math
from dataclasses import replace
from functools import partial
from unittest.mock import patch

from microwaveprop.answers.paths import wave
from microwaveprop.answers.paths.budget import study_path
from microwaveprop.answers.paths.request import ReachRequest
from microwaveprop.answers.reach.study import compute_reach
from microwaveprop.assembly import open_terrain
from microwaveprop.base.geo import sphere
from microwaveprop.base.memory import keep_freed_memory
from microwaveprop.inputs.settings import Settings
from microwaveprop.store.database import Database

from .harness import Bench, median_seconds

LAT, LON = 34.4, -120.3


def run(bench: Bench) -> None:
    environment = bench.environment(".", demo="true")
    bench.command(environment, "run", "--hours", "0-1")
    bench.command(environment, "run", "--model", "gfs")
    settings = Settings(home=bench.folder).for_demo()
    keep_freed_memory()  # as the command and the server do
    terrain = open_terrain(settings)
    with Database(settings) as database:
        for band, most_s in (("144M", 2), ("1296M", 2), ("10G", 8)):
            request = ReachRequest(f"{LAT},{LON}", band)
            seconds = median_seconds(partial(compute_reach, database, terrain, request, False), 3)
            bench.report(f"A map at {band}", seconds, "s", most=most_s)
            wave_s = []
            for bearing_deg in range(15, 360, 30):
                far = "{:.4f},{:.4f}".format(*sphere.destination(LAT, LON, bearing_deg, 999))
                path = replace(request.as_path(far), model="wave")
                study = study_path(database, terrain, path, ahead=False)
                with patch.object(wave, "MOST_WORK", math.inf):  # or it would refuse the hilly ones
                    wave_s.append(median_seconds(partial(study.evaluate, study.weather.present), 1))
            all_s = 72 * sum(wave_s) / len(wave_s)
            bench.report(f"  the wave model, from {len(wave_s)} of the radials", all_s, "s")
            bench.report("  as a share of that", seconds / all_s, "", most=0.1)
