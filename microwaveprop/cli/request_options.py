"""Options made from a request's fields, so that they are described in one place."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Annotated, Any, TypeVar

import typer

from microwaveprop.base.quantities import Units, parse_units
from microwaveprop.cli.display.output import say

Command = TypeVar("Command", bound=Callable[..., None])
_LENGTHS = re.compile("height|elevation|foliage|radius|reach")
_IN_KM = ("radius", "reach", "storm_height")
_SHORT = {"band": ("-b",), "time": ("-t",)}


def with_options(request: type, *without: str) -> Callable[[Command], Command]:
    """Add an option for each field of `request`, except those in `without`.

    The command receives their values in `**typed`.
    """

    def decorate(command: Command) -> Command:
        own = list(inspect.signature(command).parameters.values())[:-1]
        for option in fields(request):
            if (name := option.name) not in without:
                flags = (f"--{name.replace('_', '-')}", *_SHORT.get(name, ()))
                repeats = option.default == ()
                kind: Any = Annotated[
                    list[str] if repeats else type(option.default),
                    typer.Option(*flags, help=option.metadata["help"], show_default=False),
                ]
                keyword = inspect.Parameter.KEYWORD_ONLY
                own.append(
                    inspect.Parameter(
                        name, keyword, default=[] if repeats else option.default, annotation=kind
                    )
                )
        command.__signature__ = inspect.Signature(own)  # type: ignore[attr-defined]
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in own}
        return command

    return decorate


def remark_on_bare_lengths(typed: Mapping[str, Any]) -> None:
    """With --units miles, point out that lengths without a unit are still read as metric."""
    if parse_units(typed["units"]) is Units.KM:
        return
    for name, text in typed.items():
        if _LENGTHS.search(name) and re.fullmatch(r"[\d.,]+", text):
            read, other = ("km", "mi") if name in _IN_KM else ("m", "ft")
            flag = f"--{name.replace('_', '-')}"
            say(f"{flag} {text} is read as {text} {read}; write {text}{other} if you meant that.")
