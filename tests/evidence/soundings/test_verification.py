import numpy as np

from microwaveprop.base.times import HOUR
from microwaveprop.ingest.model_columns import keep_columns
from microwaveprop.science.weather.observed import Station
from microwaveprop.store import observations, soundings
from tests.support.hours import CYCLE, make_hour


def test_no_pairs_no_figures(cli, settings):
    assert cli("verify", "--json").json["overall"] is None
    assert "nothing to score" in cli("verify").out


def test_a_small_case(cli, database):
    # Every 12 hours: the duct's base and the gradient, as seen and as forecast 6 hours before.
    seen = [(None, -80), (100, -300), (200, -250), (None, -90), (None, -70)]
    forecast = [(None, -70), (150, -260), (None, -120), (50, -200), (None, -70)]
    with database.writing() as tx:
        observations.save_stations(
            tx, "upper", [Station("KOUN", 35.2, -97.4), Station("PANC", 61, -150)]
        )
        for n, (actual, (base_m, gradient)) in enumerate(zip(seen, forecast, strict=True)):
            time = CYCLE + (n - 2) * 12 * HOUR
            row = dict(zip(("duct_base_m", "min_gradient_n_km"), actual, strict=True))
            soundings.save(tx, [row | {"station": "KOUN", "time": time}], False)
            weather = {"duct_base_m": base_m or np.nan, "min_gradient_n_km": gradient}
            keep_columns(tx, make_hour(6, time - 6 * HOUR, **weather))

    def counts(skill):
        return [
            skill[key] for key in ("pairs", "hits", "misses", "false_alarms", "correct_negatives")
        ]

    card = cli("verify", "--json").json
    (lead,) = card["by_lead"]
    assert (lead["lead_h"], counts(lead["model"])) == (6, [5, 1, 1, 1, 2])
    assert (lead["model"]["duct_base_mae_m"], lead["model"]["gradient_mae_n_km"]) == (50, 58)
    assert (
        counts(lead["persistence"]) == counts(lead["model_beside_persistence"]) == [4, 1, 1, 1, 1]
    )
    assert lead["persistence"]["gradient_mae_n_km"] == (220 + 50 + 160 + 20) / 4
    months = {row["month"]: row["model"]["pairs"] for row in card["by_month"]}
    assert months == {"2024-06": 1, "2024-07": 4}

    with database.writing() as tx:
        soundings.prune(tx, CYCLE + 1000 * HOUR)
    assert cli("verify", "--json").json == card
