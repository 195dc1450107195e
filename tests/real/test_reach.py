import numpy as np
import pytest

from tests.support.hours import CYCLE, NIGHT_PROFILE, store_hour
from tests.support.reach import differences_db, random_points

SITE = (37.8816, -121.9142)  # Mount Diablo


@pytest.mark.parametrize("band", ["144M", pytest.param("10G", marks=pytest.mark.slow)])
def test_a_night_inversion_over_real_hills(
    cli, data, database, configure, set_clock, tmp_path, band
):
    set_clock(CYCLE)
    configure(terrain_url=data / "terrain")
    store_hour(database, profile=NIGHT_PROFILE, elevation_m=100, lapse_1km_n_km=-61)
    options = ("-b", band, "--height", 10, "--radius", 75)
    off_db = np.abs(differences_db(cli, tmp_path, SITE, options, random_points(75)))
    print(f"median {np.median(off_db):.1f} dB, worst {off_db.max():.1f} dB")
    assert np.median(off_db) < 3
