import numpy as np
import pytest

from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.geo.sphere import distance_km
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.ingest.nowcast import make_nowcast
from microwaveprop.science.scoring.boost import link_boost
from microwaveprop.science.weather.observed import Report, Station
from microwaveprop.store import grids, observations
from microwaveprop.store.timeline import timeline_at
from tests.support.hours import CYCLE, store_hour

NOW, HERE = CYCLE + 10 * MINUTE, (35.02, -97.03)
CELL, KM = CONUS.cell_at(*HERE), distance_km(*HERE, *CONUS.centres())


@pytest.fixture
def model(database, set_clock):
    set_clock(NOW)
    store_hour(database)


def add_station(database, name="KOUN", at=HERE, time=NOW, temperature_c=20, dewpoint_c=18, **more):
    with database.writing() as tx:
        observations.save_stations(tx, "surface", [Station(name, *at, 200)])
        observations.save_reports(
            tx, [Report(name, time, temperature_c, dewpoint_c, **more)], False
        )


def add_layers(database, source, time=NOW, **layers):
    with database.writing() as tx:
        full = {name: np.broadcast_to(values, CONUS.cells) for name, values in layers.items()}
        observations.save_layers(tx, source, time, full, False)


def add_link(database, fade_db, time=NOW):
    link = {"link": "a", "lat": HERE[0], "lon": HERE[1], "up": True, "frequency_ghz": 11.0}
    samples = [
        link | {"time": time - n * HOUR, "rx_dbm": -40 - fade_db * (n == 0)} for n in range(9)
    ]
    outage = link | {"time": time - 20 * HOUR, "rx_dbm": -90, "up": False}
    with database.writing() as tx:
        observations.save_link_samples(tx, [*samples, outage])


def changes(database, *names):
    """The present less the model, by cell."""
    make_nowcast(database)
    with database.reading() as tx:
        now, model = timeline_at(tx).present, timeline_at(tx, CYCLE).present
        return [
            grids.read_layer(tx, now, name).astype(float) - grids.read_layer(tx, model, name)
            for name in names
        ]


def test_a_humid_station_moves_its_own_cell_most_and_none_beyond_75_km(database, model, cli):
    add_station(database)
    dewpoint, score, refractivity = changes(
        database, "dewpoint_c", "score_24G", "surface_refractivity"
    )
    assert (dewpoint.argmax(), dewpoint.max()) == (CELL, pytest.approx(6, abs=0.1))
    assert score[CELL] == score.min() < 0
    assert dewpoint[KM < 70].min() > 0
    assert not np.any([dewpoint[KM > 75], score[KM > 75], refractivity[KM > 75]])
    result = cli("conditions", "35.02,-97.03", "--json").json
    assert ([o["source"] for o in result["observations"]], result["station"]["station"]) == (
        ["asos"],
        "KOUN",
    )
    assert result["weather"]["dewpoint_c"] > 17


def test_a_station_far_from_model_and_neighbours_is_rejected(database, model):
    add_station(database, temperature_c=30, dewpoint_c=12)
    for n in (1, 2):
        add_station(database, f"KN{n}X", (35.5, -97 + n / 4), dewpoint_c=12)
    assert not changes(database, "temperature_c")[0].any()
    assert make_nowcast(database)[0].rejected == 1
    for n in (1, 2):  # now they agree, and it is the model that is wrong
        add_station(database, f"KN{n}X", (35.5, -97 + n / 4), temperature_c=29, dewpoint_c=12)
    assert changes(database, "temperature_c")[0][CELL] > 9


def test_stations_correct_what_the_analysis_leaves(database, model):
    add_layers(database, "rtma", dewpoint_c=np.where(KM < 300, 15, np.nan))
    add_station(database, dewpoint_c=16)
    (dewpoint,) = changes(database, "dewpoint_c")
    assert dewpoint[CELL] == pytest.approx(4, abs=0.05)
    assert (set(dewpoint[(KM > 75) & (KM < 300)]), set(dewpoint[KM > 300])) == ({3}, {0})


