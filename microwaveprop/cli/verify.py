"""`verify`: the model's ducts against the soundings."""

from microwaveprop.cli.common import Demo, Json, is_made_up, opened, print_json
from microwaveprop.cli.terminal import console, shown, table
from microwaveprop.forecast.verification import read_scorecard


def verify(demo: Demo = False, as_json: Json = False) -> None:
    with opened(demo) as (settings, database):
        card = read_scorecard(database, is_made_up(settings))
    if as_json:
        print_json(card)
        return
    if card.overall is None:
        print(card.message)
        return
    headings = ("Pairs", "Hits", "Misses", "False", "CSI", "Base m", "N/km")
    rows = table("", "Forecast", *(f">{heading}" for heading in headings))
    for each in (card.overall, *card.by_lead, *card.by_month):
        lead = "All" if each.lead_h is None else f"f{each.lead_h:02}"
        group = each.month or lead
        for name, skill in (("model", each.model), ("persistence", each.persistence)):
            if skill:
                counts = (skill.pairs, skill.hits, skill.misses, skill.false_alarms)
                errors = (skill.duct_base_mae_m, skill.gradient_mae_n_km)
                figures = map(shown, (*counts, skill.critical_success_index, *errors))
                rows.add_row(group if name == "model" else "", name, *figures)
    console().print(rows)
    print("CSI is hits over hits, misses and false alarms; the last two are mean absolute errors.")
