"""`verify --signals`: the forecasts as they were issued, against what was heard."""

from microwaveprop.cli.common import opened, runtime_of
from microwaveprop.cli.display.output import print_json
from microwaveprop.cli.display.terminal import console, shown, table
from microwaveprop.evidence.signals.record import read_record
from microwaveprop.evidence.signals.verdicts import LeadRecord


def verify_signals(demo: bool, as_json: bool) -> None:
    with opened(demo) as (settings, database):
        runtime = runtime_of(settings)
        runtime.prepare_signals(database)
        record = read_record(database, runtime.made_up)
    if as_json:
        print_json(record)
        return
    print(record.headline)
    for lead in record.leads:
        _print_lead(lead)
    if record.verified:
        print("\nAUC is within each path and week; 0.5 is no skill. --json adds the reliability.")


def _print_lead(lead: LeadRecord) -> None:
    print(
        f"\n{lead.lead_h} h ahead, {lead.silences} silences. Paths: {lead.paths}; hours: "
        f"{lead.hours:,}; openings: {lead.openings}; weeks: {lead.weeks}."
    )
    if lead.earlier_engine:
        print(
            f"Margins from an earlier path engine, which are not judged: {lead.earlier_engine:,}."
        )
    if lead.without_margin:
        print(f"Hours without a margin, for want of terrain: {lead.without_margin:,}.")
    if not lead.verified:
        needed = f"{lead.openings_needed}; weeks: {lead.weeks_needed}"
        print(f"Not yet verified. Openings still needed: {needed}.")
        return
    rows = table("", ">AUC", ">95 % from", ">to", ">Error dB")
    for each in lead.predictors:
        aucs = (each.auc, each.auc_low, each.auc_high)
        cells = (shown(None) if auc is None else f"{auc:.2f}" for auc in aucs)
        rows.add_row(each.name.replace("_", " "), *cells, shown(each.error_db))
    console().print(rows)
