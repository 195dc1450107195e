import gzip
import json
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from microwaveprop.answers.terrain.heights import MissingTerrainError, Terrain
from microwaveprop.base.errors import InputError, SourceError
from microwaveprop.inputs.settings import load_settings
from microwaveprop.inputs.sources.lookups import find_place
from tests.support.server import Reply


def as_json(value):
    return json.dumps(value).encode()


def height_m(lat, lon):
    return Terrain(load_settings()).heights_m(np.array([lat]), np.array([lon]))[0]


def test_water_is_its_surface_but_deserts_may_lie_below_the_sea(lay_tiles):
    lay_tiles([36, 47], [-124, -117, -88], -80)
    assert [height_m(*at) for at in ((36.5, -123.5), (36.23, -116.77), (47.6, -87.5))] == [
        0,
        -80,
        183,
    ]


def test_small_voids_are_filled_and_large_ones_are_errors(lay_tiles):
    heights = np.full((1201, 1201), 300)
    heights[298:303, 298:303] = heights[550:650, 550:650] = -32768
    lay_tiles([35], [-98], heights)
    assert height_m(35.75, -97.75) == 300
    with pytest.raises(MissingTerrainError, match="N35W098 has a large void"):
        height_m(35.5, -97.5)


def test_tiles_are_downloaded_once_into_a_bounded_cache(settings, configure, stand_in):
    configure(terrain_url=stand_in.url, terrain_cache_mb=30)
    for west in range(90, 103):
        heights = np.random.default_rng(west).integers(0, 30_000, (1201, 1201)).astype(">i2")
        heights[599:602, 599:602] = west  # the rest is noise, so that it packs to 2.7 MB or more
        tile = gzip.compress(heights.tobytes(), 0)
        stand_in.serve(f"/N35/N35W{west:03}.hgt.gz", tile[:99], tile)
        assert height_m(35.5, 0.5 - west) == west
    assert height_m(35.5, -101.5) == 102
    assert len(stand_in.requests) == 26
    sizes = [path.stat().st_size for path in settings.home.rglob("*.zst")]
    assert 30e6 - max(sizes) < sum(sizes) <= 30e6


def test_elevation_services_stand_in_for_a_profile_but_not_a_map(
    cli, settings, configure, stand_in
):
    def heights(request):
        count = len(parse_qs(urlsplit(request.path).query)["locations"][0].split("|"))
        return as_json({"results": [{"elevation": 321}] * count})

    configure(**dict.fromkeys(("terrain_url", "open_meteo_url", "opentopodata_url"), stand_in.url))
    stand_in.serve("/v1/elevation", Reply(status=429))
    stand_in.serve("/v1/srtm90m", heights, as_json({"results": [{"elevation": None}] * 56}))
    result = cli("path", "35.1,-97.1", "35.145,-97.1", "--json").json
    assert (result["a"]["elevation_m"], "OpenTopoData" in result["notes"][0]) == (321, True)
    assert "N35W098" in cli("path", "35.1,-97.1", "35.145,-97.1").refusal(1)
    assert "N35W098" in cli("coverage", "35.1,-97.1").refusal(1)


def test_calls_repeaters_and_addresses(configure, stand_in):
    services = ("callook_url", "arcgis_url", "photon_url", "repeaterbook_url")
    settings = configure(**dict.fromkeys(services, stand_in.url), repeaterbook_token="t")
    home = {"latitude": "41.71", "longitude": "-72.73"}
    stand_in.serve("/W1AW/json", as_json({"status": "VALID", "location": home}))
    stand_in.serve("/W0XXX/json", as_json({"status": "INVALID"}), b"<html>")
    assert find_place(settings, "w1aw/p").locator == "FN31pr"
    with pytest.raises(InputError, match="knows no US licence W0XXX"):
        find_place(settings, "W0XXX")
    with pytest.raises(SourceError):
        find_place(settings, "W0XXX")

    machines = [
        {"Frequency": f, "Lat": lat, "Long": "-97"} for f, lat in (("146.88000", 32), ("442.4", 33))
    ]
    stand_in.serve("/api/export.php", as_json({"results": machines}))
    with pytest.raises(InputError, match=r"W5FC@146\.88, W5FC@442\.4"):
        find_place(settings, "repeater:W5FC")
    assert find_place(settings, "repeater:W5FC@442.400").lat == 33
    assert stand_in.requests[-1].headers["X-RB-App-Token"] == "t"

    with pytest.raises(SourceError, match="No geocoder answers"):
        find_place(settings, "1 Main St, Plano")
    unsure = {"score": 69, "address": "Elsewhere", "location": {"x": 0, "y": 0}}
    stand_in.serve(
        "/arcgis/rest/services/World/GeocodeServer/findAddressCandidates",
        as_json({"candidates": [unsure]}),
    )
    stand_in.serve("/api", as_json({"features": [{"geometry": {"coordinates": [-96.7, 33.0]}}]}))
    assert find_place(settings, "1 Main St, Plano").lon == -96.7
