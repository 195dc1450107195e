"""The power that layers of air carry, by a coarse parabolic equation (Levy 2000, chapters 3 and 7).

Only rays within 0.8° of level can be trapped, so the mesh is small, and many airs go through one
batched sine transform. The field follows the smooth floor by a shift map, and hills cut it off.
A duct that holds many modes gives the same averaged power at any higher frequency, so where the
mesh cannot resolve the band it is solved at the highest frequency that it can.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.ndimage import convolve1d
from scipy.special import i0e

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import EARTH_RADIUS_KM, wavelength_m
from microwaveprop.science.atmosphere.refractivity import STANDARD_M_PER_M
from microwaveprop.science.propagation import variants
from microwaveprop.science.propagation.course import Course, Footing, Launch
from microwaveprop.science.propagation.medium import Medium
from microwaveprop.science.propagation.variants import VARIANTS

SHALLOW_M = 100  # the height that the fine mesh sees
_KEPT_SPECTRUM = 0.7  # the rest is tapered away
_ABSORBED_NEPERS = 12  # up and down again
_FADED_NEPERS_KM = 0.7  # at the steepest angle
_AIR_RENEWED_KM = 8
_EVAPORATION_TOP_M = 50
_GRAZING_RAD = 0.0035  # of a typical trapped ray
_LAND_ROUGHNESS_M = 0.5
_NEARBY = np.linspace(-1, 1, 9)
_NEARBY_SHARE, _NEARBY_MOST_M = 0.4, 30
_ROUNDING = np.array([1, 4, 6, 4, 1]) / 16


class Mesh(NamedTuple):
    points: int
    step_km: float
    angle_rad: float
    shallow: bool = False
    rounded: bool = False  # or the corners of a profile would reflect, as they do only at VHF


class Layers(NamedTuple):
    """Those that bend more than ordinary air, with an entry for each in each column."""

    base_m: Array  # over the ground
    km: Array
    top_m: Array  # over sea level


@dataclass(frozen=True, eq=False)
class Scene:
    """One hour along one line. `evaporation_m` and `wind_m_s` go with the medium's columns."""

    course: Course
    medium: Medium
    evaporation_m: Array
    wind_m_s: Array
    plain_m_per_m: float  # the even gradient whose field is counted elsewhere
    layers: Layers
    source: Launch
    receivers_m: Array  # an altitude for each distance that is asked for
    receiver_mast_m: float


def deep_mesh(frequency_ghz: float) -> Mesh:
    """For the layers that the model resolves."""
    spread_rad = (wavelength_m(frequency_ghz) / math.pi / EARTH_RADIUS_KM / 1000) ** (1 / 3)
    angle_rad = math.radians(0.8) + spread_rad
    if frequency_ghz < 0.3:
        return Mesh(128, 2, angle_rad)
    if frequency_ghz < 2:
        return Mesh(256, 2, angle_rad, rounded=True)
    return Mesh(384, 1, angle_rad, rounded=True)


def shallow_mesh(frequency_ghz: float) -> Mesh:
    """For the evaporation duct and other thin ones, at the band's own frequency up to 24 GHz."""
    if frequency_ghz < 12:
        return Mesh(108, 0.8, 0.006, shallow=True)
    return Mesh(240, 0.5, 0.006, shallow=True)


def carried_power(scenes: Sequence[Scene], mesh: Mesh, frequency_ghz: float, km: Array) -> Array:
    """(scene, variant, distance) power over free space, beyond what plain air would carry.

    The scenes are of one length. Each one's result is the same in any company.
    """
    total_km = float(scenes[0].course.km[-1])
    steps = max(math.ceil(total_km / mesh.step_km), 8)
    read_at = np.clip(np.rint(km / total_km * steps).astype(int), 1, steps)
    strips = [_Strip(scene, mesh, frequency_ghz, steps, read_at) for scene in scenes]
    power = _march(strips, steps, read_at)
    by_variant = power[:, :-1].reshape(len(scenes), -1, len(VARIANTS), len(km)).mean(axis=1)
    return np.asarray(np.maximum(by_variant - power[:, -1:], 0))