def test_radar_lowers_24_ghz_and_barely_touches_902_mhz(database, model):
    add_layers(database, "nexrad", rain_mm_h=np.where(KM < 10, 30, 0))
    high, low = changes(database, "score_24G", "score_902M")
    assert high[CELL] == pytest.approx(-0.2147 * 90, abs=1)
    assert low[CELL] in (0, -1)
    assert not high[KM > 10].any()


def test_a_fading_link_raises_only_its_neighbourhood(database, model, cli):
    add_link(database, 8)
    (score,) = changes(database, "score_10G")
    assert (set(score[KM < 74]), set(score[KM > 75])) == ({10}, {0})
    (link,) = cli("links", "--json").json
    assert (link["baseline_dbm"], link["degradation_db"], link["band"]) == (-40, 8, "10G")
    clear = cli("conditions", "35.02,-97.03", "--los", "-b", "10G", "--json").json
    assert link["los_score"] == clear["bands"][0]["score"]
    assert link_boost(np.array([-5, 2.9, 3, 5.5, 12, 16, 30])).tolist() == [0, 0, 2, 6, 18, 25, 25]


@pytest.mark.parametrize(("model_mm_h", "radar_mm_h"), [(0, 5), (5, 0)])
def test_a_rain_fade_is_no_boost(database, set_clock, cli, model_mm_h, radar_mm_h):
    set_clock(NOW)
    store_hour(database, rain_mm_h=model_mm_h)
    add_layers(database, "nexrad", rain_mm_h=np.where(KM < 15, radar_mm_h, 0))
    add_link(database, 8)
    (score,) = changes(database, "score_10G")
    assert not score[KM > 15].any()
    (link,) = cli("links", "--json").json
    assert (link["degradation_db"], link["raining"], link["boost"]) == (8, True, 0)


def test_a_nowcast_hides_no_newer_model_hour(database, model, set_clock):
    add_station(database)
    make_nowcast(database)
    make_nowcast(database, NOW - 9 * HOUR)
    with database.reading() as tx:
        assert timeline_at(tx).present.observations
    set_clock(NOW + MINUTE)
    store_hour(database)
    with database.reading() as tx:
        assert timeline_at(tx).present.published_at == NOW + MINUTE


def test_stale_observations_are_ignored(database, model):
    add_station(database, time=NOW - 2 * HOUR)
    add_layers(database, "rtma", NOW - 2 * HOUR, dewpoint_c=0)
    add_layers(database, "nexrad", NOW - 30 * MINUTE, rain_mm_h=30)
    add_link(database, 12, NOW - 30 * MINUTE)
    assert not np.any(changes(database, "score_24G", "dewpoint_c"))
    assert make_nowcast(database) == []


def test_without_a_model_a_station_answers(database, cli, set_clock):
    set_clock(NOW)
    add_station(database, time=CYCLE - 3 * HOUR, dewpoint_c=9, sea_level_pressure_hpa=1012)
    add_station(database, time=CYCLE, dewpoint_c=12, sea_level_pressure_hpa=1015, cloud_pct=0)
    result = cli("conditions", "EM15", "--band", "24G", "--json").json
    (band,) = result["bands"]
    assert (result["model"], result["stale"], band["factors"]["pressure"]) == ("ASOS", False, 80)
    assert [hour["confidence"] for hour in band["outlook"]] == [
        0.95,
        0.85,
        0.75,
        0.6,
        0.5,
        0.4,
        0.3,
    ]
    # Six hours on: 26.7 °C, dewpoint 18 °C, +6 hPa and 11:32 solar time.
    weights = (0.1481, 0.0532, 0.036, 0.125, 0.0477, 0.0729, 0.0477, 0.2147, 0.1344, 0.1203)
    expected = np.dot(weights, (0, 38, 80, 50, 100, 8, 50, 100, 50, 80))
    assert band["outlook"][6]["score"] == round(expected)
    assert "KOUN" in cli("conditions", "EM15").out
