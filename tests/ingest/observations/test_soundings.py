import numpy as np
import pytest

from microwaveprop.base.times import parse_time
from microwaveprop.evidence.contacts.gathering import sounding_figures
from microwaveprop.evidence.soundings.scorecard import read_scorecard
from microwaveprop.ingest.observations.ingest import Request
from microwaveprop.ingest.observations.soundings import from_station, ingest_raob, save_soundings
from microwaveprop.inputs.readers.soundings import parse_soundings
from microwaveprop.inputs.sources import iem
from microwaveprop.science.soundings.screening import screen
from microwaveprop.science.weather.observed import Sounding, Station
from microwaveprop.store import observations, soundings
from microwaveprop.store.contacts import Need

# The standard atmosphere, every 500 m.
LEVELS = np.array(
    [
        (1013.25 * (1 - z / 44331) ** 5.2559, z, 15 - 0.0065 * z, 5 - 0.0065 * z, 0, 0)
        for z in range(0, 6000, 500)
    ]
)


def at(clock):
    return parse_time(f"2025-07-01T{clock}")


def table(*clocks):
    rows = [
        f"KOUN,2025-07-01 {clock},{p:.1f},{z:.0f},{t:.1f},{td:.1f}"
        for clock in clocks
        for p, z, t, td in LEVELS[:, :4]
    ]
    return "\n".join(["station,time,pressure,height,temperature,dewpoint", *rows])


@pytest.mark.parametrize(
    ("level", "column", "value", "reason"),
    [
        (0, 1, 3000, "height does not fit"),
        (0, 1, np.nan, "no height"),
        (0, 0, np.nan, "no pressure"),
        (0, 0, 10132, "pressure is impossible"),
        (3, 1, 150, "height does not fit"),
        (3, 0, 1040, "height does not fit"),
        (3, 2, 35, "far from its neighbours"),
        (3, 2, 99, "temperature is impossible"),
        (3, 3, 20, "dewpoint is above"),
    ],
)
def test_a_bad_level_costs_only_itself(level, column, value, reason):
    levels = LEVELS.copy()
    levels[level, column] = value
    found = screen(Sounding(None, None, levels))
    np.testing.assert_array_equal(found.levels, np.delete(LEVELS, level, axis=0))
    assert reason in found.notes[0]
    assert found.ground_m == pytest.approx(0, abs=5)
    assert not found.rules_out_ducts


@pytest.mark.parametrize("clocks", [("12:00", "12:20"), ("11:00", "12:00"), ("12:00", "12:00")])
def test_ascents_close_in_time_stay_apart(clocks):
    found = parse_soundings(table(*clocks), "file")
    assert [(s.valid_time, len(s.levels)) for s in found] == [(at(c), 12) for c in clocks]


def test_a_stray_label_or_a_total_makes_no_ascent():
    text = table("12:00").replace("KOUN", "KÖUN", 1) + "\nTotal,,8439,16211,160,100"
    (found,) = parse_soundings(text, "file")
    assert (found.station, len(found.levels), len(found.notes)) == ("KOUN", 12, 2)


def test_unseen_air_is_no_truth(settings, database):
    whole, short = Sounding("KOUN", at("00"), LEVELS), Sounding("KOUN", at("12"), LEVELS[:3])
    result = save_soundings(Request(settings, database), [whole, short])
    assert "ends 1,000 m above ground" in result.notes[0]
    column = {"station": "KOUN", "lead_h": 6, "model": "HRRR", "levels": "native"}
    with database.writing() as tx:
        soundings.save_columns(tx, [column | {"time": at(hour)} for hour in ("00", "12")])
    skill = read_scorecard(database).overall.model
    assert (skill.pairs, skill.correct_negatives) == (1, 1)


@pytest.fixture
def launch_at_18z(configure, database, set_clock, monkeypatch):
    def reply(settings, time, station=None):
        return [Sounding("KOUN", time, LEVELS)] if time == at("18") else []

    monkeypatch.setattr(iem, "soundings", reply)
    set_clock(at("23:30"))
    with database.writing() as tx:
        observations.save_stations(tx, "upper", [Station("KOUN", 35.2, -97.4, name="Norman")])
    return Request(configure(sources="raob"), database)


def test_the_newest_may_be_of_18z(launch_at_18z, database):
    assert from_station(launch_at_18z.settings, database, "KOUN", None).valid_time == at("18")
    assert ingest_raob(launch_at_18z).new == 1


def test_enrichment_finds_18z(launch_at_18z):
    need = Need._make([None] * len(Need._fields))._replace(time=at("12"), lats=[35], lons=[-97])
    assert sounding_figures(launch_at_18z, need)[0]["time"] == at("18")


def test_19z_is_asked_for_by_its_time(launch_at_18z, database):
    save_soundings(launch_at_18z, parse_soundings(table("18:00", "19:00"), "file"))
    for hour in ("18", "19"):
        found = from_station(launch_at_18z.settings, database, "KOUN", at(hour))
        assert found.valid_time == at(hour)


def test_raw_metars_are_stored_and_say_what_they_lack(cli, settings, tmp_path):
    path = tmp_path / "metars.txt"
    path.write_text("KDFW 011153Z 18010KT 10SM FEW250 27/21 A2992\n")
    result = cli("ingest", "asos", "--file", path, "--time", "2024-07-01", "--json").json
    assert result["new"] == 1
    assert "2024-07-01 11:53" in result["notes"][0]
    assert "No position is known for KDFW" in result["notes"][1]
