"""The unit of parallel work: one model hour fetched, reduced and scored."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import BadReplyError
from microwaveprop.base.geo.grid import Grid
from microwaveprop.base.times import label
from microwaveprop.inputs.grib.air import model_air
from microwaveprop.inputs.grib.samples import Samples
from microwaveprop.inputs.grib.sampling import Sampling, grid_places
from microwaveprop.inputs.models.description import Levels, Model
from microwaveprop.inputs.sources.model_files import ModelFiles
from microwaveprop.science.atmosphere.duct_signs import SIGNS
from microwaveprop.science.atmosphere.guides import GUIDES
from microwaveprop.science.scoring.bands import BANDS
from microwaveprop.science.scoring.composite import Scorer
from microwaveprop.science.scoring.weights import Weights
from microwaveprop.science.weather.fields import FIELDS
from microwaveprop.science.weather.hours import (
    Provenance,
    ScoredHour,
    empty_profiles,
    pack_profiles,
)
from microwaveprop.science.weather.reduction import Reduction
from microwaveprop.store.packed_blocks import BlockedHour, StripPacker, as_kept, is_blocked

_LEAST_TOP_M = 1500
_STRIP_CELLS = 50_000  # a large grid is scored in strips of this size, to bound the memory


def score_model_hour(
    files: ModelFiles, grid: Grid, cycle: datetime, levels: Levels, weights: Weights, lead_h: int
) -> ScoredHour | BlockedHour:
    samples = files.read_hour(cycle, lead_h, levels, grid_places(grid))
    return score_samples(samples, grid, weights, files.model)


def score_samples(
    samples: Samples, grid: Grid, weights: Weights, model: Model | None = None
) -> ScoredHour | BlockedHour:
    """Score the samples of one hour.

    If `model` is given, it sets the hour's time step and how long the hour stays fresh.
    """
    source = Provenance(
        valid_time=samples.valid_time,
        cycle=samples.cycle,
        model=samples.model,
        grid=grid,
        levels="none",
        notes=tuple(samples.notes),
    )
    if model:
        source = replace(source, step_h=model.step_h(source.lead_h), fresh_for_h=model.fresh_for_h)
    if not samples.sampling.inside.any():
        raise _no_weather(source)
    return (_in_strips if is_blocked(grid) else _whole)(samples, source, weights)


def score_grid(
    weather: Mapping[str, Array],
    grid: Grid,
    valid_time: datetime,
    weights: Weights,
    cells: slice = slice(None),
) -> dict[str, Array]:
    lat, lon = grid.centres()
    scorer = Scorer.at(weather, valid_time, lon[cells], lat[cells])
    return {band.name: scorer.score(band, weights) for band in BANDS}


def _whole(samples: Samples, source: Provenance, weights: Weights) -> ScoredHour:
    reduction = Reduction(model_air(samples))
    weather = _weather(reduction, samples.sampling)
    if not _can_be_scored(weather):
        raise _no_weather(source)
    profiles = _profiles(reduction, samples.sampling, len(reduction.air.height_m))
    scores = score_grid(weather, source.grid, source.valid_time, weights)
    source = replace(source, levels=reduction.levels)
    top_m = np.fmax.reduce(reduction.air.height_m, axis=None)
    if np.isnan(weather["min_gradient_n_km"]).all():
        source = replace(source, levels="none")
    elif top_m < _LEAST_TOP_M:
        note = f"The levels end {top_m:,.0f} m above the ground, and a higher duct would be missed."
        source = replace(source, notes=(*source.notes, note))
    return ScoredHour(source, weights, weather, scores, profiles)


def _in_strips(samples: Samples, source: Provenance, weights: Weights) -> BlockedHour:
    grid, scored = source.grid, False
    packer = StripPacker(grid)
    for cells in packer.strips(_STRIP_CELLS):
        strip = samples.part(cells)
        reduction = Reduction(model_air(strip))
        exact = _weather(reduction, strip.sampling)
        weather = {name: as_kept(name, values) for name, values in exact.items()}
        scored |= _can_be_scored(weather)
        scores = score_grid(weather, grid, source.valid_time, weights, cells)
        profiles = _profiles(reduction, strip.sampling, reduction.most_levels)
        packer.add(weather, scores, profiles)
    if not scored:
        raise _no_weather(source)
    source = replace(source, levels=reduction.levels)
    return BlockedHour(source, weights, reduction.most_levels, packer.blocks)


def _weather(reduction: Reduction, sampling: Sampling) -> dict[str, Array]:
    at_points, spread = reduction.weather(), sampling.spread
    weather = {name: spread(at_points[name], field.continuous) for name, field in FIELDS.items()}
    return weather | {name: spread(at_points[name]) for name in (*SIGNS, *GUIDES)}


def _profiles(reduction: Reduction, sampling: Sampling, depth: int) -> Array:
    air = reduction.air
    packed = pack_profiles(air.height_m, air.refractivity_n)
    profiles = empty_profiles(len(sampling.inside), depth)
    profiles[sampling.inside, : len(air.height_m)] = packed[sampling.nearest]
    return profiles


def _can_be_scored(weather: Mapping[str, Array]) -> bool:
    return not np.isnan(weather["temperature_c"] + weather["dewpoint_c"]).all()


def _no_weather(source: Provenance) -> BadReplyError:
    return BadReplyError(
        f"The {source.model} hour for {label(source.valid_time)} has no temperature and "
        "dewpoint anywhere on the forecast grid."
    )
