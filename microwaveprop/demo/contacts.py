"""A made-up corpus with a planted effect, to try the research tools on.

Contacts happen on days with a steep gradient and, by the contest's schedule alone, in the
afternoon. Their distance follows the factors with the weights in PLANTED. All else is noise.
"""

from datetime import UTC, datetime

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.locator import locator_centre, to_locator
from microwaveprop.base.times import HOUR
from microwaveprop.evidence.contacts.importing import baseline_times
from microwaveprop.science.scoring.bands import BY_NAME
from microwaveprop.science.scoring.composite import Scorer
from microwaveprop.science.weather.hours import DEMO_MODEL
from microwaveprop.store import contacts
from microwaveprop.store.database import Database, Turn, take_turn
from microwaveprop.store.rows import Record

PLANTED = {"refractivity": 0.5, "pwat": 0.3, "sky": 0.2}
_SITES = ("EM12ov", "EM25hr", "EN34lx", "FN12gm", "FM19av", "DM79mr", "CM97bm", "EL29gp")
_TYPICAL_KM = {"10G": 220, "24G": 100, "1296M": 320}
_FIRST = datetime(2021, 1, 1, tzinfo=UTC)
# Mean and spread.
_NOISE = {
    **{
        "temperature_c": (22, 5),
        "sea_level_pressure_hpa": (1014, 6),
        "surface_pressure_hpa": (985, 8),
    },
    **{
        "pressure_change_3h_hpa": (0, 1.2),
        "wind_kt": (12, 4),
        "pwat_mm": (28, 9),
        "shear_m_s": (6, 2),
    },
    **{"boundary_layer_m": (900, 200), "surface_refractivity": (335, 15), "theta_e_jump_k": (3, 3)},
    **{"native_surface_refractivity": (333, 15), "bulk_richardson": (8, 2), "front_km": (600, 150)},
    **{"front_bearing_deg": (60, 15), "depression_500_k": (18, 5), "wind_300_m_s": (28, 7)},
    **{
        "theta_gradient_k_km": (3.5, 0.8),
        "tropopause_m": (12_500, 1200),
        "height_500_m": (5820, 50),
    },
}


def seed_corpus(database: Database, count: int = 3000) -> bool:
    """Store the corpus, unless there are contacts already."""
    with database.writing() as tx:
        take_turn(tx, Turn.IMPORT)
        if contacts.count(tx):
            return False
        rows, points = _corpus(count)
        contacts.insert(tx, rows)
        contacts.save_points(tx, points)
    return True


def _weather(dice: np.random.Generator, count: int, steeper: float) -> dict[str, Array]:
    weather = {name: dice.normal(*shape, count) for name, shape in _NOISE.items()}
    gradient = -40 - steeper * dice.gamma(2, 25, count)
    ducted = np.where(gradient < -170, 1, np.nan)
    return weather | {
        "dewpoint_c": weather["temperature_c"] - dice.gamma(3, 2.2, count),
        "cloud_pct": 100 * dice.beta(0.6, 0.8, count),
        "rain_mm_h": dice.exponential(4, count) * (dice.random(count) < 0.08),
        "min_gradient_n_km": gradient,
        "pressure_min_gradient_n_km": 0.7 * gradient - 12,
        "duct_count": np.nan_to_num(ducted),
        "max_duct_thickness_m": dice.uniform(40, 300, count) * ducted,
        "best_duct_freq_ghz": dice.uniform(0.1, 2, count) * ducted,
    }


def _corpus(count: int) -> tuple[list[Record], list[Record]]:
    dice = np.random.default_rng(1)
    days = dice.choice(4 * 365, min(count // 12, 4 * 365), replace=False)
    # One contact at most for each site and hour, so that each has weather of its own.
    slots, site = np.divmod(
        dice.choice(len(days) * 8 * len(_SITES), count, replace=False), len(_SITES)
    )
    hours = days[slots // 8] * 24 + 15 + slots % 8
    times = [_FIRST + int(hour) * HOUR for hour in hours]
    sites, bands = np.array(_SITES)[site], dice.choice(list(_TYPICAL_KM), count, p=(0.6, 0.2, 0.2))
    lat, lon = np.array([locator_centre(site) for site in sites]).T
    by_role = {
        role: _weather(dice, count, 1.7 if role == "contact" else 1) for role in contacts.ROLES
    }

    scorer, km = Scorer.through(by_role["contact"], times, lon), np.zeros(count)
    for name, typical_km in _TYPICAL_KM.items():
        factors = scorer.factors(BY_NAME[name])
        merit = sum(factors[factor] * weight for factor, weight in PLANTED.items())
        km += (bands == name) * typical_km * np.exp((merit - 65) / 30 + dice.normal(0, 0.3, count))
    bearing = dice.uniform(0, 360, count)
    ends = {
        "a": (lat, lon),
        "mid": sphere.destination(lat, lon, bearing, km / 2),
        "b": sphere.destination(lat, lon, bearing, km),
    }

    rows: list[Record] = []
    points: dict[str, list[Record]] = {role: [] for role in by_role}
    for n, time in enumerate(times):
        places = {end: (float(y[n]), float(x[n])) for end, (y, x) in ends.items()}
        when = {"contact_time": time, **baseline_times(time)}
        rows.append(
            {"time": time, "band": bands[n], "mode": "CW", "distance_km": round(km[n], 1), **when}
            | {
                "my_call": "DEMO1",
                "my_grid": sites[n],
                "call": f"DEMO{n + 2}",
                "grid": to_locator(*places["b"]),
            }
            | {
                f"{end}_{axis}": v
                for end, at in places.items()
                for axis, v in zip(("lat", "lon"), at, strict=True)
            }
        )
        for role, weather in by_role.items():
            data = {name: round(float(v[n]), 2) for name, v in weather.items()}
            common = {
                "source": "model",
                "time": when[f"{role}_time"],
                "data": data | {"model": DEMO_MODEL, "levels": "native"},
            }
            points[role] += [common | {"lat": y, "lon": x} for y, x in places.values()]
    # If two points share a place and an hour, the last is kept, so the contact's come last.
    return rows, [point for role in reversed(points) for point in points[role]]
