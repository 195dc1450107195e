"""Made-up terrain tiles, written when they are first wanted."""

from pathlib import Path

import numpy as np

from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.answers.terrain.lattice import bilinear
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.mercator import pixel_centres
from microwaveprop.base.geo.places import Place, try_place
from microwaveprop.base.geo.towns import find_town
from microwaveprop.demo.landscape import elevation_m
from microwaveprop.inputs.sources.lookups import check_name
from microwaveprop.inputs.sources.relief_tiles import ZOOM as RELIEF_ZOOM
from microwaveprop.inputs.sources.terrain_tiles import tile_name, write_tile
from microwaveprop.inputs.sources.tile_cache import cached_tile, trim_cache

_SIDE, _COARSE, _COARSE_RELIEF = 1201, 61, 128
_KEPT_MB = 300


class MadeUpTerrain(Terrain):
    made_up = True

    def find_place(self, text: str) -> Place:
        if place := try_place(text) or find_town(text):
            return place
        check_name(text)
        raise InputError(
            "The demo looks nothing up; give a large town, a locator, or a latitude and longitude."
        )

    def _source_tile(self, south: int, west: int) -> Array | None:
        _write(Path(self.settings.terrain_url), south, west)
        return super()._source_tile(south, west)

    def _source_relief(self, x: int, y: int) -> Array | None:
        def make() -> Array:
            return _heights_m(*pixel_centres(RELIEF_ZOOM, x, y), _COARSE_RELIEF).astype(np.int16)

        return cached_tile(self.settings, f"relief-{x}-{y}", make, on_download=lambda _: None)


def _write(folder: Path, south: int, west: int) -> None:
    if (path := folder / f"{tile_name(south, west)}.hgt").exists():
        return
    across = np.linspace(0, 1, _SIDE)
    write_tile(path, _heights_m(south + 1 - across, west + across, _COARSE))
    trim_cache(folder, _KEPT_MB)


def _heights_m(lats: Array, lons: Array, coarse: int) -> Array:
    """A square of whole metres. The smooth landscape is worked out at `coarse` points a side."""
    at = np.linspace(0, coarse - 1, len(lats))
    lat, lon = (np.interp(np.arange(coarse), at, values) for values in (lats, lons))
    base_m = bilinear(elevation_m(lat[:, None], lon), at[:, None], at)
    # Waves from 50 km down to 500 m long. Each is a product of a row and a column, so the sum of
    # them all is one matrix product.
    dice = np.random.default_rng(3)
    per_deg = 2 * np.pi * np.geomspace(2, 200, 160)
    heading, phase = dice.uniform(0, 2 * np.pi, (2, len(per_deg)))
    north = np.exp(1j * (np.outer(lats, per_deg * np.sin(heading)) + phase))
    east = np.exp(1j * np.outer(per_deg * np.cos(heading) * 0.8, lons))
    waves = ((north * (per_deg / per_deg[0]) ** -0.95) @ east).real / 3
    return np.asarray(np.round(np.clip(base_m * (1 + (0.2 - np.abs(waves)) * 0.16), 0, 4400)))
