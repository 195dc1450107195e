"""The public Python names. They keep working from one release to the next."""

from microwaveprop.assembly import open_terrain
from microwaveprop.base.errors import InputError, MicrowavepropError, NoDataError, SourceError
from microwaveprop.base.geo.places import parse_place
from microwaveprop.forecast.conditions import conditions_at
from microwaveprop.forecast.cycle import run_cycle, run_files
from microwaveprop.forecast.nowcast import make_nowcast
from microwaveprop.forecast.profile import profile_at
from microwaveprop.forecast.verification import read_scorecard
from microwaveprop.inputs.readers.weights_file import load_weights
from microwaveprop.inputs.settings import load_settings
from microwaveprop.paths.budget import study_path
from microwaveprop.paths.coverage import compute_coverage
from microwaveprop.paths.request import CoverageRequest, PathRequest, ReachRequest, ScatterRequest
from microwaveprop.paths.scatter import find_scatter
from microwaveprop.products.export import export_grid
from microwaveprop.reach.study import compute_reach
from microwaveprop.research.backtest import backtest
from microwaveprop.research.calibration import calibrate
from microwaveprop.research.cases import load_cases
from microwaveprop.research.features import FEATURES
from microwaveprop.research.importing import import_logs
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
