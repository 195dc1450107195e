"""The public Python names. They keep working from one release to the next."""

from microwaveprop.answers.conditions.place import conditions_at
from microwaveprop.answers.conditions.profile import profile_at
from microwaveprop.answers.openings.week import find_openings
from microwaveprop.answers.paths.budget import study_path
from microwaveprop.answers.paths.coverage import compute_coverage
from microwaveprop.answers.paths.request import (
    CoverageRequest,
    OpeningsRequest,
    PathRequest,
    ReachRequest,
    ScatterRequest,
)
from microwaveprop.answers.paths.scatter import find_scatter
from microwaveprop.answers.reach.study import compute_reach
from microwaveprop.assembly import open_terrain
from microwaveprop.base.errors import InputError, MicrowavepropError, NoDataError, SourceError
from microwaveprop.base.geo.places import parse_place
from microwaveprop.evidence.contacts.backtest import backtest
from microwaveprop.evidence.contacts.calibration import calibrate
from microwaveprop.evidence.contacts.cases import load_cases
from microwaveprop.evidence.contacts.features import FEATURES
from microwaveprop.evidence.contacts.importing import import_logs
from microwaveprop.evidence.soundings.scorecard import read_scorecard
from microwaveprop.ingest.cycle import run_cycle, run_files
from microwaveprop.ingest.nowcast import make_nowcast
from microwaveprop.inputs.readers.weights_file import load_weights
from microwaveprop.inputs.settings import load_settings
from microwaveprop.present.exports.grid_files import export_grid
from microwaveprop.science.atmosphere.duct_signs import duct_signs
from microwaveprop.science.atmosphere.evaporation import evaporation_duct_m
from microwaveprop.science.scoring.bands import BANDS, parse_band
from microwaveprop.science.scoring.composite import Regime, Scorer
from microwaveprop.science.scoring.duct_chance import duct_chance_pct
from microwaveprop.science.scoring.modes import Mode
from microwaveprop.store.database import Database

__all__ = [
    "BANDS",
    "FEATURES",
    "CoverageRequest",
    "Database",
    "InputError",
    "MicrowavepropError",
    "Mode",
    "NoDataError",
    "OpeningsRequest",
    "PathRequest",
    "ReachRequest",
    "Regime",
    "ScatterRequest",
    "Scorer",
    "SourceError",
    "backtest",
    "calibrate",
    "compute_coverage",
    "compute_reach",
    "conditions_at",
    "duct_chance_pct",
    "duct_signs",
    "evaporation_duct_m",
    "export_grid",
    "find_openings",
    "find_scatter",
    "import_logs",
    "load_cases",
    "load_settings",
    "load_weights",
    "make_nowcast",
    "open_terrain",
    "parse_band",
    "parse_place",
    "profile_at",
    "read_scorecard",
    "run_cycle",
    "run_files",
    "study_path",
]
