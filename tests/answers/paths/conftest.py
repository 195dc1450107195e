import numpy as np
import pytest


@pytest.fixture
def typed(cli, settings, tmp_path):
    """The result for a typed profile."""

    def typed(km, elevation_m, options=""):
        rows = "".join(f"{d:.5f},{h}\n" for d, h in np.broadcast(km, elevation_m))
        (tmp_path / "profile.csv").write_text(f"distance_km,elevation_m\n{rows}")
        return cli("path", "--profile", tmp_path / "profile.csv", "--json", *options.split()).json

    return typed
