"""The table of commands. A command's module is loaded only when it is called, so help is quick."""

import importlib
import inspect
from typing import Any, NamedTuple

import typer
from typer.core import TyperCommand, TyperGroup

from microwaveprop.cli.plain_command import PlainCommand

TAKES_PLACES = {"ignore_unknown_options": True}  # so that -33.9,151.2 is not read as an option


class Entry(NamedTuple):
    module: str  # holds a function of the command's name, or the Typer `app` of a group
    summary: str  # a function's docstring, if it has one, follows this in its help
    takes_places: bool = False


COMMANDS = {
    "up": Entry("running.service", "Run the database, the workers and the map until Ctrl-C."),
    "serve": Entry("running.service", "Serve the map and the API, without the workers."),
    "work": Entry("running.processes", "Run the scheduled workers, without the map."),
    "status": Entry(
        "running.status",
        "Show how fresh the forecast is, and each source's last success and last error.",
    ),
    "doctor": Entry(
        "running.doctor",
        "Check the installation, and each configured source with one small request.",
    ),
    "run": Entry("running.run", "Fetch an HRRR cycle, score it and store the grids."),
    "openings": Entry(
        "asking.openings",
        "Say when your station's bands will open this week, which way, and how far.",
        takes_places=True,
    ),
    "conditions": Entry(
        "asking.conditions",
        "Show the next opening, the duct chance and each band's score at a place.",
        takes_places=True,
    ),
    "export": Entry("asking.export", "Write a map, or the grid for other programs."),
    "path": Entry(
        "asking.paths",
        "Work out the profile, the budget and the best hour between two stations.",
        takes_places=True,
    ),
    "reach": Entry(
        "asking.reach",
        "Map where a station like yours can be reached, and say which way to point.",
        takes_places=True,
    ),
    "scatter": Entry(
        "asking.paths",
        "Find the storms that two stations can both see, and where each should point.",
        takes_places=True,
    ),
    "coverage": Entry(
        "asking.paths",
        "Map what a site can see and what lies in its radio shadow, and list its horizon.",
        takes_places=True,
    ),
    "ingest": Entry(
        "running.ingest",
        "Store one source's observations: the newest, those of a time, or a file's.",
    ),
    "observations": Entry(
        "asking.observe", "Show the stored observations of a source at a place.", takes_places=True
    ),
    "nowcast": Entry(
        "running.nowcast", "Rescore the present with the fresh observations, as the workers do."
    ),
    "links": Entry(
        "asking.observe",
        "Show each commercial link's level, baseline, fade and line-of-sight score.",
    ),
    "backtest": Entry(
        "evidence.backtest",
        "Compare the weather of contacts with that of other times at the same places.",
    ),
    "recalibrate": Entry(
        "evidence.recalibrate",
        "Refit the weights to your contacts, and compare them with the current ones.",
    ),
    "sounding": Entry(
        "asking.sounding",
        "Analyse soundings: IEM JSON, Wyoming, IGRA2, SPC text, BUFKIT or a table.",
    ),
    "verify": Entry("evidence.verify", "Score the forecast against soundings or signals."),
    "watch": Entry("asking.watch", "Be told when a place or a path is about to open."),
    "signals": Entry(
        "evidence.signals", "Import, fetch and list what was heard, and register monitors."
    ),
    "terrain": Entry("asking.terrain", "Import, cut and draw terrain."),
    "contacts": Entry("evidence.contacts", "Import logs and attach their weather."),
}


class LazyGroup(TyperGroup):
    """Lists the commands from the table alone, and loads the one that is asked for."""

    def __init__(self, **attributes: Any) -> None:
        super().__init__(**attributes)
        for name, entry in COMMANDS.items():
            self.add_command(TyperCommand(name, help=entry.summary))

    # Click's types are left as Any: some versions of Typer bring their own Click.
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        TyperGroup(commands=dict(self.commands)).format_commands(ctx, formatter)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in COMMANDS:
            return None
        entry = COMMANDS[cmd_name]
        module = importlib.import_module(f"microwaveprop.cli.{entry.module}")
        holder = typer.Typer(rich_markup_mode=None, pretty_exceptions_enable=False)
        if hasattr(module, "app"):
            for each in module.app.registered_commands:
                each.cls = PlainCommand
            holder.add_typer(module.app, name=cmd_name, help=entry.summary)
        else:
            function = getattr(module, cmd_name)
            details = inspect.getdoc(function) or ""
            register = holder.command(
                cmd_name,
                cls=PlainCommand,
                help=f"{entry.summary}\n\n{details}".strip(),
                context_settings=TAKES_PLACES if entry.takes_places else None,
            )
            register(function)
        return typer.main.get_group(holder).commands[cmd_name]
