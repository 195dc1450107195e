import gzip

import pytest

from microwaveprop.errors import InputError
from microwaveprop.sources.table import Table
from microwaveprop.sources.text import decode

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
    [(b"0" * 10**6, 300), (b"\n" * 10**6, 6), (b"<eor>" * 10**6, 2)],
    ids=range(3),
)
def test_a_file_that_unpacks_to_far_more_is_refused(cli, settings, tmp_path, unit, count):
    (tmp_path / "log.gz").write_bytes(gzip.compress(unit) * count)
    assert "the limit of" in cli("contacts", "import", tmp_path / "log.gz").refusal()