class _Strip:
    """One scene on its mesh. Arrays by height have that axis first."""

    def __init__(
        self, scene: Scene, mesh: Mesh, frequency_ghz: float, steps: int, read_at: Array
    ) -> None:
        self.scene, self.mesh, self.frequency_ghz = scene, mesh, frequency_ghz
        # A thin duct has few modes, so that two heights of the source could both miss one.
        self.repeats = (1, 0.45) if mesh.shallow else (1,)
        self.rows = len(self.repeats) * len(VARIANTS) + 1  # the last is the air without its layers
        self.read_at = read_at
        self.km = np.linspace(0, scene.course.km[-1], steps + 1)
        self.dx_m = 1000 * float(self.km[1])
        self.footing: Footing = scene.course.footing(steps)
        self.source_m = max(scene.source.altitude_m - self.footing.floor_m[0], scene.source.mast_m)
        over_floor_m = scene.receivers_m - self.footing.floor_m[read_at]
        self.receivers_m = np.maximum(over_floor_m, scene.receiver_mast_m)
        window_rad = mesh.angle_rad / _KEPT_SPECTRUM
        self.clear_m, absorber_m = self._extent_m(window_rad)
        self.top_m = self.clear_m + absorber_m
        dz_m = self.top_m / mesh.points
        self.wavelength_m = max(wavelength_m(frequency_ghz), 2 * dz_m * window_rad)
        self.k = 2 * math.pi / self.wavelength_m
        self.z_m = (np.arange(mesh.points) + 0.5) * dz_m
        self.p = np.arange(1, mesh.points + 1) * math.pi / self.top_m  # vertical wavenumbers
        beyond = np.clip((self.p / self.k - mesh.angle_rad) / (window_rad - mesh.angle_rad), 0, 1)
        self.taper = np.cos(math.pi / 2 * beyond) ** 2
        # Gently, since a sharp edge in angle would spread the field over all heights.
        self.faded = _FADED_NEPERS_KM * self.dx_m / 1000 * beyond**3
        depth = np.maximum(self.z_m - self.clear_m, 0) / absorber_m
        self.absorbed = 2 * _ABSORBED_NEPERS * window_rad * self.dx_m / absorber_m * depth**3

    def _extent_m(self, window_rad: float) -> tuple[float, float]:
        """The height that is solved, and the thickness of the absorbing layer over it."""
        # The height over which a wave that creeps round the earth changes.
        unit_m = (wavelength_m(self.frequency_ghz) ** 2 * EARTH_RADIUS_KM * 17) ** (1 / 3)
        clear_m = float(SHALLOW_M)
        if not self.mesh.shallow:
            clear_m = self._highest_m(window_rad) + 2 * _NEARBY_MOST_M + 5 * unit_m
        return clear_m, max(clear_m / 4, 10 * unit_m, 4 * window_rad * self.dx_m)

    def _highest_m(self, window_rad: float) -> float:
        """The highest antenna, or layer that a ray meets before it has grown too steep."""
        km, tops_m = self.scene.layers[1:]
        tops_m = tops_m - np.interp(km, self.km, self.footing.floor_m)
        # Of many receivers, a few on mountains should not coarsen the mesh for all the rest.
        antenna_m = max(self.source_m, float(np.median(self.receivers_m)))
        climb_m = 0.75 * window_rad**2 / 2 / (STANDARD_M_PER_M * 1e-6)
        return float(tops_m[tops_m < antenna_m + climb_m].max(initial=antenna_m))

    def source(self) -> Array:
        """(mode, row) amplitudes of two points in quadrature, whose powers add in every mode."""
        spreads = np.append(
            np.outer(self.repeats, [each.spread for each in VARIANTS]), _NEARBY_SHARE
        )
        apart_m = spreads * min(self.scene.source.mast_m, _NEARBY_MOST_M / _NEARBY_SHARE)
        upper, lower = (np.sin(np.outer(self.p, self.source_m + m)) for m in (apart_m, -apart_m))
        inside = self.source_m < self.clear_m
        return np.asarray((upper + 1j * lower) * self.taper[:, None] * inside / math.sqrt(2))

    def advance(self) -> Array:
        return np.asarray(np.exp(-self.faded - 0.5j * self.dx_m * self.p**2 / self.k))

    def phases(self, nodes: Array) -> Array:
        """(node, height, row) radians that the air adds in one step."""
        km, floor_m = self.km[nodes], self.footing.floor_m[nodes, None]
        altitude_m, m_units = self.scene.medium.columns(km)
        rows = []
        for variant in VARIANTS:
            height_m, sharp = variants.sharpened(altitude_m - floor_m, m_units, variant)
            height_m += variants.tilt_m(km, variant)[:, None] * variants.freedom(height_m)
            rows.append(_each_at(self.z_m, height_m, sharp) + self._evaporation(nodes, variant))
        plain = (self.scene.plain_m_per_m * self.z_m).astype("f4")
        beyond = np.zeros((len(nodes), len(plain), len(VARIANTS) + 1), "f4")
        for n, row in enumerate(rows):
            beyond[..., n] = row - row[:, :1] - plain
        if self.mesh.rounded:
            beyond = convolve1d(beyond, _ROUNDING, axis=1, mode="nearest")
        return self._by_row((beyond + plain[:, None]) * np.float32(self.k * self.dx_m * 1e-6))

    def _by_row(self, by_variant: Array) -> Array:
        return by_variant.take(np.append(np.arange(self.rows - 1) % len(VARIANTS), -1), axis=-1)

    def _evaporation(self, nodes: Array, variant: variants.Variant) -> Array | float:
        """The logarithmic part of Paulus's (1985) profile, whose M is least at the duct's height."""
        if not self.mesh.shallow:
            return 0.0
        duct_m = np.interp(self.km[nodes], self.scene.medium.km, self.scene.evaporation_m)
        shape = -STANDARD_M_PER_M * np.log(np.minimum(self.z_m / _EVAPORATION_TOP_M, 1))
        return np.outer(variant.evaporation * duct_m * self.footing.water[nodes], shape)

    def sway(self, phases: Array) -> Array:
        """The radians that a metre of ripple adds."""
        slope = np.gradient(phases, self.z_m[1] - self.z_m[0], axis=1)
        plain = np.float32(self.k * self.dx_m * 1e-6 * STANDARD_M_PER_M)
        return np.asarray((plain - slope) * variants.freedom(self.z_m).astype("f4")[:, None])

    def ripples_m(self) -> Array:
        """(step, row)"""
        moved = [variants.ripple_m(self.km, variant) for variant in VARIANTS]
        return self._by_row(np.column_stack([*moved, np.zeros(len(self.km))]))

    def turns(self) -> Array:
        """By step, the radians that a bend in the floor adds for each point of the mesh."""
        bend = np.pad(np.diff(self.footing.floor_m, 2), 1) / self.dx_m
        return np.asarray(-self.k * bend * (self.z_m[1] - self.z_m[0]))

    def kept(self, nodes: Array) -> Array:
        """(node, height) share of the amplitude that outlasts a step.

        A bounce off rough ground keeps Miller and Brown's (1984) share, which a thin absorbing
        layer takes from a typical ray. The sea's roughness is Phillips's (1966).
        """
        wind_m_s = np.interp(self.km[nodes], self.scene.medium.km, self.scene.wind_m_s)
        rough_m = np.where(self.footing.water[nodes], 0.0051 * wind_m_s**2, _LAND_ROUGHNESS_M)
        k = 2 * math.pi / wavelength_m(self.frequency_ghz)
        bounce = -np.log(i0e(2 * (k * rough_m * _GRAZING_RAD) ** 2))
        layer_m = self.wavelength_m / (2 * _GRAZING_RAD)
        in_layer = (self.z_m < layer_m) * _GRAZING_RAD * self.dx_m / (2 * layer_m)
        return np.asarray(np.exp(-self.absorbed - np.outer(bounce, in_layer)))

    def receivers(self) -> Array:
        """(distance, nearby height, mode) weights that give the field over free space."""
        mast_m, height_m = self.scene.receiver_mast_m, self.receivers_m
        heights_m = height_m[:, None] + _NEARBY * min(_NEARBY_SHARE * mast_m, _NEARBY_MOST_M)
        scale = 2 / self.top_m * np.sqrt(self.wavelength_m * self.read_at * self.dx_m)
        scale = np.where(height_m > self.clear_m, 0, scale).astype("f4")
        sines = np.sin(heights_m.astype("f4")[..., None] * self.p.astype("f4"))
        return np.asarray(sines * scale[:, None, None])


