import pytest

from microwaveprop.base.times import iso, parse_time
from microwaveprop.ingest.observations.soundings import from_file
from microwaveprop.inputs.readers.soundings import parse_soundings, read_soundings
from microwaveprop.science.soundings.analysis import analyse_sounding, longest_wave_m


@pytest.fixture
def folder(data):
    return data / "awkward/soundings"


def analysed(path):
    return [analyse_sounding(each) for each in read_soundings(path)]


def bases(result):
    return [duct.base_m for duct in result.ducts]


def test_blank_cells_keep_their_columns(folder):
    (result,) = analysed(folder / "wyoming_blank_dewpoint.txt")
    assert bases(result) == [1421]
    assert "899.3 hPa and 914 m is left out: it has no dewpoint" in result.notes[0]


def test_blank_cells_with_their_spacing_lost(folder):
    lines = (folder / "wyoming_blank_dewpoint.txt").read_text().splitlines()
    (sounding,) = parse_soundings("\n".join(" ".join(line.split()) for line in lines), "file")
    assert bases(analyse_sounding(sounding)) == [1421]
    assert any("899.3" in note for note in sounding.notes)


@pytest.mark.parametrize(
    "name", ["table_OUN_1999.txt", "textlist_OUN_1999.html", "textlist_OUN_1999_pasted.txt"]
)
def test_wyoming_page(folder, name):
    (sounding,) = parse_soundings((folder / f"wyoming_{name}").read_text(), "page")
    result = analyse_sounding(sounding)
    assert (result.title, bases(result)) == ("KOUN, 1999-05-04 00:00 UTC", [1421])
    assert result.pwat_mm == pytest.approx(26.86, rel=0.02)  # as the page gives it
    assert len(sounding.levels) == 32
    assert "RELH" in result.notes[0]
    assert "table" in name or sounding.site[1:3] == (35.18, -97.44)


def test_a_page_of_two(folder):
    page = (folder / "wyoming_textlist_OUN_1999.html").read_text()
    found = parse_soundings(page + page.replace("00Z 04", "12Z 04"), "page")
    assert [(each.valid_time.hour, len(each.levels)) for each in found] == [(0, 32), (12, 32)]


def test_two_ascents(folder):
    found = read_soundings(folder / "two_ascents_12z_14z.csv")
    assert [(each.valid_time.hour, len(each.levels)) for each in found] == [(12, 21), (14, 21)]


@pytest.mark.parametrize(
    "name",
    ["oun_2011_good", "one_hz_launched_2058", "station_case", "height_typo", "no_surface_dewpoint"],
)
def test_one_duct_at_709_m(folder, name):
    (result,) = analysed(folder / f"{name}.csv")
    assert bases(result) == [pytest.approx(709, abs=10)]
    assert (result.station, result.elevation_m, result.has_duct) == ("KOUN", 345, True)


def test_the_bad_level_is_named(folder):
    (result,) = analysed(folder / "height_typo.csv")
    assert "925 hPa and 7,200 m is left out: its height does not fit" in result.notes[0]


def test_no_surface_figure_without_a_surface(folder):
    (result,) = analysed(folder / "no_surface_dewpoint.csv")
    assert (result.surface_refractivity, result.unseen_m) == (None, [(0, 375)])


def test_a_profile_that_ends_early(cli, folder):
    path = folder / "dewpoint_ends_at_720m.csv"
    report = cli("sounding", path).out
    assert "ends 375 m above ground (720 m above sea level)" in report
    assert "No ducts" not in report
    assert cli("sounding", path, "--json").json[0]["has_duct"] is None
    assert longest_wave_m(read_soundings(path)[0]) is None


def test_zipped_igra(data):
    path = next(data.glob("ascents/igra2_*"))
    (found,) = from_file(path, None, parse_time("2016-01-01T00"))
    assert (found.station, iso(found.valid_time)) == ("USM00072403", "2016-01-01T00:00:00Z")
    assert found.levels[0].tolist() == pytest.approx([1009.82, 88, 9.4, 2.7, 340, 1])
    assert analyse_sounding(found).elevation_m == 88
