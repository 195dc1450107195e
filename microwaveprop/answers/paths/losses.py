"""What each model adds to the loss in free space."""

import math

import numpy as np

from microwaveprop.answers.paths.ducting import Ducting
from microwaveprop.answers.paths.geometry import Geometry
from microwaveprop.answers.paths.link import Link
from microwaveprop.answers.paths.replies import Mechanism
from microwaveprop.science.atmosphere.refractivity import CURVATURE_N_KM
from microwaveprop.science.propagation import diffraction, p452
from microwaveprop.science.scoring.tiers import TIERS, tier_of

LABELS = {
    "free_space": "Free space",
    "diffraction_and_scatter": "Diffraction and scatter",
    "layers": "Ducts and layers",
    "wave": "Terrain, ducts and scatter",
    "diffraction": "Diffraction",
    "terrain_correction": "Further edges and roughness",
    "duct_enhancement": "Duct enhancement",
    "gas": "Oxygen and water vapour",
    "rain": "Rain",
    "fog": "Fog",
    "total": "Path loss",
}
_ENHANCEMENT_DB = dict(zip(TIERS, (0, 2, 6, 10, 14), strict=True))  # fitted by W5ISP
_MOST_CORRECTION_DB = 28


def delta_n(k: float) -> float:
    """The fall of N in the first kilometre that this k stands for."""
    return CURVATURE_N_KM * (1 - 1 / k)


def held_delta_n(k: float) -> float:
    return float(np.clip(delta_n(k), *p452.DELTA_N_RANGE))


def free_space_db(link: Link) -> float:
    slant_km = math.hypot(link.km, (link.tops_m[0] - link.tops_m[-1]) / 1000)
    return diffraction.free_space_db(link.radio.frequency_ghz, slant_km)


def p452_losses(link: Link, k: float, n0: float, percent: float = 50) -> p452.Losses:
    """Without gas, which we take from the weather along the path instead."""
    return link.p452.losses(held_delta_n(k), n0, percent)


def over_terrain(
    model: str, geometry: Geometry, n0: float, score: int | None
) -> tuple[dict[str, float], Mechanism]:
    """The losses beyond free space in air of one even gradient, and how the signal gets through."""
    mechanism = _direct(geometry)
    if model == "deygout":
        return deygout(geometry, score), mechanism
    if model == "knife-edge":
        return knife_edge(geometry), mechanism
    found = p452_losses(geometry.link, geometry.k, n0)
    if found.troposcatter_db < found.line_of_sight_db + found.diffraction_db:
        mechanism = "troposcatter"
    excess_db = max(found.total_db - free_space_db(geometry.link), 0)
    return {"diffraction_and_scatter": excess_db}, mechanism


def forecast(geometry: Geometry, ducting: Ducting) -> tuple[dict[str, float], Mechanism]:
    """The same from the path engine."""
    excess_db, gain_db = (
        {"diffraction_and_scatter": ducting.bare_db},
        ducting.bare_db - ducting.total_db,
    )
    if gain_db >= 0.005:
        excess_db["layers"] = -gain_db
    if ducting.ducted:
        return excess_db, ducting.duct
    return excess_db, "troposcatter" if ducting.by_scatter else _direct(geometry)


def _direct(geometry: Geometry) -> Mechanism:
    return "diffraction" if geometry.clearance == "BLOCKED" else "line of sight"


def p452_notes(link: Link, k: float, without_layers: bool) -> list[str]:
    notes, (least, most), (low, high) = [], p452.DELTA_N_RANGE, p452.FREQUENCIES_GHZ
    if without_layers and not least <= delta_n(k) <= most:
        notes.append(
            f"ΔN is {delta_n(k):.0f}, and is held within P.452's range of {least:g} to {most:g}."
        )
    if not low <= link.radio.frequency_ghz <= high:
        notes.append(
            f"P.452 is made for {low:g} to {high:g} GHz, and is used here past its limits."
        )
    return notes


def deygout(geometry: Geometry, score: int | None) -> dict[str, float]:
    loss_db = float(diffraction.knife_edge_db(np.array(_edges(geometry))).sum())
    helped = score is not None and geometry.clearance != "CLEAR"
    # It offsets the diffraction, and cannot make a path better than free space.
    gain_db = min(_ENHANCEMENT_DB[tier_of(score or 0)], loss_db) if helped else 0
    return {"diffraction": loss_db, "duct_enhancement": -gain_db}


def knife_edge(geometry: Geometry) -> dict[str, float]:
    """N4MXB's model: the worst edge, and a capped correction for further edges and roughness."""
    link, correction_db = geometry.link, 0.0
    if geometry.v > 0.5:
        correction_db = sum(map(diffraction.lee_knife_edge_db, _edges(geometry)[1:]))
    correction_db += diffraction.roughness_db(
        link.ground.height_m, link.km, link.radio.frequency_ghz
    )
    return {
        "diffraction": diffraction.lee_knife_edge_db(geometry.v),
        "terrain_correction": min(correction_db, _MOST_CORRECTION_DB),
    }


def _edges(geometry: Geometry) -> list[float]:
    link = geometry.link
    return diffraction.deygout_edges(
        link.ground.km, link.tops_m, geometry.radius_km, link.radio.frequency_ghz
    )
