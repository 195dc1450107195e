"""Nothing in a log is passed over in silence, and each contact counts once."""

import pytest

from microwaveprop.base.errors import InputError
from microwaveprop.evidence.contacts.duplicates import new_contacts
from microwaveprop.evidence.contacts.importing import checked_log

TABLE = "date,time,band,call,grid,{}\n2024-07-01,1200,2m,K5ABC,EM13,{}\n"
QSO = "QSO: 144 {} 2024-07-01 {} {}\n"
EDI = (
    "[REG1TEST;1]\nPWWLo=EM12OV\nPBand=144\n{}\n[QSORecords;1]\n240701;1200;K5ABC;2;{};;;;;EM13AA\n"
)
ADIF = "<call:5>K5ABC<qso_date:8>20240701<time_on:4>1200<band:2>2m<gridsquare:4>EM13{}<eor>"
WSJTX = "2024-07-01,12:00:00,2024-07-01,12:01:00,K5ABC,EM13,144.174,FT8,-5,-9,50,hi, there,Al,{}"
OURS, THEIRS = "W5AA EM12OV K5ABC EM13QC", "K5ABC EM13QC W5AA EM12OV"
MOVED = "K5ABC EM13SD W5AA EM12OV"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "log").write_text(text)
        return checked_log(tmp_path / "log", "EM12")

    return read


@pytest.mark.parametrize(
    ("text", "word"),
    [
        (TABLE.format("Satellite", "AO-91"), "satellite"),
        (TABLE.format("Prop", "Aircraft scatter"), "aircraft"),
        (TABLE.format("Repeater", "W5XYZ"), "repeater"),
        (TABLE.format("Mode", "EME"), "moon"),
        (TABLE.format("Complete", "?"), "complete"),
        (TABLE.format("Freq (MHz)", "432.1"), "contradicts"),
        (EDI.format("TName=Autumn EME contest", "599"), "moon"),
        (EDI.format("PSect=SWL", "599"), "listener"),
        (EDI.format("", "55A"), "aurora"),
        ("CATEGORY-TRANSMITTER: SWL\n" + QSO.format("CW", 1200, OURS), "listener"),
        (ADIF.format("<mode:2>FM<freq:6>146.34<freq_rx:6>146.94"), "repeater"),
        (ADIF.format("<my_vucc_grids:9>EM25,FN20"), "not valid"),
        (ADIF.format("<my_lat:3>N35"), "not valid"),
        (WSJTX.format("MS"), "meteors"),
    ],
)
def test_left_out_with_a_reason(read, text, word):
    ((record,), _) = read(text)
    assert word in record.reason


@pytest.mark.parametrize(
    ("text", "unused"),
    [
        (TABLE.format("Repeater,Remarks,Day", "no,fine,Mon"), ["Remarks", "Day"]),
        (TABLE.format("Freq,", "1.442E+02,EME"), ["column 7"]),
        (TABLE.format("Freq", "#REF!"), ["FREQ (where it is no number)"]),
        (TABLE.format("my lon (W)", "97"), ["my lon (W)"]),
        (ADIF.format("<freq:6>144200<swl:1>N<name:2>Al<qth:0>"), ["NAME"]),
        (ADIF.format("<lat:11>N010 00.000"), ["LAT (beside a locator)"]),
        ("CLUB: Ours\n" + QSO.format("CW", 1200, OURS), ["CLUB"]),
    ],
)
def test_what_is_not_used_is_named(read, text, unused):
    (record,), named = read(text)
    assert (record.band, named) == ("144M", unused)


@pytest.mark.parametrize("headings", ["Grid (A),Grid (B)", "Grid,Locator", "Here,There"])
def test_a_refusal_lists_the_headings(read, headings):
    with pytest.raises(InputError) as refusal:
        read(f"date,time,band,call,{headings}\n2024-07-01,1200,2m,K5ABC,EM13,EM12\n")
    assert all(heading in str(refusal.value) for heading in headings.split(","))


@pytest.mark.parametrize(
    ("logs", "count"),
    [
        ([[("CW", 1200, OURS)], [("CW", 1201, MOVED)]], 1),  # miscopied
        ([[("CW", 1200, OURS)], [("CW", 1209, MOVED)]], 2),
        ([[("CW", 1200, OURS)], [("PH", 1205, OURS)]], 2),
        ([[("CW", 1200, OURS), ("CW", 1200, OURS), ("CW", 1203, THEIRS)]], 1),
        ([[("CW", 1200, OURS)], [("CW", 1202, OURS)], [("CW", 1159, THEIRS)]], 1),
        ([[("CW", 1200, "- EM12 K5ABC EM12")], [("CW", 1201, "- EM12 K5DEF EM12")]], 2),
    ],
)
def test_contacts_are_paired_one_to_one(read, logs, count):
    stored = []
    for log in logs * 2:
        records, _ = read("".join(QSO.format(*each) for each in log))
        stored += new_contacts([record._asdict() for record in records], stored)
    assert len(stored) == count


def test_a_contact_stored_from_the_default_locator_stays_one(cli, settings, tmp_path):
    for extra, imported in (("", 1), ("<my_vucc_grids:9>EM25,EM26<name:2>Al", 0)):
        (tmp_path / "log").write_text(ADIF.format(extra))
        result = cli("contacts", "import", tmp_path / "log", "--my-grid", "EM12ov")
        assert f": {imported} imported" in result.out
    assert "not used: 'NAME'" in result.err
