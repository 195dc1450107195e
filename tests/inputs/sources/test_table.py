import gzip

import pytest

from microwaveprop.base.errors import InputError
from microwaveprop.inputs.readers.table import Table
from microwaveprop.inputs.readers.text import decode

CLEAN = "name,km\nCafé hill,1.5\nB,20.25\n"


def read(data):
    table = Table(decode(data, "t"), "t", {"name": "", "km": ""}, ["km"])
    return [(row.text("name"), row.number("km")) for row in table]


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        f"My list\n\n{CLEAN.replace('name,km', 'NAME,Km')},\n\n".encode(),
        f"```\n{CLEAN}```\n".encode(),
        CLEAN.replace("Café hill", '"Café\nhill"').encode(),
        CLEAN.replace(" ", "\xa0").encode(),
        CLEAN.encode() + b"# \xff\n",
    ],
)
def test_a_table_as_people_save_it(data):
    assert read(data) == [("Café hill", 1.5), ("B", 20.25)]


def test_damage_costs_one_row_and_is_not_passed_over():
    assert read(b'name,km\n"A,1\n"B,2\nC,3\n')[-1] == ("C", 3)
    with pytest.raises(InputError, match="line 3: the km '#VALUE!'"):
        read(b"km\n1\n#VALUE!\n")


@pytest.mark.parametrize(
    ("unit", "count"),
    [
        (b"0" * 10**6, 300),
        (b"\n" * 10**6, 6),
        (b"<eor>" * 10**6, 2),
        (b"<a>" * 10**6, 16),
        (b"call,grid\n" * 10**6, 2),
    ],
    ids=range(5),
)
def test_a_file_that_unpacks_to_far_more_is_refused(cli, settings, tmp_path, unit, count):
    (tmp_path / "log.gz").write_bytes(gzip.compress(unit) * count)
    assert "the limit of" in cli("contacts", "import", tmp_path / "log.gz").refusal()


def heights(text):
    table = Table(text, "t", {"km": "", "ground": "height"}, ["km", "ground"])
    return table.unit("ground", ["m", "ft"]), [row.number("ground") for row in table]


@pytest.mark.parametrize(
    "text",
    [
        "km (total) Ground (ft above sea level) Note\n1 250 x\n",
        "km,height (m),ground_ft_asl\n1,9,250\n",
        "km,ground\nkm,ft\n1,250\n",
        "km,ground [ft]\n#2024 survey\n1,250,a big tree\n#2,9\n",
        "No.,km,ground (old),height_ft\n#1,1,9,250\n",
        "km ground_ft\n1 250 # tower 2\n",
    ],
)
def test_the_right_column_in_the_right_unit(text):
    assert heights(text) == ("ft", [250])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("km,ground\n1,1,250\n", "more numbers than headings"),
        ("km;ground\n1;980\n2;1.250\n", "thousands or a decimal"),
        ("km,ground (cubits)\n1,250\n", "cannot be read in 'cubits'"),
    ],
)
def test_an_ambiguous_table_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        heights(text)


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("date,time", "2024-08-17,15", "2024-08-17 00:15"),
        ("date,time", "2024-08-17 12Z,", "2024-08-17 12:00"),
        ("date,time (local),time (UTC)", "2024-08-17,09:00,14Z", "2024-08-17 14:00"),
        ("date,time", "2024-08-17,14.05", "2024-08-17 14:05"),
        ("date,time", "17 Aug 2024,14:05 UTC+2", "2024-08-17 12:05"),
        ("date,time", "8/17/2024,2:05 PM GMT-5", "2024-08-17 19:05"),
        ("date,time", "Sat Aug 17 14:05:00 2024,", "2024-08-17 14:05"),
        ("date,time", "2024-08-17 1405Z,", "2024-08-17 14:05"),
        ("Date (DD/MM/YYYY),Time (HHMM UTC)", "01/02/2024,0905", "2024-02-01 09:05"),
        ("date,time", "2024-08-17,", "no time of day"),
        ("date,time", "17 Aug 2024,", "no time of day"),
        ("date,time (CDT)", "2024-08-17,14:05", "must be in UTC"),
        ("date,time", "19-08-17,14:05", "begin or end with the year"),
    ],
)
def test_times_as_people_write_them(heading, cells, expected):
    (row,) = Table(f"{heading}\n{cells}", "t", {"date": "", "time": ""}, ["date"])
    try:
        found = f"{row.time('date', 'time'):%Y-%m-%d %H:%M}"
    except InputError as error:
        found = str(error)
    assert expected in found


SITES = {"site": "", "height": "elevation"}


def test_unused_columns_are_named_with_or_without_a_heading():
    table = Table("site,Owner,,height\nA,me,x,3\n", "f", SITES, ["site"])
    assert table.unused_note() == "These columns of f are not used: 'Owner', 'column 3'."
    assert Table("site,height,\nA,3,\n", "f", SITES, ["site"]).unused_note() == ""


@pytest.mark.parametrize("pair", ["height,Height", "height,elevation", "height m,elevation ft"])
def test_two_headings_for_one_thing_are_refused_by_name(pair):
    table = Table(f"site,{pair}\nA,3,4\n", "f", SITES, ["site"])
    table.refuse_doubled(told_apart=["height"])
    with pytest.raises(InputError, match="'{}', '{}' could each".format(*pair.split(","))):
        table.refuse_doubled()


@pytest.mark.parametrize("rest", ["height,elevation\nA,3,3", "height m,height ft\nA,3,10"])
def test_one_thing_given_twice_is_read(rest):
    table = Table(f"site,{rest}\n", "f", SITES, ["site"])
    table.refuse_doubled()
    assert table.rows[0].number("height") == 3


def test_a_missing_column_is_refused_with_the_headings_found():
    with pytest.raises(InputError, match="found are 'Place', 'Height'"):
        Table("My sites\nPlace;Height\nA;3\n", "f", SITES, ["site"])
