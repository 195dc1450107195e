import pytest

RECORD = "<call:5>K5ABC<qso_date:8>20240701<time_on:4>12{:02}<band:3>3cm<gridsquare:4>EM13{}<eor>\n"


def imported(cli, path, *options):
    (report,) = cli("contacts", "import", path, "--json", *options).json
    return report["imported"], {each["line"]: each["reason"] for each in report["skipped"]}


def test_adif_lengths_in_bytes_characters_or_wrong(cli, settings, tmp_path):
    extras = [
        "<name:6>Jürgen",
        "<name:13>Jürgen Müßig",
        "<name:15>Jürgen Müßig",
        "<notes:7>a<eor>b",
        "<qth:30>x",
    ]
    text = "".join(RECORD.format(n, extra) for n, extra in enumerate(extras)) + "<call:5>K5A"
    (tmp_path / "log").write_text(text)
    assert imported(cli, tmp_path / "log", "--my-grid", "em12") == (
        5,
        {6: "the file ends in the middle of it"},
    )
    assert "--my-grid" in imported(cli, tmp_path / "log")[1][1]
    assert "Jürgen" not in cli("contacts", "list", "--weather", "--json").out


def test_the_same_contact_in_every_format_counts_once(cli, settings, tmp_path):
    logs = {
        "a": "QSO: 10G CW 2024-07-01 1200 W5AA/R EM12 K5ABC EM13\nQSO: 10G CW 2024-13-01 1200 W5AA EM12 K5B EM13\n"
        "QSO: 3500 CW 2024-07-01 1200 W5AA EM12 K5C EM13\nQSO: 50 CW 2024-07-01 1200 W5AA EM12 G4AA IO91\n",
        "b": "<ADX><RECORDS><RECORD><CALL>W5AA</CALL><QSO_DATE>20240701</QSO_DATE><TIME_ON>1202</TIME_ON>"
        "<FREQ>10368.1</FREQ><GRIDSQUARE>EM12ov</GRIDSQUARE><MY_GRIDSQUARE>EM13</MY_GRIDSQUARE>"
        "<OPERATOR>K5ABC</OPERATOR></RECORD></RECORDS></ADX>",
        "c": "Date;Time;Band;My call;My grid;Call;Grid\n01.07.2024;12:00;3cm;w5aa;em12;k5abc;em13\n",
        "d": "[REG1TEST;1]\nPCall=K5ABC\nPWWLo=EM13AA\nPBand=10 GHz\n[QSORecords;1]\n240701;1159;W5AA;2;;;;;;EM12OV;\n",
    }
    for name, text in logs.items():
        (tmp_path / name).write_text(text)
    count, skipped = imported(cli, tmp_path / "a")
    assert (count, list(skipped)) == (1, [2, 3, 4])
    assert [imported(cli, tmp_path / name) for name in "bcd"] == [(0, {})] * 3
    (contact,) = cli("contacts", "list", "--json").json
    assert (contact["time"], contact["distance_km"]) == (
        "2024-07-01T12:00:00Z",
        pytest.approx(111.2),
    )
    (tmp_path / "e").write_text("Dear diary\n")
    assert "is not Cabrillo" in cli("contacts", "import", tmp_path / "e").refusal()


def test_joined_logs_and_a_lost_end_of_record_are_accounted_for(cli, settings, tmp_path):
    log = "START-OF-LOG: 3.0\nQSO: 10G CW 2024-08-17 {} K1RZ FM19JH K2UA FN12GG\nEND-OF-LOG:\n"
    (tmp_path / "two.log").write_text(log.format(1200) + log.format(1500))
    record = "<call:4>{}<qso_date:8>20240817<time_on:4>1204<band:3>3cm<gridsquare:4>FM19<my_gridsquare:4>FN12"
    (tmp_path / "a.adi").write_text(record.format("W1DD") + record.format("K1RZ") + "<eor>")
    result = cli("contacts", "import", tmp_path / "two.log", tmp_path / "a.adi")
    assert "<eor>" in result.out + result.err
    # The last is the other side of the first, from a log without its own call.
    assert len(cli("contacts", "list", "--json").json) == 2


@pytest.mark.parametrize(
    ("heading", "bands", "kept"),
    [
        ("freq", "10.136 10136 3.5 3573 10368.1 3456.1 10.368", ["10G", "3456M", "10G"]),
        ("band", "80 40 10 2 1296", ["144M", "1296M"]),
        ("band (cm)", "3 70", ["10G", "432M"]),
        ("band", "6 1.2 10 80", ["50M", "1296M", "10G", "75G"]),
    ],
)
def test_short_wave_does_not_pass_for_microwaves(cli, settings, tmp_path, heading, bands, kept):
    rows = (f"2024-07-01,12{n:02},{band},K5ABC,EM13" for n, band in enumerate(bands.split()))
    (tmp_path / "log").write_text("\n".join([f"date,UTC time,{heading},call,grid", *rows]))
    imported(cli, tmp_path / "log", "--my-grid", "EM12")
    assert [each["band"] for each in cli("contacts", "list", "--json").json] == kept


def test_loose_xml_costs_no_record_and_a_wrong_import_is_undone(cli, settings, tmp_path):
    record = (
        "<RECORD><COMMENT>{}</COMMENT><CALL>K5ABC</CALL><QSO_DATE>20240701</QSO_DATE>"
        "<TIME_ON>120{}</TIME_ON><BAND>3cm</BAND><GRIDSQUARE><![CDATA[EM13]]></GRIDSQUARE></RECORD>\n"
    )
    body = "".join(map(record.format, ("<3", "&nbsp;\x07 &", "fine"), range(3)))
    (tmp_path / "log").write_text(f"<ADX>\n<!-- <RECORD>\n -->{body}<RECORD><CALL>")
    for my_grid in ("EM21", "EM12"):
        assert imported(cli, tmp_path / "log", "--my-grid", my_grid) == (
            3,
            {6: "it lacks its </RECORD>"},
        )
    assert "--all" in cli("contacts", "remove").refusal()
    assert cli("contacts", "remove", "--my-grid", "em21", "--json").json == {"removed": 3}
    assert cli("contacts", "remove", "--since", "2024-07-01T12:01", "--json").json == {"removed": 2}
    assert [each["my_grid"] for each in cli("contacts", "list", "--json").json] == ["EM12"]
