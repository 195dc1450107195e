import pytest

from microwaveprop.base.times import iso, parse_time
from microwaveprop.inputs.readers.surface import parse_raw_reports, parse_reports

REPORT = "KDFW 302353Z 18010G20KT 10SM BKN250 27/21 A2992\n  RMK AO2 SLP125 P0010 T02720206="


def test_values():
    (report,) = parse_raw_reports(f"METAR {REPORT}", "file", None).reports
    assert report[2:] == pytest.approx((27.2, 20.6, 10, 75, 1012.5, 1013.2, 2.54), abs=0.02)


@pytest.mark.parametrize(
    ("before", "near", "day", "note"),
    [
        ("2023/04/30 23:53\n", None, "2023-04-30", ""),
        ("202304302353 METAR ", "2020-01-01", "2023-04-30", ""),
        ("", "2022-05-10", "2022-05-30", "by --time"),
        ("", "2022-05-01", "2022-04-30", "by --time"),
        ("", None, "2024-01-30", "for lack of --time"),
    ],
)
def test_the_month_is_never_guessed_in_silence(set_clock, before, near, day, note):
    set_clock(parse_time("2024-03-05"))
    found = parse_raw_reports(before + REPORT, "file", near and parse_time(near))
    assert iso(found.reports[0].time) == f"{day}T23:53:00Z"
    assert [note in each for each in found.notes] == ([True] if note else [])


def test_what_is_no_report_is_named():
    text = "Hello\nTAF KDFW 011130Z 0112/0218 18010KT P6SM\nKDFW 321153Z 27/21\nKDAL 011153Z NIL"
    found = parse_raw_reports(text, "file", None)
    assert (found.reports, len(found.rejected)) == ([], 4)


def test_unused_columns_are_named():
    found = parse_reports("station,valid,tmpf,feel\nDFW,2024-07-01 11:53,80,85\n", "file")
    assert "feel" in found.notes[0]
