"""The parabolic wave equation by Fourier split steps (Hardin and Tappert 1973; Levy 2000).

The earth is flattened through modified refractivity. The ground is a staircase that reflects with
a coefficient of -1, as any surface does at grazing angles, and is followed by shifting the field
up and down (Barrios 1994).
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft

from microwaveprop.arrays import Array
from microwaveprop.physics.diffraction import wavelength_m
from microwaveprop.physics.sine_filter import SineFilter, quick_length

_KEPT_SPECTRUM = 0.75  # the rest is tapered away
_STEEPEST_RAD = 0.5
_ABSORBED_NEPERS = 16
_AIR_RENEWED_M = 1000
_PICTURE = (500, 300)  # ranges and heights


class Antenna(NamedTuple):
    """A Gaussian beam."""

    height_m: float
    beamwidth_deg: float = math.inf  # between the half-power points
    tilt_deg: float = 0

    def pattern(self, angle_rad: Array) -> Array:
        off_axis = (np.degrees(angle_rad) - self.tilt_deg) / self.beamwidth_deg
        return np.asarray(np.exp(-2 * math.log(2) * off_axis**2))


class Medium(NamedTuple):
    """(column, level) profiles of M, each of which reaches below the ground and above the top."""

    km: Array
    altitude_m: Array
    m_units: Array

    def column(self, km: float) -> tuple[Array, Array]:
        """Level by level, so that a duct moves between two columns instead of fading."""
        place = float(np.interp(km, self.km, np.arange(len(self.km))))
        before, after, share = math.floor(place), math.ceil(place), place % 1
        altitude_m, m_units = (
            (1 - share) * values[before] + share * values[after] for values in self[1:]
        )
        return altitude_m, m_units


class Field(NamedTuple):
    """Propagation factors: decibels over free space."""

    factor_db: float
    heights_m: Array  # above the far end's ground
    by_height_db: Array  # for the far antenna at those heights
    altitudes_m: Array  # of the picture's rows
    picture_db: Array  # (range, altitude), if it was asked for


@dataclass(frozen=True)
class Problem:
    frequency_ghz: float
    km: Array
    ground_m: Array
    medium: Medium
    a: Antenna
    b: Antenna
    ceiling_m: float = -math.inf  # the field is wanted up to here at least
    fineness: int = 1  # divides both steps

    def reversed(self) -> "Problem":
        total, (km, altitude_m, m_units) = self.km[-1], self.medium
        medium = Medium(total - km[::-1], altitude_m[::-1], m_units[::-1])
        turned = (total - self.km[::-1], self.ground_m[::-1], medium, self.b, self.a)
        return Problem(self.frequency_ghz, *turned, self.ceiling_m, self.fineness)

    @cached_property
    def _wavelength_m(self) -> float:
        return wavelength_m(self.frequency_ghz)

    @cached_property
    def _range_m(self) -> float:
        return 1000 * float(self.km[-1])

    @cached_property
    def _antennas_m(self) -> Array:
        return np.asarray(self.ground_m[[0, -1]] + (self.a.height_m, self.b.height_m))

    @cached_property
    def _zone_m(self) -> float:
        return math.sqrt(self._wavelength_m * self._range_m)

    @cached_property
    def _usual_steps(self) -> int:
        """As fine as the terrain's 30 m where that is cheap, and never over 250 m."""
        return math.ceil(max(min(self._range_m / 30, 800), self._range_m / 250, 200))

    @property
    def _steps(self) -> int:
        return self._usual_steps * self.fineness

    @cached_property
    def _top_m(self) -> float:
        """Where the absorbing layer begins: well over everything that can turn a wave back."""
        highest_m = max(self._antennas_m.max(), self.ground_m.max())
        return float(max(highest_m + 3 * self._zone_m, self.ceiling_m + self._zone_m))

    @cached_property
    def _angle_rad(self) -> float:
        """The steepest wave that matters: over each horizon, off the ground, and bent by the air."""
        along_m, floor_m = 1000 * self.km[1:-1], self.ground_m.min()
        slopes = [(self._antennas_m - floor_m).sum() / self._range_m]
        for antenna_m, away_m in zip(
            self._antennas_m, (along_m, self._range_m - along_m), strict=True
        ):
            over_m = self.ground_m[1:-1] - antenna_m + 3 * np.sqrt(self._wavelength_m * away_m)
            slopes.append((over_m / away_m).max(initial=0))
        span = np.linspace(floor_m, self._top_m, 200)
        m_units = [np.interp(span, *column) for column in zip(*self.medium[1:], strict=True)]
        bent = math.sqrt(2e-6 * np.ptp(m_units, axis=1).max())
        # Each stair's edge diffracts, and the next stair must see that.
        edges = 1.5 * math.sqrt(self._usual_steps) if np.ptp(self.ground_m) else 0
        spread = max(6, edges) * self._zone_m / self._range_m
        return float(min(max(slopes) + bent + spread, _STEEPEST_RAD))

    @cached_property
    def _dz_m(self) -> float:
        return self._wavelength_m * _KEPT_SPECTRUM / (2 * self._angle_rad * self.fineness)

    @cached_property
    def _points(self) -> int:
        clear_m = self._top_m - self.ground_m.min()
        rise_m = self._angle_rad * self._range_m / self._usual_steps
        absorber_m = max(clear_m / 4, 4 * self._zone_m, 6 * rise_m)
        return quick_length((clear_m + absorber_m) / self._dz_m)

    @property
    def work(self) -> int:
        """Points of the mesh. A core takes some 40 million a second."""
        return self._steps * self._points

    def _staircase(self) -> Array:
        """The ground at each step in points over the lowest, with every summit kept."""
        ground_m, x_m = self.ground_m, np.linspace(0, self._range_m, self._steps + 1)
        height_m = np.interp(x_m, 1000 * self.km, ground_m)
        summit = 1 + np.flatnonzero(ground_m[1:-1] > np.minimum(ground_m[:-2], ground_m[2:]))
        summit = summit[ground_m[summit] >= np.maximum(ground_m[summit - 1], ground_m[summit + 1])]
        nearest = np.clip(np.rint(1000 * self.km[summit] / x_m[1]), 1, self._steps - 1)
        np.maximum.at(height_m, nearest.astype(int), ground_m[summit])
        return np.asarray((height_m - ground_m.min()) / self._dz_m)

    def solve(self, picture: bool = False) -> Field:
        points, dz_m, floor_m = self._points, self._dz_m, float(self.ground_m.min())
        x_m = np.linspace(0, self._range_m, self._steps + 1)
        k, dx_m, ground = 2 * math.pi / self._wavelength_m, x_m[1], self._staircase()
        stairs, covered = np.rint(ground).astype(int), ground % 1
        treads = np.minimum(stairs[:-1], stairs[1:])  # so that a lone summit is a thin edge

        share = np.arange(1, points + 1) / points
        p = share * math.pi / dz_m  # vertical wavenumbers
        angle_rad = np.arcsin(np.minimum(p / k, 1))
        taper = np.sin(math.pi / 2 * np.minimum((1 - share) / (1 - _KEPT_SPECTRUM), 1)) ** 2
        advance = (taper * np.exp(1j * dx_m * (np.sqrt(k * k - p * p + 0j) - k))).astype("c8")

        altitude_m = floor_m + (np.arange(points) + 0.5) * dz_m
        thickness_m = altitude_m[-1] - self._top_m
        depth = np.maximum(altitude_m - self._top_m, 0) / thickness_m
        nepers = 3 * _ABSORBED_NEPERS * self._angle_rad * dx_m / thickness_m * depth**5
        absorber = np.exp(-nepers).astype("f4")

        def screen(km: float) -> Array:
            m_units = np.interp(altitude_m, *self.medium.column(km))
            phase = (k * dx_m * 1e-6 * (m_units - m_units[0])).astype("f4")
            parts = np.column_stack([absorber * np.cos(phase), absorber * np.sin(phase)])
            return parts.view("c8").ravel()

        # The source and its image, as a series of sines.
        turn = np.exp(1j * p * (self.a.height_m + (stairs[0] - treads[0]) * dz_m))
        source = self.a.pattern(angle_rad) / turn - self.a.pattern(-angle_rad) * turn
        whole, stepper = np.zeros(2 * points, "c8"), SineFilter(advance)  # by altitude
        whole[treads[0] : treads[0] + points] = fft.idst(source * 1j / dz_m)

        shown = int((self._top_m - floor_m) / dz_m)
        stride, every = max(shown // _PICTURE[1], 1), max(self._steps // _PICTURE[0], 1)
        shown, rows = shown - shown % stride, []
        stretches, current = math.ceil(self._range_m / _AIR_RENEWED_M), -1
        for step in range(1, self._steps):
            if (stretch := step * stretches // self._steps) != current:
                current, refraction = stretch, screen((stretch + 0.5) / stretches * self.km[-1])
            before, after = treads[step - 1], treads[step]
            stepper.apply(whole[before : before + points])
            whole[: int(ground[step])] = whole[points:] = 0
            if stairs[step] > min(before, after):  # an edge, between two points
                whole[int(ground[step])] *= 1 - covered[step]
            whole[:points] *= refraction
            if picture and step % every == 0:
                parts = whole[:shown].view("f4").reshape(-1, 2 * stride)
                power = np.einsum("ij,ij->i", parts, parts) / stride
                rows.append(power * self._wavelength_m * x_m[step])

        # What the far antenna's beam takes of the upgoing and the downgoing waves.
        modes = fft.dst(whole[treads[-1] : treads[-1] + points])
        modes *= advance * math.sqrt(self._wavelength_m * self._range_m) / (2 * points)
        down, up = modes * self.b.pattern(angle_rad), modes * self.b.pattern(-angle_rad)
        below = stairs[-1] - treads[-1]
        turn = np.exp(1j * p * (self.b.height_m + below * dz_m))
        spectrum = np.concatenate([[0], down[:-1], [0], -up[-2::-1]])
        by_height = fft.fft(spectrum)[below + 1 : shown - treads[-1]]
        return Field(
            float(_decibels(abs((down / turn - up * turn).sum()) ** 2)),
            dz_m * np.arange(1, len(by_height) + 1),
            _decibels(np.abs(by_height) ** 2),
            altitude_m[stride // 2 : shown : stride],
            _decibels(np.array(rows)),
        )


def _decibels(power: Array | float) -> Array:
    return np.asarray(10 * np.log10(np.maximum(power, 1e-30)))
