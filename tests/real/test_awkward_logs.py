"""Logs that are easily misread. Distances are measured here on the ellipsoid's mean sphere."""

import pyproj
import pytest

from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.locator import locator_centre
from microwaveprop.evidence.contacts.duplicates import new_contacts
from microwaveprop.evidence.contacts.importing import checked_log
from microwaveprop.inputs.readers.logs.records import Logged

SPHERE = pyproj.Geod(a=6_371_000, f=0)
FROM_EM25 = [("10G", "EM25aa", "N0BBB", "EM13qc")]


@pytest.fixture
def read(data):
    return lambda name: checked_log(data / "awkward/logs" / name, "EM12ov")[0]


def km(one, other):
    return SPHERE.inv(*one[::-1], *other[::-1])[2] / 1000


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "sent_rcvd_brackets.csv": FROM_EM25,
        "own_grid.csv": FROM_EM25,
        "grid_square.csv": FROM_EM25,
        "header_grid.log": [("144M", "EM12ov", "N0BBB", "EM13qc")],
        "wsjtx.log": [("144M", "EM12ov", "N0BBB", "EM13"), ("432M", "EM12ov", "N0CCC", "EM25")],
        "tropo_word.csv": [("10G", "EM12ov", call, "EM13qc") for call in ("N0BBB", "N0CCC")],
        "band_metres.csv": [
            (band, "EM12ov", "N0BBB", "EM13qc") for band in ("50M", "144M", "222M", "432M", "1296M")
        ],
        "grid_ext.adi": [
            ("144M", "EM12ov", "N0BAB", "EM13qc45ab"),
            ("144M", "EM12ov", "N0BAC", "EM13qc45ab"),
            ("144M", "EM12ov45ab", "N0BAD", "EM13qc"),
            ("144M", "EM12ov", "N0BAE", "EM13qc45ab"),
        ],
    }.items(),
)
def test_what_is_read(read, name, expected):
    assert [(r.band, r.my_grid, r.call, r.grid) for r in read(name)] == expected


@pytest.mark.parametrize(
    ("name", "at", "end", "place"),
    [
        ("my_vucc.adi", 0, "my_grid", (36, -95)),
        ("vucc.adi", 0, "grid", (34, -97)),
        ("vucc.adi", 1, "my_grid", (33, -95)),
        ("vucc.adi", 2, "grid", (34, -97)),
        ("vucc.adi", 3, "grid", (34, -96.625)),
        ("latlon.adi", 0, "grid", (33.1042, -96.625)),
        ("latlon.adi", 1, "my_grid", (35.5, -95)),
    ],
)
def test_a_records_own_position_is_used(read, name, at, end, place):
    assert km(locator_centre(getattr(read(name)[at], end)), place) < 0.6


@pytest.mark.parametrize(("name", "expected"), [("own_grid.csv", 221.8), ("my_vucc.adi", 355)])
def test_distances(read, name, expected):
    (record,) = read(name)
    ends = map(locator_centre, (record.my_grid, record.grid))
    assert km(*ends) == pytest.approx(expected, rel=0.002)


@pytest.mark.parametrize(
    ("name", "outcomes"),
    {
        "eme.log": "moon moon",
        "sat.csv": "satellite",
        "not_tropo_marks.adi": "satellite moon satellite meteors meteors satellite listener "
        "complete complete meteors",
        "band_against_frequency.adi": "contradicts 1296M band 432M 1296M contradicts",
    }.items(),
)
def test_what_is_left_out_has_its_reason(read, name, outcomes):
    for record, outcome in zip(read(name), outcomes.split(), strict=True):
        assert record.band == outcome if outcome[0].isdigit() else outcome in record.reason


def test_doubled_headings_are_named(read):
    with pytest.raises(InputError, match=r"'Call', 'Call'|'Grid', 'Grid'"):
        read("two_grids.csv")


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("names", "count"),
    [(("wsjtx_same.adi", "wsjtx_same.log"), 1), (("rover_a.log", "rover_b.log"), 2)],
)
def test_each_contact_counts_once(read, names, count, order):
    stored = []
    for name in names[::order] * 2:
        stored += new_contacts([Logged._asdict(record) for record in read(name)], stored)
    assert len(stored) == count


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("6.0 2.0 1.25 70.0 23.0", ["50M", "144M", "222M", "432M", "1296M"]),
        ("6,00 2,00 1,25 70,00 23,00", ["50M", "144M", "222M", "432M", "1296M"]),
        ("6E+00 1.25E+00 7.0E+01 2.3E+01", ["50M", "222M", "432M", "1296M"]),
        ("20.0 10.0 2.0", ["144M"]),  # 10 m, not 10 GHz
        ("5.7 10.0 24.0", ["5760M", "10G", "24G"]),
    ],
)
def test_a_band_means_the_same_however_a_spreadsheet_writes_it(tmp_path, written, expected):
    rows = [f"2024-08-17;14:05;{band};N0BBB;EM13qc" for band in written.split()]
    log = tmp_path / "log.csv"
    log.write_text("\n".join(["Date;Time;Band;Call;Grid", *rows]))
    records = checked_log(log, "EM12ov")[0]
    assert [each.band for each in records if isinstance(each, Logged)] == expected
