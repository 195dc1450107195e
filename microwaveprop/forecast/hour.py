"""The unit of parallel work: one model hour fetched, reduced and scored."""

from collections.abc import Mapping
from datetime import datetime

import numpy as np

from microwaveprop.arrays import Array
from microwaveprop.errors import BadReplyError
from microwaveprop.geo.grid import Grid
from microwaveprop.grib.reduce import Reduction
from microwaveprop.grib.samples import Samples
from microwaveprop.grib.sampling import grid_places
from microwaveprop.models.description import Levels
from microwaveprop.physics.duct_signs import SIGNS
from microwaveprop.scoring.bands import BANDS
from microwaveprop.scoring.composite import Scorer
from microwaveprop.scoring.weights import Weights
from microwaveprop.sources.model_files import ModelFiles
from microwaveprop.times import label
from microwaveprop.weather.fields import FIELDS
from microwaveprop.weather.hours import Provenance, ScoredHour, empty_profiles, pack_profiles


def score_model_hour(
    files: ModelFiles, cycle: datetime, levels: Levels, weights: Weights, lead_h: int
) -> ScoredHour:
    grid = files.model.grid
    return score_samples(files.read_hour(cycle, lead_h, levels, grid_places(grid)), grid, weights)


def score_samples(samples: Samples, grid: Grid, weights: Weights) -> ScoredHour:
    reduction, sampling = Reduction(samples), samples.sampling
    at_points, air = reduction.weather(), reduction.air
    weather = {
        name: sampling.spread(at_points[name], field.continuous) for name, field in FIELDS.items()
    }
    weather |= {name: sampling.spread(at_points[name]) for name in SIGNS}
    if np.isnan(weather["temperature_c"] + weather["dewpoint_c"]).all():
        raise BadReplyError(
            f"The {samples.model} hour for {label(samples.valid_time)} has no temperature and "
            "dewpoint anywhere on the forecast grid."
        )
    profiles = empty_profiles(grid.cells, len(air.height_m))
    profiles[sampling.inside] = pack_profiles(air.height_m, air.refractivity_n)[sampling.nearest]
    source = Provenance(
        valid_time=samples.valid_time,
        cycle=samples.cycle,
        model=samples.model,
        grid=grid,
        levels=reduction.levels,
        notes=tuple(samples.notes),
    )
    scores = score_grid(weather, grid, samples.valid_time, weights)
    return ScoredHour(source, weights, weather, scores, profiles)


def score_grid(
    weather: Mapping[str, Array], grid: Grid, valid_time: datetime, weights: Weights
) -> dict[str, Array]:
    lat, lon = grid.centres()
    scorer = Scorer.at(weather, valid_time, lon, lat)
    return {band.name: scorer.score(band, weights) for band in BANDS}
