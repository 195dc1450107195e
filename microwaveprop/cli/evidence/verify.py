"""`verify`: the duct chance and the model's ducts against the soundings."""

from typing import Annotated

import typer

from microwaveprop.cli.common import Demo, Json, is_made_up, opened
from microwaveprop.cli.display.output import print_json
from microwaveprop.cli.display.terminal import console, shown, table
from microwaveprop.evidence.soundings.chance_card import ChanceCard
from microwaveprop.evidence.soundings.scorecard import Comparison, read_scorecard

Signals = Annotated[
    bool, typer.Option("--signals", help="Judge the path forecasts by what was heard instead.")
]


def verify(signals: Signals = False, demo: Demo = False, as_json: Json = False) -> None:
    if signals:
        # Loads pandas and SciPy.
        from microwaveprop.cli.evidence.signal_record import verify_signals

        verify_signals(demo, as_json)
        return
    with opened(demo) as (settings, database):
        card = read_scorecard(database, is_made_up(settings))
    if as_json:
        print_json(card)
        return
    print(card.summary)
    if card.overall is None:
        return
    if card.duct_chance:
        _print_chance(card.duct_chance)
    _print_resolved([card.overall, *card.by_levels, *card.by_lead, *card.by_month])


def _print_chance(card: ChanceCard) -> None:
    print(card.headline, end="\n\n")
    if not card.pairs:
        return
    headings = ("Pairs", "Ducts", "Skill", "Beside", "Persistence")
    rows = table("Levels", "Band", "Lead", *(f">{heading}" for heading in headings))
    # The leads of the other bands would fill the screen; --json has them.
    highest = card.by_levels[-1].band
    for each in (*card.by_levels, *(skill for skill in card.by_lead if skill.band == highest)):
        scores = (each.model, each.model_beside_persistence, each.persistence)
        figures = (each.model.pairs, each.model.ducts, *(s and s.brier_skill for s in scores))
        rows.add_row(each.levels, each.band, _lead(each.lead_h), *map(shown, figures))
    console().print(rows)
    print("Brier skill: 1 is perfect, 0 is climatology. Beside is on the pairs of persistence.\n")

    rows = table("Levels", "Band", "Chance given → ducts seen, in % (pairs)")
    for each in card.by_levels:
        bins = (f"{b.forecast_pct:.0f}→{b.observed_pct:.0f} ({b.pairs})" for b in each.reliability)
        rows.add_row(each.levels, each.band, "  ".join(bins))
    console().print(rows)
    print()


def _lead(lead_h: int | None) -> str:
    return "All" if lead_h is None else f"f{lead_h:02}"


def _print_resolved(comparisons: list[Comparison]) -> None:
    print("Ducts that the model's own levels show:")
    headings = ("Pairs", "Hits", "Misses", "False", "CSI", "Base m", "N/km")
    rows = table("", "Forecast", *(f">{heading}" for heading in headings))
    for each in comparisons:
        group = each.month or each.levels or _lead(each.lead_h)
        for name, skill in (("model", each.model), ("persistence", each.persistence)):
            if skill:
                counts = (skill.pairs, skill.hits, skill.misses, skill.false_alarms)
                errors = (skill.duct_base_mae_m, skill.gradient_mae_n_km)
                figures = map(shown, (*counts, skill.critical_success_index, *errors))
                rows.add_row(group if name == "model" else "", name, *figures)
    console().print(rows)
    print("CSI is hits over hits, misses and false alarms; the last two are mean absolute errors.")
