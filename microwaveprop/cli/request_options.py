"""Options made from a request's fields, so that they are described in one place."""

import inspect
from collections.abc import Callable
from dataclasses import fields
from typing import Annotated, Any, TypeVar

import typer

from microwaveprop.errors import InputError, quoted

Command = TypeVar("Command", bound=Callable[..., None])
SITE_HELP = "A locator, coordinates, a call sign, an address or repeater:CALL."
_SHORT = {"band": ("-b",), "time": ("-t",)}


def with_options(request: type, *without: str) -> Callable[[Command], Command]:
    """For a command that takes `**typed`."""

    def decorate(command: Command) -> Command:
        own = list(inspect.signature(command).parameters.values())[:-1]
        for option in fields(request):
            if (name := option.name) not in without:
                flags = (f"--{name.replace('_', '-')}", *_SHORT.get(name, ()))
                kind: Any = Annotated[
                    type(option.default),
                    typer.Option(*flags, help=option.metadata["help"], show_default=False),
                ]
                keyword = inspect.Parameter.KEYWORD_ONLY
                own.append(
                    inspect.Parameter(name, keyword, default=option.default, annotation=kind)
                )
        command.__signature__ = inspect.Signature(own)  # type: ignore[attr-defined]
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in own}
        return command

    return decorate


def site(text: str) -> str:
    if text.startswith("--"):
        raise InputError(f"There is no option {quoted(text)}.")
    return text
