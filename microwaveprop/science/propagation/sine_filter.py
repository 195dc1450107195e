"""`idst(gains * dst(field))` made quick, since the wave model does little else.

A sine transform is one Fourier transform of the reordered samples (Makhoul 1980). That one is done
as a table of short transforms (Bailey 1990), which scipy works on several at a time.
"""

import math

import numpy as np
from scipy import fft

from microwaveprop.base.arrays import Array

_ROWS = 40


def quick_length(least: float) -> int:
    return _ROWS * int(fft.next_fast_len(math.ceil(least / _ROWS), real=True))


class SineFilter:
    """`gains` are for the modes from 1 on, and their count is a `quick_length`."""

    def __init__(self, gains: Array) -> None:
        count = len(gains)
        row, column = np.ogrid[:_ROWS, : count // _ROWS]
        self._twiddle = np.exp(-2j * np.pi * row * column / count).astype("c8")
        self._untwiddle = self._twiddle.conj()
        mode = row + _ROWS * column  # as the table holds them
        opposite = -mode % count
        self._opposite = opposite % _ROWS * (count // _ROWS) + opposite // _ROWS
        own, mirrored = np.append(0, gains)[mode], gains[count - 1 - mode]
        self._direct = ((mirrored + own) / 2).astype("c8")
        self._crossed = ((mirrored - own) / 2 * np.exp(1j * np.pi * mode / count)).astype("c8")

    def apply(self, field: Array) -> None:
        """In place."""
        half = len(field) // 2
        table = np.concatenate([field[::2], -field[::-2]]).reshape(_ROWS, -1)
        table = fft.fft(table, axis=0, overwrite_x=True)
        table *= self._twiddle
        table = fft.fft(table, overwrite_x=True)
        table = fft.ifft(
            self._direct * table + self._crossed * table.take(self._opposite), overwrite_x=True
        )
        table *= self._untwiddle
        samples = fft.ifft(table, axis=0, overwrite_x=True).ravel()
        field[::2], field[::-2] = samples[:half], -samples[half:]
