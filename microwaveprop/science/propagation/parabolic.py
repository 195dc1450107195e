"""The parabolic wave equation by Fourier split steps (Hardin and Tappert 1973; Levy 2000).

The earth is flattened through modified refractivity. The ground reflects with a coefficient of -1,
as any surface does at grazing angles. The mesh follows it by a piecewise-linear shift map (Beilis
and Tappert 1979; Donohue and Kuttler 2000): heights count from the ground, and where its slope
grows by s the field is turned by exp(-i k s z). With the narrow-angle propagator that map is exact,
so ground far below a wave leaves it as it was.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import wavelength_m
from microwaveprop.science.propagation.facets import Facets, corners, facets_of
from microwaveprop.science.propagation.medium import Medium
from microwaveprop.science.propagation.sine_filter import SineFilter, quick_length

_KEPT_SPECTRUM = 0.75  # the rest is tapered away
_STEEPEST_RAD = 0.5
_STEEPEST_SLOPE = 0.7  # of ground that is followed
_AFFORDED_WORK = 20_000_000  # the mesh is refined up to here, to follow steeper ground
_ABSORBED_NEPERS = 16
_AIR_RENEWED_M = 1000
_HEIGHTS_APART_M = 1  # at most, in the answer by height
_PICTURE = (500, 300)  # ranges and heights


class Antenna(NamedTuple):
    """A Gaussian beam."""

    height_m: float
    beamwidth_deg: float = math.inf  # between the half-power points
    tilt_deg: float = 0

    def pattern(self, angle_rad: Array) -> Array:
        off_axis = (np.degrees(angle_rad) - self.tilt_deg) / self.beamwidth_deg
        return np.asarray(np.exp(-2 * math.log(2) * off_axis**2))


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
    def _step_m(self) -> float:
        """The longest. Hills add steps of their own; without them, short ones are cheap."""
        steps = max(self._range_m / 250, 200)
        if not np.ptp(self.ground_m):
            steps = max(steps, min(self._range_m / 30, 800))
        return self._range_m / math.ceil(steps)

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
        spread = 6 * self._zone_m / self._range_m
        return float(min(max(slopes) + bent + spread, _STEEPEST_RAD))

    @cached_property
    def _slope(self) -> float:
        """The steepest ground that is followed, before `fineness`: all of it, if that is cheap."""
        x_m = 1000 * self.km
        kept = corners(x_m, self.ground_m, self._step_m, self._wavelength_m, 1)
        steps = max(len(kept), self._range_m / self._step_m)
        slope = min(np.abs(np.diff(self.ground_m) / np.diff(x_m)).max(), _STEEPEST_SLOPE)
        while slope > self._angle_rad / 6 and steps * self._points_for(slope) > _AFFORDED_WORK:
            slope *= 0.9
        return float(slope)

    def _mesh_rad(self, slope: float) -> float:
        """A slope turns a wave by twice its angle. Beyond the mesh it would alias into shadows."""
        return self._angle_rad + 2 * slope

    def _dz_for_m(self, slope: float) -> float:
        return self._wavelength_m * _KEPT_SPECTRUM / (2 * self._mesh_rad(slope))

    def _points_for(self, slope: float) -> float:
        clear_m = self._top_m - self.ground_m.min()
        rise_m = self._mesh_rad(slope) * self._step_m
        absorber_m = max(clear_m / 4, 4 * self._zone_m, 6 * rise_m)
        return float((clear_m + absorber_m) / self._dz_for_m(slope))

    @cached_property
    def _dz_m(self) -> float:
        return self._dz_for_m(self._slope) / self.fineness

    @cached_property
    def _points(self) -> int:
        return quick_length(self._points_for(self._slope) * self.fineness)

    @cached_property
    def _facets(self) -> Facets:
        x_m, fineness = 1000 * self.km, self.fineness
        kept = corners(x_m, self.ground_m, self._step_m, self._wavelength_m, fineness)
        step_m, slope = self._step_m / fineness, self._slope * fineness
        return facets_of(x_m[kept], self.ground_m[kept], step_m, slope, self._dz_m)

    @property
    def work(self) -> int:
        """Points of the mesh. A core takes some 35 million a second."""
        return len(self._facets.slope) * self._points

    @cached_property
    def _k(self) -> float:
        return 2 * math.pi / self._wavelength_m

    @cached_property
    def _p(self) -> Array:
        """The modes' vertical wavenumbers."""
        return np.arange(1, self._points + 1) * math.pi / (self._points * self._dz_m)

    @cached_property
    def _altitude_m(self) -> Array:
        return np.asarray(self.ground_m.min() + (np.arange(self._points) + 0.5) * self._dz_m)

    @cached_property
    def _nepers_per_m(self) -> Array:
        """Of the absorbing layer, by altitude."""
        thickness_m = self._altitude_m[-1] - self._top_m
        depth = np.maximum(self._altitude_m - self._top_m, 0) / thickness_m
        nepers = 3 * _ABSORBED_NEPERS * self._mesh_rad(self._slope) * depth**5
        return np.asarray(nepers / thickness_m, "f4")

    def _advance(self, dx_m: float) -> Array:
        """What a step through empty space does to each mode."""
        spare = (1 - self._p / self._p[-1]) / (1 - _KEPT_SPECTRUM)
        taper = np.sin(math.pi / 2 * np.minimum(spare, 1)) ** 2
        return np.asarray(taper * np.exp(-0.5j * dx_m / self._k * self._p**2), "c8")

    def _radians_per_m(self, km: float) -> Array:
        """Of the air, by altitude."""
        m_units = np.interp(self._altitude_m, *self.medium.column(km))
        return np.asarray(self._k * 1e-6 * (m_units - m_units[0]), "f4")

    def _beam(self, antenna: Antenna, slope: float, wall: int) -> tuple[Array, Array]:
        """The weights of the rising and the falling waves, over a facet that rises away from it."""
        height_m = antenna.height_m + max(-wall, 0) * self._dz_m
        angle_rad, turn = self._p / self._k, np.exp(1j * self._p * height_m)
        return antenna.pattern(slope + angle_rad) / turn, antenna.pattern(slope - angle_rad) * turn

    def solve(self, picture: bool = False) -> Field:
        points, dz_m, floor_m = self._points, self._dz_m, self.ground_m.min()
        x_m, ground_m, slope, wall = self._facets
        run_m = np.diff(x_m).round(6).tolist()  # so that equal steps share a filter
        ground = np.rint((ground_m - floor_m) / dz_m).astype(int)
        absorber = cache(lambda dx_m: np.exp(-dx_m * self._nepers_per_m))
        stepper = cache(lambda dx_m: SineFilter(self._advance(dx_m)))

        rising, falling = self._beam(self.a, slope[0], wall[0])  # the source and its image
        field = fft.idst((rising - falling) * 1j / dz_m).astype("c8")

        shown = int((self._top_m - floor_m) / dz_m)
        stride = max(shown // _PICTURE[1], 1)
        shown, rows = shown - shown % stride, []
        pictured_m = (np.arange(_PICTURE[0]) + 0.5) * self._range_m / _PICTURE[0]
        nearest = np.rint(np.interp(pictured_m, x_m[1:-1], np.arange(1, len(run_m))))
        columns = np.bincount(nearest.astype(int), minlength=len(run_m))
        stretches, current = math.ceil(self._range_m / _AIR_RENEWED_M), -1
        for step in range(1, len(run_m)):
            if (stretch := int(x_m[step] / self._range_m * stretches + 1e-9)) != current:
                air = self._radians_per_m((stretch + 0.5) / stretches * self.km[-1])
                current = stretch
                screens: dict[float, Array] = {}
            stepper(run_m[step - 1]).apply(field)

            # What meets a wall is lost, and under a cliff there is no field yet.
            up, down, clear = max(wall[step - 1], 0), max(-wall[step], 0), points - ground[step]
            above = field[up : up + clear]
            if (dx_m := (run_m[step - 1] + run_m[step]) / 2) not in screens:
                screens[dx_m] = _screen(absorber(dx_m), dx_m * air)
            above *= screens[dx_m][ground[step] :][: len(above)]
            if picture and columns[step]:
                power = _mean_power(above, ground[step], shown, stride)
                rows += [power * self._wavelength_m * x_m[step]] * columns[step]
            above = above[: points - down]
            if up or down:
                field[down : down + len(above)] = above
            field[:down] = field[down + len(above) :] = 0
            if bend := slope[step] - slope[step - 1]:
                field *= _ramp(-self._k * bend * dz_m, points)

        factor_db, heights_m, by_height_db = self._received(
            fft.dst(field) * self._advance(run_m[-1])
        )
        altitudes_m = self._altitude_m[stride // 2 : shown : stride]
        return Field(factor_db, heights_m, by_height_db, altitudes_m, _decibels(np.array(rows)))

    def _received(self, modes: Array) -> tuple[float, Array, Array]:
        """What the far antenna's beam takes: at its own height, and at a row of heights."""
        slope, wall = -self._facets.slope[-1], -self._facets.wall[-1]  # as it sees them
        modes = modes * self._zone_m / (2 * self._points)
        rising, falling = self._beam(self.b, slope, wall)
        factor_db = float(_decibels(abs((modes * (rising - falling)).sum()) ** 2))

        rising, falling = self._beam(self.b._replace(height_m=0), slope, wall)
        finer = math.ceil(self._dz_m / _HEIGHTS_APART_M)
        between = np.zeros(2 * self._points * (finer - 1) + 1)
        spectrum = np.concatenate([[0], (modes * rising)[:-1], between, -(modes * falling)[-2::-1]])
        apart_m = self._dz_m / finer
        heights_m = apart_m * np.arange(1, int((self._top_m - self.ground_m[-1]) / apart_m))
        by_height = fft.fft(spectrum)[1 : len(heights_m) + 1]
        return factor_db, heights_m, _decibels(np.abs(by_height) ** 2)


def _screen(kept: Array, phase: Array) -> Array:
    """kept * exp(i phase), which numpy is slow at."""
    screen = np.empty(len(phase), "c8")
    np.multiply(kept, np.cos(phase), out=screen.real)
    np.multiply(kept, np.sin(phase), out=screen.imag)
    return screen


def _ramp(radians_a_point: float, points: int) -> Array:
    """exp(i a n), as the product of a coarse and a fine ramp, which spares most exponentials."""
    width = math.isqrt(points) + 1
    fine = 1j * radians_a_point * np.arange(width)
    return np.outer(np.exp(width * fine).astype("c8"), np.exp(fine).astype("c8")).ravel()[:points]


def _mean_power(field: Array, ground: int, shown: int, stride: int) -> Array:
    """In each of the picture's rows, of a field that starts at point `ground`."""
    by_altitude, part = np.zeros(shown, "c8"), field[: max(shown - ground, 0)]
    by_altitude[ground : ground + len(part)] = part
    parts = by_altitude.view("f4").reshape(-1, 2 * stride)
    return np.asarray(np.einsum("ij,ij->i", parts, parts) / stride)


def _decibels(power: Array | float) -> Array:
    return np.asarray(10 * np.log10(np.maximum(power, 1e-30)))