def _march(strips: Sequence[_Strip], steps: int, read_at: Array) -> Array:
    """(scene, row, distance). The field is (height, scene, row), so that rows share each transform."""
    every = max(round(_AIR_RENEWED_KM * 1000 / strips[0].dx_m), 1)
    nodes, rows = np.append(np.arange(0, steps, every), steps), strips[0].rows

    def gathered(parts: list[Array], axis: int, kind: str = "f4") -> Array:
        return np.stack([part.astype(kind, copy=False) for part in parts], axis)

    own_phases = [strip.phases(nodes) for strip in strips]
    phases = gathered(own_phases, 2)
    sways = gathered([s.sway(own) for s, own in zip(strips, own_phases, strict=True)], 2)
    kept = gathered([strip.kept(nodes) for strip in strips], 2)[..., None]
    ripples_m = gathered([strip.ripples_m() for strip in strips], 1)
    turns = gathered([strip.turns() for strip in strips], 1)[..., None]
    hills = gathered([s.footing.hills_m / (s.z_m[1] - s.z_m[0]) for s in strips], 1)[..., None]
    advance = gathered([strip.advance() for strip in strips], 1, "c8")[..., None].repeat(rows, 2)
    modes = gathered([strip.source() for strip in strips], 1, "c8")
    receivers = gathered([strip.receivers() for strip in strips], 1)
    point = np.arange(len(modes), dtype="f4")[:, None, None] + 0.5
    screen, power = np.empty_like(modes), np.zeros((len(strips), rows, len(read_at)))
    for step in range(1, steps + 1):
        modes *= advance
        for distance in np.flatnonzero(read_at == step):
            parts = (receivers[distance] @ modes.view("f4").swapaxes(0, 1)) ** 2
            power[..., distance] = (parts[..., ::2] + parts[..., 1::2]).mean(axis=1)
        node, into = divmod(step - 1, every)
        if into == 0:
            phase = phases[node].copy()
            drift = (phases[node + 1] - phase) / np.float32(nodes[node + 1] - nodes[node])
            amplitude = kept[node].repeat(rows, 2)
        phase += drift
        angle = sways[node] * ripples_m[step] + phase
        if turns[step].any():
            angle += turns[step] * point
        np.multiply(np.cos(angle), amplitude, out=screen.real)
        np.multiply(np.sin(angle), amplitude, out=screen.imag)
        field = fft.idst(modes.view("f4"), axis=0, overwrite_x=True).view("c8")
        field *= screen
        if (highest := int(hills[step].max() + 0.5)) > 0:
            field[:highest] *= point[:highest] > hills[step]
        modes = fft.dst(field.view("f4"), axis=0, overwrite_x=True).view("c8")
    return power


def _each_at(z_m: Array, height_m: Array, values: Array) -> Array:
    """Every (column, level) profile at the same heights, as one interpolation."""
    apart_m = 1e5 * np.arange(len(height_m))[:, None]
    return np.asarray(np.interp(z_m + apart_m, (height_m + apart_m).ravel(), values.ravel()))
