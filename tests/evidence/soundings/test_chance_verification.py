import numpy as np
import pytest

from microwaveprop.base.times import HOUR
from microwaveprop.science.atmosphere.duct_signs import SIGNS
from microwaveprop.store import soundings
from tests.support.hours import CYCLE

SURE, NEVER = 1000, 0  # signs that give a chance of 100 %, and of under 1 %


def store(database, ducts, signs, levels="native", leads=(6,)):
    """A sounding every 12 hours, whose duct carries 30 cm waves, and the forecasts of it."""
    with database.writing() as tx:
        for n, (duct, sign) in enumerate(zip(ducts, signs, strict=True)):
            key = {"station": "KOUN", "time": CYCLE + n * 12 * HOUR}
            soundings.save(tx, [key | {"longest_wave_m": 0.3 * duct}], False)
            column = key | dict.fromkeys(SIGNS, sign) | {"levels": levels}
            soundings.save_columns(
                tx, [column | {"lead_h": lead_h, "model": "HRRR"} for lead_h in leads]
            )


def test_kinds_of_levels_are_judged_apart(cli, database):
    ducts = [0, 1, 1, 0, 0]
    store(database, ducts, [NEVER, SURE, NEVER, NEVER, NEVER])
    store(database, ducts, [SURE] * 5, "pressure", leads=[9])
    card = cli("verify", "--json").json["duct_chance"]
    skills = {(row["levels"], row["band"]): row for row in card["by_levels"]}
    native = skills["native", "10G"]
    # One miss in five, against 0.4 · 0.6 for climatology; persistence is wrong twice in four.
    assert native["model"]["brier_skill"] == pytest.approx(1 - 0.2 / 0.24, abs=0.015)
    assert (native["persistence"]["pairs"], native["persistence"]["brier"]) == (4, 0.5)
    assert native["model_beside_persistence"]["brier"] == pytest.approx(0.25, abs=0.005)
    assert [(b["pairs"], b["observed_pct"]) for b in native["reliability"]] == [(4, 25), (1, 100)]
    assert skills["pressure", "10G"]["model"]["brier"] == 0.6
    assert skills["native", "432M"]["model"]["ducts"] == 0
    leads = {(row["levels"], row["lead_h"]) for row in card["by_lead"]}
    assert leads == {("native", 6), ("pressure", 9)}


SPELLS, FLICKER = [0] * 12 + [1] * 12, [0, 1] * 12


@pytest.mark.parametrize(
    ("ducts", "signs", "words"),
    [
        (SPELLS, [NEVER] * 24, "Persistence beats the duct chance on native levels at 1296M, 10G."),
        (FLICKER, [NEVER] * 24, "Climatology beats the duct chance"),
        (SPELLS, np.multiply(SPELLS, SURE).tolist(), "beats persistence and climatology"),
        ([0, 1] * 4, [NEVER, SURE] * 4, "Too few pairs"),  # however many leads share them
    ],
)
def test_the_headline(cli, database, ducts, signs, words):
    store(database, ducts, signs, leads=range(5))
    assert words in cli("verify").out.splitlines()[1]


def test_the_summary_says_how_often_a_forecast_duct_came(cli, database):
    store(database, [1, 1, 1, 0, 1, 0], [SURE] * 4 + [NEVER] * 2)
    assert cli("verify").out.splitlines()[0] == (
        "When the forecast gave a duct for 10 GHz a chance of 50 % or more, a weather balloon "
        "found one 75 % of the time (3 of 4, which is too few to judge by)."
    )
