"""Made-up terrain tiles, written when they are first wanted."""

from pathlib import Path

import numpy as np

from microwaveprop.answers.terrain.heights import Terrain, bilinear
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.places import Place, try_place
from microwaveprop.demo.landscape import elevation_m
from microwaveprop.inputs.sources.lookups import check_name
from microwaveprop.inputs.sources.terrain_tiles import tile_name, trim_cache, write_tile

_SIDE, _COARSE = 1201, 61
_KEPT_MB = 300


class MadeUpTerrain(Terrain):
    made_up = True

    def find_place(self, text: str) -> Place:
        if place := try_place(text):
            return place
        check_name(text)
        raise InputError("The demo looks nothing up; give a locator, or a latitude and longitude.")

    def _source_tile(self, south: int, west: int) -> Array | None:
        _write(Path(self.settings.terrain_url), south, west)
        return super()._source_tile(south, west)


def _write(folder: Path, south: int, west: int) -> None:
    if (path := folder / f"{tile_name(south, west)}.hgt").exists():
        return
    coarse, fine = np.linspace(0, 1, _COARSE), np.linspace(0, 1, _SIDE)
    at = fine * (_COARSE - 1)
    base_m = bilinear(elevation_m(south + 1 - coarse[:, None], west + coarse), at[:, None], at)
    # Waves from 50 km down to 500 m long. Each is a product of a row and a column, so the sum of
    # them all is one matrix product.
    dice = np.random.default_rng(3)
    per_deg = 2 * np.pi * np.geomspace(2, 200, 160)
    heading, phase = dice.uniform(0, 2 * np.pi, (2, len(per_deg)))
    north = np.exp(1j * (np.outer(south + 1 - fine, per_deg * np.sin(heading)) + phase))
    east = np.exp(1j * np.outer(per_deg * np.cos(heading) * 0.8, west + fine))
    waves = ((north * (per_deg / per_deg[0]) ** -0.95) @ east).real / 3
    heights_m = base_m * (1 + (0.2 - np.abs(waves)) * 0.16)
    write_tile(path, np.round(np.clip(heights_m, 0, 4400)))
    trim_cache(folder, _KEPT_MB)
