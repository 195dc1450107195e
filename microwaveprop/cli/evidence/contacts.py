"""`contacts import`, `list`, `remove` and `enrich`."""

from pathlib import Path
from typing import Annotated

import typer

from microwaveprop.base import clock
from microwaveprop.base.errors import InputError, SourceError, quoted
from microwaveprop.cli.common import BandOption, Demo, Json, opened, optional_time, runtime_of
from microwaveprop.cli.display.output import print_json, print_outcome, say
from microwaveprop.cli.display.progress import progress
from microwaveprop.cli.display.terminal import print_records
from microwaveprop.evidence.contacts import importing
from microwaveprop.inputs.readers.weights_file import load_weights
from microwaveprop.science.scoring.bands import parse_band
from microwaveprop.store import contacts

app = typer.Typer(no_args_is_help=True)
_UNUSED_SHOWN = 12


@app.command("import")
def import_logs(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="Cabrillo, ADIF, EDI, wsjtx.log or CSV; or folders."
        ),
    ],
    my_grid: Annotated[str, typer.Option(help="Your locator, where the log has none.")] = "",
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Store each tropospheric contact once, and report every record that is left out."""
    with opened(demo) as (_, database):
        reports = importing.import_logs(database, files, my_grid)
    if as_json:
        print_json(reports)
    else:
        for report in reports:
            _show_import(report)
    if errors := [report.error for report in reports if report.error]:
        raise InputError(" ".join(errors))


def _show_import(report: importing.FileReport) -> None:
    for each in report.skipped:
        say(f"{report.file}, line {each.line}: skipped, as {each.reason}.")
    if report.unused:
        names = ", ".join(map(quoted, report.unused[:_UNUSED_SHOWN]))
        if more := report.unused[_UNUSED_SHOWN:]:
            names += f" and {len(more)} more, which --json lists"
        say(f"{report.file}: not used: {names}.")
    if not report.error:
        counts = f"{report.duplicates} known already, {len(report.skipped)} skipped"
        print(f"{report.file}: {report.imported} imported, {counts}.")


@app.command("list")
def list_contacts(
    band: BandOption = None,
    weather: Annotated[
        bool, typer.Option("--weather", help="Add the score, and in JSON all else.")
    ] = False,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """List the stored contacts, oldest first."""
    name = parse_band(band).name if band else None
    shown = list(contacts.LISTED)
    with opened(demo) as (settings, database):
        if weather:
            from microwaveprop.evidence.contacts.cases import load_cases  # loads pandas

            cases = load_cases(database, load_weights(settings), contacts.ROLES[:1], name)
            rows = cases.astype(object).where(cases.notna(), None).to_dict("records")
            if as_json:
                shown += [key for key in cases if key not in shown]
            else:
                shown += ["clearance", "score"]
        else:
            with database.reading() as tx:
                rows = contacts.cases(tx, [], contacts.ROLES[:1], name)
    print_records(
        [{key: row.get(key) for key in shown} for row in rows], as_json, "No contacts.", True
    )


@app.command()
def remove(
    my_grid: Annotated[str, typer.Option(help="Those made from exactly this locator.")] = "",
    my_call: Annotated[str, typer.Option(help="Those logged by this call sign.")] = "",
    band: BandOption = None,
    since: Annotated[str | None, typer.Option(metavar="TIME", help="From this time on.")] = None,
    before: Annotated[str | None, typer.Option(metavar="TIME", help="Up to this time.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Every contact.")] = False,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Delete the contacts that meet all the conditions, as after a wrong import."""
    if everything == bool(my_grid or my_call or band or since or before):
        raise InputError("Give either --all, or conditions such as --my-grid and --since.")
    # `optional_time` gives None for "now", which here would mean no limit at all.
    span = [(optional_time(text) or clock.now()) if text else None for text in (since, before)]
    name = band and parse_band(band).name
    with opened(demo) as (_, database), database.writing() as tx:
        count = contacts.remove(tx, span[0], span[1], band=name, my_grid=my_grid, my_call=my_call)
    print_outcome({"removed": count}, as_json, f"Contacts removed: {count:,}.")


@app.command()
def enrich(
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only say what would be fetched.")
    ] = False,
    max_mb: Annotated[
        float | None, typer.Option(min=0, help="Stop after about this download.")
    ] = None,
    retry_gaps: Annotated[
        bool, typer.Option("--retry-gaps", help="Ask again for what was absent.")
    ] = False,
    wave: Annotated[
        bool, typer.Option("--wave", help="Then run the wave model: seconds for each contact.")
    ] = False,
    demo: Demo = False,
    as_json: Json = False,
) -> None:
    """Fetch the weather of the contacts and their baseline times. It resumes where it stopped."""
    # The decoders and the wave model would slow every other `contacts` command.
    from microwaveprop.evidence.contacts.enrich import Enrichment
    from microwaveprop.evidence.contacts.wave_margins import compute_wave_margins

    if dry_run and retry_gaps:
        raise InputError("--retry-gaps forgets the gaps, so it cannot be part of a --dry-run.")
    spent_mb = 0.0

    def may_spend(mb: float) -> bool:
        nonlocal spent_mb
        allowed = max_mb is None or spent_mb + mb <= max_mb
        if allowed:
            spent_mb += mb
        return allowed

    with opened(demo) as (settings, database), database.exclusive("contacts") as alone:
        if not alone:
            raise SourceError("Contacts are being enriched by another process; try again later.")
        if retry_gaps:
            with database.writing() as tx:
                contacts.forget_gaps(tx)
        enrichment = Enrichment(database, runtime_of(settings).open_terrain())
        steps = list(enrichment.steps.values())
        total_gb = sum(step.download_mb or 0 for step in steps) / 1000
        counts = ", ".join(f"{step.pending} {step.source}" for step in steps if step.pending)
        if counts:
            say(f"To fetch: {counts}; about {total_gb:,.1f} GB, and terrain tiles.")
        else:
            say("Nothing is lacking.")
        if not dry_run:
            with progress("Enriching") as advance:
                enrichment.run(advance, may_spend)
        if wave and not dry_run:
            with progress("Wave model") as advance:
                new = compute_wave_margins(database, enrichment.terrain, advance)
                say(f"{new} margins are new.")
    hidden = None if as_json else {"error"}
    print_records([step.model_dump(exclude=hidden) for step in steps], as_json, as_rows=True)
    if errors := [f"{step.source}: {step.error}" for step in steps if step.error]:
        raise SourceError(f"Some sources failed, and the rest is stored. {' '.join(errors)}")
