"""Values, profiles and lists as people type them."""

import numpy as np
import pytest

from microwaveprop.answers.paths.batch import read_paths, request_of
from microwaveprop.answers.paths.parsing import build_link, parse_ground_m
from microwaveprop.answers.paths.radio import parse_radio
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.stations.rig import parse_frequency_ghz
from microwaveprop.answers.stations.station import parse_mast_m
from microwaveprop.answers.terrain.ground import Ground, read_ground
from microwaveprop.answers.terrain.heights import MissingTerrainError, Terrain
from microwaveprop.base.errors import InputError
from microwaveprop.inputs.readers.stations import parse_stations
from microwaveprop.inputs.settings import load_settings
from microwaveprop.inputs.sources.snmp import read_links
from microwaveprop.inputs.sources.terrain_tiles import VOID, write_tile
from microwaveprop.science.scoring.bands import parse_band


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.csv").write_text(text, "utf-8")
        return tmp_path / "table.csv"

    return save


def test_units_may_be_spelled_out():
    masts = ("50 foot", "50-foot", "50 ft. AGL", "600”", "49' 12\"", "15,24 Metres above ground")
    assert [parse_mast_m(text) for text in masts] == pytest.approx([15.24] * 6)
    assert parse_ground_m("5,000 ft a.s.l.") == pytest.approx(1524)
    spelled = parse_radio(PathRequest(power="2 watts", gain_a='18"', gain_b="2 foot dish"))
    assert spelled == parse_radio(PathRequest(power="33.01dBm", gain_a="45.72cm", gain_b="60.96cm"))
    assert parse_radio(PathRequest(power="100 µW")).power_dbm == -10


def test_a_height_above_sea_level_is_not_one_above_ground():
    ground = Ground(np.arange(3.0), np.full(3, 1170.0), np.zeros(3), np.zeros(3, bool))
    request = PathRequest(
        height_a="1200m asl", height_b="1200 MSL", elevation_b="1190", obstacles="1:1175m amsl"
    )
    link = build_link(None, request, ground)
    assert (link.a.height_m, link.b.height_m, link.ground.addend_m[1]) == (30, 10, 5)
    with pytest.raises(InputError, match="not above the ground, which is at 1300 m"):
        parse_mast_m("1200m asl", 1300)
    with pytest.raises(InputError, match="cannot be given above sea level"):
        parse_mast_m("1200m asl")
    with pytest.raises(InputError, match="cannot be given above ground"):
        parse_ground_m("30m agl")


def test_bands_by_wavelength():
    ghz = {"4m": 0.07, "4 metres": 0.07, "2 meters": 0.144, "0.7m": 0.432, "30 mm": 10.368}
    ghz |= {"23cm band": 1.296, "1,25 m": 0.222, "50M": 0.05, "10 gigahertz": 10.368, "40M": 0.04}
    assert {text: parse_frequency_ghz(text) for text in ghz} == pytest.approx(ghz)
    with pytest.raises(InputError, match=r"70 MHz\) is not one of the 23 scored"):
        parse_band("4m")
    with pytest.raises(InputError, match="is a wavelength"):
        parse_frequency_ghz("40m")


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Clutter height (ft)", "100"),
        ("Height of trees (')", "100"),
        ("Obstruction in feet", "100"),
        ("Obstacle (m)", "100 ft"),
        ("Obstacle (m AMSL)", "230.48"),
        ("Trees (m),Buildings (ft)", "12,100"),
    ],
)
def test_what_stands_on_a_profile_counts(saved, headings, cells):
    ground = read_ground(saved(f"d,h,Notes,{headings}\n0,200\n5,200,barn,{cells}\n10,200\n"))
    assert ground.addend_m == pytest.approx([0, 30.48, 0])
    assert ground.notes[0].endswith("not used: 'Notes'.")


def test_a_profile_with_two_heights_is_refused(saved):
    with pytest.raises(InputError, match="'Elevation', 'Height' could each"):
        read_ground(saved("d,Elevation,Height\n0,200,0\n5,200,25\n10,200,0\n"))


@pytest.mark.parametrize(
    ("headings", "cells", "typed"),
    [
        ("Band (m)", "2", {"band": "2m"}),
        ("Band,Freq (MHz)", "3cm,10368.1", {"band": "10368.1mhz"}),
        ("Height A (ft ASL)", "4000", {"height_a": "4000ft above sea level"}),
        ("Height A (ft)", "40 agl", {"height_a": "40ft above ground"}),
        ("obstacles_mi_ft", "1:30;2km:40", {"obstacles": "1mi:30ft,2km:40ft"}),
        ('Gain A ("),Power (µW)', "18,50", {"gain_a": "18in", "power": "50uw"}),
    ],
)
def test_a_lists_headings_apply_to_every_kind_of_cell(saved, headings, cells, typed):
    (row,) = read_paths(saved(f"a,b,{headings}\nA,B,{cells}\n"))
    assert request_of(row, PathRequest()) == PathRequest("A", "B", **typed)


@pytest.mark.parametrize(
    ("headings", "cells", "reason"),
    [
        ("band,frequency", "10G,1296", "not in the band"),
        ("Obstacles (ft)", "1:300", "two units"),
        ("highest", "oui", "yes or no"),
    ],
)
def test_an_unclear_row_is_refused(saved, headings, cells, reason):
    (row,) = read_paths(saved(f"a,b,{headings}\nA,B,{cells}\n"))
    with pytest.raises(InputError, match=reason):
        request_of(row, PathRequest())


@pytest.mark.parametrize("headings", ["lat (S),lon (W)", "lat_south,Longitude °W"])
def test_links_may_count_west_and_south(saved, headings, caplog):
    (link,) = read_links(saved(f"name,host,{headings},owner\nx,192.0.2.1,33.2,70.5,me\n"))
    assert (link.lat, link.lon) == (-33.2, -70.5)
    assert "not used: 'owner'" in caplog.text


def test_links_without_a_header_do_not_show_their_community(saved):
    with pytest.raises(InputError, match="no header row") as refusal:
        read_links(saved("x,192.0.2.1,33.2,-96.5,hush\n"))
    assert "hush" not in str(refusal.value)


def test_a_station_table_heeds_its_headings(caplog):
    text = "id,lat,lon (W),elev (ft),state\nKOUN,35,97,1000,OK\nKXXX,,,,\n"
    (station,) = parse_stations(text, "f")
    assert (station.lon, station.elevation_m) == pytest.approx((-97, 304.8))
    assert "not used: 'state'" in caplog.text
    assert "Left out 1 row" in caplog.text


def test_leaving_an_imported_area_is_called_that(lay_tiles):
    lay_tiles([0], [0], 0)
    terrain, heights = Terrain(load_settings()), np.full((1201, 1201), VOID)
    heights[:600] = 300
    write_tile(terrain.imported_folder / "N35W098.hgt", heights)
    with pytest.raises(MissingTerrainError, match="leaves the imported area in N35W098"):
        terrain.heights_m(np.array([35.9, 35.1]), np.array([-97.5, -97.5]))
