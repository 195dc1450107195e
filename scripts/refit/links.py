"""Links to try the path models on: measured ones, and open sea."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter1d

from microwaveprop.answers.paths import losses
from microwaveprop.answers.paths.air import standard_gas_db_km
from microwaveprop.answers.paths.ducting import duct_link, engine_of
from microwaveprop.answers.paths.geometry import Geometry
from microwaveprop.answers.paths.link import Link
from microwaveprop.answers.paths.parsing import build_link
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.paths.wave import WaveModel
from microwaveprop.answers.terrain.ground import Ground, read_ground
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base.arrays import Array
from microwaveprop.inputs.settings import Settings
from microwaveprop.science.atmosphere.analysis import lapse_1km_n_km
from microwaveprop.science.atmosphere.guides import describe_guides
from microwaveprop.science.atmosphere.profile import CEILING_M
from microwaveprop.science.propagation.diffraction import STANDARD_K, k_factor
from microwaveprop.science.propagation.engine import STANDARD_N0, Air
from microwaveprop.science.propagation.guide_constants import Constants
from microwaveprop.science.propagation.medium import medium_of
from microwaveprop.science.propagation.route import Land, route_between

Profile = tuple[Array, Array]  # heights above ground, and refractivity
_WIND_M_S = 5.0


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


def rolling_ground(length_km: int) -> Ground:
    """Hills of 8 m RMS that are some 10 km apart."""
    km = np.linspace(0, length_km, 5 * length_km + 1)
    hills = gaussian_filter1d(np.random.default_rng(1).normal(size=len(km)), 10)
    return Ground(km, 100 + 8 * hills / hills.std(), 0 * km, km < 0)


def standard_loss_db(link: Link, model: str) -> float:
    if model == "forecast":
        beyond_db = duct_link(link, [{}])[0].total_db
    elif model == "wave":
        altitude_m = np.array([0.0, CEILING_M])
        beyond_db = wave_excess_db(link, (altitude_m, STANDARD_N0 - 0.03925 * altitude_m))
    else:
        beyond_db = sum(
            losses.over_terrain(model, Geometry(link, STANDARD_K), STANDARD_N0, None)[0].values()
        )
    return lossless_db(link) + beyond_db


def lossless_db(link: Link) -> float:
    """The loss to free space and to a standard atmosphere's gas."""
    return losses.free_space_db(link) + standard_gas_db_km(link.radio.frequency_ghz) * link.km


def reduced(profiles: Sequence[Profile], on_pressure_levels: bool = False) -> dict[str, Array]:
    """What the engine needs of each profile, as if a model had given it."""
    stacked = np.full((2, max(len(height_m) for height_m, _ in profiles), len(profiles)), np.nan)
    for n, profile in enumerate(profiles):
        stacked[:, : len(profile[0]), n] = profile
    (height_m, refractivity_n), each = stacked, np.ones(len(profiles))
    return describe_guides(height_m, refractivity_n, each == 0) | {
        "lapse_1km_n_km": lapse_1km_n_km(height_m, refractivity_n),
        "sea_level_n": refractivity_n[0],
        "evaporation_duct_m": 0 * each,
        "wind_m_s": _WIND_M_S * each,
        "on_pressure_levels": on_pressure_levels * each,
    }


class Trial:
    """A link under many airs, each of them the same all along it."""

    def __init__(self, link: Link, airs: Mapping[str, Array]) -> None:
        """In single precision, as a reach map is, since a fit asks many times."""
        km, ground_m, water, clutter_m = link.land
        land = Land(km.astype("f4"), ground_m.astype("f4"), water, clutter_m.astype("f4"))
        route = route_between(land, (link.a.height_m, link.b.height_m))
        shape = (len(airs["wind_m_s"]), len(route.floor_m))
        fields = {
            name: np.broadcast_to(each.astype("f4")[:, None], shape) for name, each in airs.items()
        }
        self.link, self._engine = link, engine_of(link, route)
        self._air = Air(route, fields | {"elevation_m": np.broadcast_to(route.floor_m, shape)})

    def excess_db(self, constants: Constants, luck: float = 0) -> Array:
        self._engine.constants = constants
        return self._engine.losses(self._air, luck).total_db[:, 0]

    def gain_db(self, constants: Constants, luck: float = 0) -> Array:
        return np.asarray(self._engine.usual_db(self._air)[:, 0] - self.excess_db(constants, luck))


def wave_model(link: Link, profile: Profile) -> WaveModel:
    """The same air all along, over ground that is smoothed as a model's is."""
    height_m, refractivity_n = (part[profile[0] <= CEILING_M, None] for part in profile)
    lapse = float(lapse_1km_n_km(*(part[:, None] for part in profile))[0])
    km, ground_m = np.array([0, link.km]), np.full(2, link.ground.height_m.mean())
    if np.ptp(link.ground.height_m):
        stretches = max(round(link.km / 12), 2)
        km, ground_m = (
            np.array([part.mean() for part in np.array_split(values, stretches)])
            for values in (link.ground.km, link.ground.height_m)
        )
    medium = medium_of(
        km, ground_m, *(part.repeat(len(km), 1) for part in (height_m, refractivity_n))
    )
    return WaveModel(link, medium, STANDARD_K if np.isnan(lapse) else k_factor(lapse), STANDARD_N0)


def wave_excess_db(link: Link, profile: Profile) -> float:
    return wave_model(link, profile).averaged_excess_db


def wave_gain_db(link: Link, profile: Profile) -> float:
    usual_db = losses.p452_losses(link, STANDARD_K, STANDARD_N0).total_db - losses.free_space_db(
        link
    )
    return usual_db - wave_excess_db(link, profile)
