"""A reach map against `path`."""

import numpy as np
import rasterio

from microwaveprop.base.geo import sphere


def differences_db(cli, tmp_path, site, options, points):
    """The GeoTIFF's margin less the path's for a clear horizon, at (bearing, km) points."""
    assert cli("reach", "{},{}".format(*site), *options, "-o", tmp_path / "reach.tif").status == 0
    height = options[options.index("--height") + 1]
    shared = (*options[:2], "--height-a", height, "--height-b", height, "--json")
    found = []
    with rasterio.open(tmp_path / "reach.tif") as image:
        for bearing_deg, km in points:
            lat, lon = map(float, sphere.destination(*site, bearing_deg, km))
            path = cli("path", "{},{}".format(*site), f"{lat:.5f},{lon:.5f}", *shared).json
            found.append(next(image.sample([(lon, lat)]))[0] - path["clear_horizon_margin_db"])
    return np.array(found)


def random_points(radius_km):
    dice = np.random.default_rng(4)
    return list(
        zip(
            dice.uniform(0, 360, 20), radius_km * np.sqrt(dice.uniform(0.02, 0.96, 20)), strict=True
        )
    )
