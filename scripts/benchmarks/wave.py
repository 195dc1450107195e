"""One hour of the wave model: 200 km at 10 GHz through the demo's marine duct."""

from functools import partial

from microwaveprop.answers.paths.budget import study_path
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.assembly import open_terrain
from microwaveprop.inputs.settings import Settings
from microwaveprop.store.database import Database

from .harness import Bench, median_seconds


def run(bench: Bench) -> None:
    bench.command(bench.environment("."), "run", "--demo", "--hours", "0-2")
    settings = Settings(home=bench.folder).for_demo()
    hills = settings.model_copy(update={"terrain_url": str(bench.data / "data/terrain")})
    with Database(settings) as database:
        for name, terrain, ends in (
            ("at sea", open_terrain(settings), ("34.0,-121.0", "32.75,-119.45")),
            ("between real hills", Terrain(hills), ("37.1107,-121.8444", "38.8083,-122.5902")),
            ("into a real valley", Terrain(hills), ("37.3417,-121.6429", "38.97,-122.62")),
        ):
            study = study_path(database, terrain, PathRequest(*ends, model="wave"))
            seconds = median_seconds(partial(study.evaluate, study.weather.present))
            bench.report(f"An hour of {study.link.km:.0f} km {name}", seconds, "s", most=1)
