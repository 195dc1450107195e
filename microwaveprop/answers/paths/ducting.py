"""The layers along one link: what they add to its signal, and where they lie."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from microwaveprop.answers.paths import layers
from microwaveprop.answers.paths.link import Link
from microwaveprop.answers.paths.medium import Columns
from microwaveprop.answers.paths.replies import DuctStretch, Mechanism
from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.ducts import MIN_STRENGTH
from microwaveprop.science.atmosphere.profile import find_runs
from microwaveprop.science.propagation.course import Course
from microwaveprop.science.propagation.guided import Scene
from microwaveprop.science.propagation.medium import Guides, Medium, strongest_guides
from microwaveprop.science.propagation.variants import VARIANTS, sharpened

# The power is averaged over the last stretch of the path, as it is over nearby heights.
_LAST_KM, _LAST_SHARE = 10, 0.08
_ON_THE_GROUND_M = 15


@dataclass(frozen=True)
class Ducting:
    """One hour."""

    scene: Scene
    ground_m: Array  # the model's, by column
    power: Array  # of each variant, over free space
    thin: bool

    @cached_property
    def guides(self) -> Guides:
        """As the model resolves them; a strength of zero is no duct."""
        found = strongest_guides(*self.scene.medium[1:])
        return found._replace(strength=np.where(found.strength > MIN_STRENGTH, found.strength, 0))

    def _grounded(self, guides: Guides) -> Array:
        return np.asarray(guides.bottom_m < self.ground_m + _ON_THE_GROUND_M)

    @property
    def mechanism(self) -> Mechanism:
        """What carries the layers' power. A layer that only bends helps a wave round the earth."""
        if self.thin and self.scene.evaporation_m.any():
            low = (self.guides.strength > 0) & self._grounded(self.guides)
            return "surface duct" if low.mean() >= 0.5 else "evaporation duct"
        guides = strongest_guides(*sharpened(*self.scene.medium[1:], VARIANTS[-2]))
        ducted = guides.strength > 0
        if not ducted.any():
            return "diffraction"
        grounded = self.thin or self._grounded(guides)[ducted].mean() >= 0.5
        return "surface duct" if grounded else "elevated duct"

    def stretches(self) -> list[DuctStretch]:
        km, guides = self.scene.medium.km, self.guides
        edges_km = np.concatenate([[0], (km[1:] + km[:-1]) / 2, self.scene.course.km[-1:]])
        ducted = guides.strength > 0
        ducted[1:-1] |= ducted[:-2] & ducted[2:]  # a gap of one column is no end
        found = []
        for _, first, end in zip(*find_runs(ducted[:, None]), strict=True):
            held = first + np.flatnonzero(guides.strength[first:end])
            grounded = self._grounded(guides)[held].mean() >= 0.5
            found.append(
                DuctStretch(
                    kind="surface duct" if grounded else "elevated duct",
                    from_km=round(edges_km[first]),
                    to_km=round(edges_km[end]),
                    bottom_m=round(np.median(np.fmax(guides.bottom_m, self.ground_m)[held]), -1),
                    top_m=round(np.median(guides.top_m[held]), -1),
                )
            )
        return found


def duct_link(link: Link, hours: Sequence[Columns], delta_n: Sequence[float]) -> list[Ducting]:
    (source, receiver), ground = link.launches, link.ground
    km = link.km - np.linspace(0, min(_LAST_KM, _LAST_SHARE * link.km), 5)
    course = Course(ground.km, ground.height_m + link.clutter_m, ground.water)
    line = layers.Line(course, source, np.full(len(km), receiver.altitude_m), receiver.mast_m)
    scenes = [layers.scene_of(line, *each) for each in zip(hours, delta_n, strict=True)]
    carried = layers.carry(scenes, link.radio.frequency_ghz, km)
    shielded = 10 ** (-receiver.shielding_db / 10)
    return [
        Ducting(scene, columns.ground_m, each.power.mean(axis=1) * shielded, bool(each.thin[0]))
        for scene, columns, each in zip(scenes, hours, carried, strict=True)
    ]


def wave_mechanism(medium: Medium, link: Link) -> Mechanism | None:
    """The kind of duct that the wave model has met, if any."""
    guides = strongest_guides(*medium[1:])
    ducted = guides.strength > MIN_STRENGTH
    if not ducted.any():
        return None
    ground_m = np.interp(medium.km, link.ground.km, link.ground.height_m)
    grounded = (guides.bottom_m < ground_m + _ON_THE_GROUND_M)[ducted]
    return "surface duct" if grounded.mean() >= 0.5 else "elevated duct"
