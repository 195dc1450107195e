"""Links to try the path models on: measured ones, and open sea."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from microwaveprop.answers.paths import layers, losses
from microwaveprop.answers.paths.air import standard_gas_db_km
from microwaveprop.answers.paths.ducting import duct_link
from microwaveprop.answers.paths.geometry import Geometry
from microwaveprop.answers.paths.link import Link
from microwaveprop.answers.paths.medium import Columns
from microwaveprop.answers.paths.parsing import build_link
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.paths.wave import WaveModel
from microwaveprop.answers.terrain.ground import Ground, read_ground
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base.arrays import Array
from microwaveprop.inputs.settings import Settings
from microwaveprop.science.atmosphere.analysis import lapse_1km_n_km
from microwaveprop.science.atmosphere.profile import CEILING_M
from microwaveprop.science.propagation.diffraction import STANDARD_K, k_factor

Profile = tuple[Array, Array]  # heights above ground, and refractivity
STANDARD_N0 = 315.0
_LIGHT_WIND_M_S = 3.0


@dataclass(frozen=True)
class Measured:
    name: str
    link: Link
    sea_share: float
    loss_db: dict[int, float]  # not exceeded for this percentage of the time


def typed_link(ground: Ground, **options: str) -> Link:
    return build_link(Terrain(Settings()), PathRequest(**options), ground)  # type: ignore[arg-type]


def sea_link(km: float, band: str, height_a_m: float = 30, height_b_m: float = 30) -> Link:
    along_km = np.linspace(0, km, round(2 * km) + 1)
    level = np.zeros(len(along_km))
    sea = Ground(along_km, level, level, level == 0)
    return typed_link(sea, band=band, height_a=str(height_a_m), height_b=str(height_b_m))


def measured_links(data: Path) -> list[Measured]:
    found = []
    for row in csv.DictReader((data / "links/measured.csv").read_text().splitlines()):
        link = typed_link(
            read_ground(data / f"links/profiles/{row['link']}.csv.gz"),
            band=f"{float(row['frequency_ghz']) * 1000:.3f}MHz",
            height_a=row["height_a_m"],
            height_b=row["height_b_m"],
            gain_a=row["gain_a_dbi"] or "20",
            gain_b=row["gain_b_dbi"] or "20",
        )
        loss_db = {
            pct: float(row[f"loss_{pct}_db"]) for pct in (1, 10, 50) if row[f"loss_{pct}_db"]
        }
        found.append(Measured(row["link"], link, float(row["sea_share"] or 0), loss_db))
    return found


def standard_loss_db(link: Link, model: str) -> float:
    excess_db = losses.over_terrain(model, Geometry(link, STANDARD_K), STANDARD_N0, None)[0]
    beyond_db = sum(excess_db.values())
    if model == "wave":
        altitude_m = np.array([0.0, CEILING_M])
        beyond_db = wave_excess_db(link, (altitude_m, STANDARD_N0 - 0.03925 * altitude_m))
    gas_db = standard_gas_db_km(link.radio.frequency_ghz) * link.km
    return losses.free_space_db(link) + beyond_db + gas_db


def _columns(link: Link, profile: Profile) -> Columns:
    """The same air all along, over ground that is smoothed as a model's is."""
    height_m, refractivity_n = (part[profile[0] <= CEILING_M, None] for part in profile)
    km, ground_m = np.array([0, link.km]), np.full(2, link.ground.height_m.mean())
    if np.ptp(link.ground.height_m):
        stretches = max(round(link.km / 12), 2)
        km, ground_m = (
            np.array([part.mean() for part in np.array_split(values, stretches)])
            for values in (link.ground.km, link.ground.height_m)
        )
    height_m, refractivity_n = (part.repeat(len(km), 1) for part in (height_m, refractivity_n))
    return Columns(
        km, ground_m, height_m, refractivity_n, km * np.nan, np.full(len(km), _LIGHT_WIND_M_S)
    )


def _k(profile: Profile) -> float:
    lapse = float(lapse_1km_n_km(*(part[:, None] for part in profile))[0])
    return STANDARD_K if np.isnan(lapse) else k_factor(lapse)


def p452_excess_db(link: Link, profile: Profile | None = None) -> float:
    k = _k(profile) if profile else STANDARD_K
    return losses.p452_losses(link, k, STANDARD_N0).total_db - losses.free_space_db(link)


def forecast_excess_db(link: Link, profiles: Sequence[Profile]) -> Array:
    """(profile, [at the low margin, median, at the high margin]) losses beyond free space."""
    columns = [_columns(link, profile) for profile in profiles]
    solved = duct_link(link, columns, [losses.held_delta_n(_k(each)) for each in profiles])
    plain_db = [p452_excess_db(link, profile) for profile in profiles]
    return np.array(
        [db - layers.gains_db(each.power, db) for each, db in zip(solved, plain_db, strict=True)]
    )


def wave_excess_db(link: Link, profile: Profile) -> float:
    medium = _columns(link, profile).medium
    return WaveModel(link, medium, _k(profile), STANDARD_N0).averaged_excess_db
