"""What a margin means for a contact."""

import numpy as np

from microwaveprop.arrays import round_half_up
from microwaveprop.paths.link import Link
from microwaveprop.paths.replies import Availability
from microwaveprop.physics.constants import M_PER_MILE

YEAR_S = 31_557_600
VERDICTS = ((20, "Solid link"), (10, "Good link"), (0, "Marginal"), (-np.inf, "Not enough signal"))
SUCCESS_MARGINS_DB, SUCCESS_PCT = (0, 10, 30), (0, 20, 100)


def verdict(margin_db: float, v: float) -> str:
    if v > 3 and margin_db < 20:
        return "Terrain blocks this path"
    return next(words for least_db, words in VERDICTS if margin_db >= least_db)


def success_pct(margin_db: float, score: int | None) -> int:
    """W5ISP's rule of thumb, not a measured probability. Without weather the score counts as 50."""
    conditions = 0.7 + 0.006 * (50 if score is None else score)
    return min(
        int(round_half_up(np.interp(margin_db, SUCCESS_MARGINS_DB, SUCCESS_PCT) * conditions)), 99
    )


def availability(link: Link, margin_db: float, roughness: float, climate: float) -> Availability:
    """Barnett's (1972) outage by multipath, with the length in miles."""
    miles = link.km * 1000 / M_PER_MILE
    fading = roughness * climate * 1e-5 * link.radio.frequency_ghz / 4 * miles**3
    outage = min(fading * 10 ** (-margin_db / 10), 1) if margin_db > 0 else 1
    return Availability(
        percent=100 * (1 - outage),
        downtime_s_per_year=round(outage * YEAR_S, 3),
        roughness=roughness,
        climate=climate,
    )
