import numpy as np
import pytest

from microwaveprop.assembly import open_runtime
from microwaveprop.base.geo.grid import box_grid
from microwaveprop.base.times import HOUR
from microwaveprop.demo.signals import Pair, planted
from microwaveprop.evidence.signals.keeping import keep_issued
from microwaveprop.evidence.signals.record import judge
from microwaveprop.store import path_forecasts, reports, signals
from tests.support.hours import CYCLE, store_hour

WEAK = Pair("144M", "EM12ab", "EM13ax", usual_db=-31)
STRONG = Pair("144M", "EM22ab", "EM23ax", usual_db=-22)


def made_up(pairs=(WEAK, STRONG), weeks=12):
    hours, forecasts = planted(pairs, CYCLE, weeks)
    return [h | {"baseline": ""} for h in hours], [f for f in forecasts if f["lead_h"] == 24]


def by_name(lead):
    return {each.name: each for each in lead.predictors}


def test_a_planted_effect_is_found_for_each_kind_of_silence():
    record = judge(*made_up([WEAK, STRONG._replace(source="monitor")]))
    assert record.verified and record.skilful and "beat climatology" in record.headline
    assert [(lead.silences, lead.paths) for lead in record.leads] == [("true", 1), ("inferred", 1)]
    found = by_name(record.leads[0])
    assert found["margin"].auc_low > 0.5
    assert found["climatology"].auc_low < 0.5 < found["climatology"].auc_high
    assert found["margin"].error_db < found["persistence"].error_db
    bins = found["duct_chance"].reliability
    assert bins[-1].heard_pct > bins[0].heard_pct + 20


@pytest.mark.parametrize("strong_bonus", [0, 30], ids=["shuffled", "only the paths differ"])
def test_no_skill_is_found_where_there_is_none(strong_bonus):
    hours, forecasts = made_up()
    order, names = np.random.default_rng(0).permutation(len(forecasts)), ("margin_db", "score")
    shuffled = [
        row | {n: forecasts[at][n] + strong_bonus * (row["tx_grid"] == "EM22ab") for n in names}
        for row, at in zip(forecasts, order, strict=True)
    ]
    record = judge(hours, shuffled)
    assert record.verified and record.skilful is False and "no skill" in record.headline
    for name in ("margin", "score"):
        assert by_name(record.leads[0])[name].auc == pytest.approx(0.5, abs=0.05)


def test_too_few_openings_give_no_figures(cli, settings):
    record = judge(*made_up(weeks=2))  # which touch three calendar weeks at most
    assert not record.verified and record.leads[0].predictors == []
    assert record.openings_needed >= 13 and record.weeks_needed >= 5
    assert f"needs {record.openings_needed} more separate openings" in record.headline
    assert cli("verify", "--signals", "--json").json["verified"] is False


@pytest.mark.parametrize("has_terrain", [True, False])
def test_a_forecast_stays_as_it_was_issued(database, configure, lay_tiles, set_clock, has_terrain):
    if has_terrain:
        lay_tiles([32, 33], [-98], 200)
    runtime, grid = open_runtime(configure()), box_grid(31, -100, 35, -95, 0.25)
    set_clock(CYCLE)
    store_hour(database, 12, CYCLE - 6 * HOUR, grid=grid)
    assert keep_issued(runtime, database) == []

    with database.writing() as tx:
        signals.save_pair_hours(tx, [WEAK.hour(CYCLE - n * HOUR, 0) for n in range(12)])
        signals.save_pair_hours(tx, [STRONG.hour(CYCLE, 0)])  # not regular
    (issued,) = keep_issued(runtime, database)
    assert (issued["time"], issued["lead_h"]) == (CYCLE + 6 * HOUR, 6)
    assert (issued["margin_db"] is not None) == has_terrain
    assert issued["score"] > 0 and issued["duct_chance"] is not None

    store_hour(database, 6, CYCLE, grid=grid, rain_mm_h=20, wind_kt=30)
    set_clock(CYCLE + HOUR)
    assert keep_issued(runtime, database) == []
    with database.writing() as tx:
        assert path_forecasts.keep(tx, [issued | {"score": 1}]) == 0
        assert path_forecasts.read(tx) == [issued]
        assert path_forecasts.prune(tx, CYCLE + 99 * HOUR) == 0  # signals of its time remain
        reports.prune(tx, CYCLE + 99 * HOUR)
        assert path_forecasts.prune(tx, CYCLE + 99 * HOUR) == 1


def test_two_engines_margins_are_never_judged_together():
    hours, forecasts = made_up()
    earlier = [row | {"engine": 1} for row in forecasts]
    assert "That was an earlier path engine" in judge(hours, earlier).headline
    record = judge(hours, earlier[:-1] + forecasts[-1:])
    (lead,) = record.leads
    assert (record.skilful, lead.earlier_engine, lead.without_margin) == (None, lead.hours - 1, 0)
    assert "not yet checked" in record.headline
    assert by_name(lead)["margin"].hours == 1
    assert by_name(lead)["duct_chance"].auc > 0.5
