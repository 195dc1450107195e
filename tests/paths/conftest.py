import numpy as np
import pytest

from microwaveprop.sources.terrain_tiles import tile_name, write_tile


@pytest.fixture
def lay_tiles(settings, configure, tmp_path):
    """Fills the terrain folder with tiles of one height, or of an array."""
    configure(terrain_url=tmp_path / "tiles")

    def lay(lats, lons, height_m):
        for lat in lats:
            for lon in lons:
                path = tmp_path / "tiles" / f"{tile_name(lat, lon)}.hgt"
                write_tile(path, np.broadcast_to(height_m, (1201, 1201)))

    return lay


@pytest.fixture
def typed(cli, settings, tmp_path):
    """The result for a typed profile."""

    def typed(km, elevation_m, options=""):
        rows = "".join(f"{d:.5f},{h}\n" for d, h in np.broadcast(km, elevation_m))
        (tmp_path / "profile.csv").write_text(f"distance_km,elevation_m\n{rows}")
        return cli("path", "--profile", tmp_path / "profile.csv", "--json", *options.split()).json

    return typed
