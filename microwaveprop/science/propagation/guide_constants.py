"""The path engine's constants. docs/forecast-model.md has the equations that they belong to."""

from typing import NamedTuple

# Raise it when the margins change. The record judges only those that this version issued.
ENGINE_VERSION = 2


class Constants(NamedTuple):
    # Fitted by scripts/refit_paths: to the wave model for how the gain ranks, and to the measured
    # links for how large it is.
    ground_even_n_km: float = 103.0  # this much extra bending gives a guide on the ground even odds
    ripple_db_km: float = 0.033  # lost in any guide, since none is even
    coupling_db: float = 0.3  # at each end, at best
    inland_db: float = 8.6  # more, for an end with land before it
    above_db: float = 4.0  # more, at 1 GHz, for each e-fold of the gap over a guide
    below_db: float = 9.5  # or under it
    rough_db_km: float = 1.7  # for roughness as tall as the guide
    land_m: float = 2.7  # the roughness of trees and buildings
    shielding: float = 0.72  # how much of P.452's site shielding counts

    # Assumed. Links under one even air cannot show most of them.
    ground_power: float = 4.0  # the odds of a guide on the ground are this power of its bending
    leak_db_km: float = 0.25  # at 1 GHz, where a guide does not hold
    blocking_db_km: float = 10.0  # for hills as tall as the guide
    step_db: float = 2.0  # when a guide aloft rises or sinks by its own depth
    skip_km: float = 15.0  # beyond this, power spreads in one dimension only
    scatter_db: float = 8.0  # what sure layers aloft add to troposcatter
    doubt: float = 2.0  # the range of a margin is this far each way in log odds,
    ripple_doubt: float = 0.65  # and this share each way in the ripple

    # Fitted to the wave model alone. The odds that an evaporation duct holds a band are a power of
    # its height, and are even at this many of the band's natural heights.
    evaporation_heights: float = 1.2
    evaporation_power: float = 3.7


CONSTANTS = Constants()
