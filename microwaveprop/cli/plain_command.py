"""A command whose help shows no Python types, and which reports a mistyped option as such."""

import re
from difflib import get_close_matches
from typing import Any

from typer.core import TyperCommand

from microwaveprop.base.errors import InputError, quoted

# The placeholder that help shows for each option's value, by the option's name without its -a or
# -b. Any other option shows its own name.
_TAKES = {
    "FILE": ("output", "profile", "batch", "file", "features-file"),
    "FOLDER": ("report",),
    "HEIGHT": ("rx-height", "storm-height", "elevation", "foliage"),
    "DISTANCE": ("radius",),
    "LOSS": ("feed-loss", "other-loss"),
    "DB": ("noise-figure",),
    "DEGREES": ("beamwidth", "tilt"),
    "FACTOR": ("k", "roughness", "climate"),
    "NUMBER": ("sample", "seed", "max-mb", "threshold"),
    "LEVEL": ("sensitivity",),
    "h|v": ("polarization",),
    "km|miles": ("units",),
    "LOCATOR": ("my-grid",),
    "CALL": ("my-call",),
    "URL": ("notify",),
}
_CHOICES = re.compile(r"[<\[]([\w|-]+\|[\w-]+)[>\]]")
_RANGE = re.compile(r"; [\d.<=]*x[<>=]+[\d.]+|\s*\[[\d.<=]*x[<>=]+[\d.]+\]")
_LIKE_AN_OPTION = re.compile(r"--.+|-[A-Za-z].*")  # and not like -33.9,151.2


# Click's types are left as Any: some versions of Typer bring their own Click.
class PlainCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options = {flag: each for each in self._of_kind(ctx, "option") for flag in each.opts}
        words = iter(args)
        for word in words:
            if word == "--":
                break
            flag, equals, _ = word.partition("=")
            if flag in options:
                if not (equals or options[flag].is_flag):
                    next(words, None)  # skip its value, which may look like an option (-3h)
            elif _LIKE_AN_OPTION.fullmatch(flag):
                _refuse_if_mistyped(flag, list(options))
        return super().parse_args(ctx, args)

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        pieces = ["[OPTIONS]"]
        for argument in self._of_kind(ctx, "argument"):
            if not argument.hidden:
                name = _argument_name(argument)
                pieces.append(name if argument.required else f"[{name}]")
        return pieces

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for kind in ("argument", "option"):
            rows = []
            for each in self._of_kind(ctx, kind):
                if record := each.get_help_record(ctx):
                    name = (
                        _option_name(each, record[0]) if kind == "option" else _argument_name(each)
                    )
                    rows.append((name, _RANGE.sub("", record[1])))
            if rows:
                with formatter.section(f"{kind.capitalize()}s"):
                    formatter.write_dl(rows)

    def _of_kind(self, ctx: Any, kind: str) -> list[Any]:
        return [each for each in self.get_params(ctx) if each.param_type_name == kind]


def _refuse_if_mistyped(flag: str, known: list[str]) -> None:
    letters = flag.lstrip("-")
    names = [each[2:] for each in known if each.startswith("--")]
    lacks_a_dash = letters.isalpha() and get_close_matches(letters, names, 1, 0.75)  # as in -band
    if flag[:2] in known and not lacks_a_dash:
        return  # a short option with its value attached
    begun = [name for name in names if len(letters) > 2 and name.startswith(letters.lower())]
    nearest = begun or get_close_matches(letters.lower(), names, 1)
    hint = "--help lists them."
    if nearest:
        hint = f"did you mean {' or '.join(f'--{name}' for name in nearest)}?"
    raise InputError(f"There is no option {quoted(flag)}; {hint}")


def _argument_name(argument: Any) -> str:
    return str(argument.metavar or argument.name.upper())


def _option_name(option: Any, shown: str) -> str:
    flags = sorted(option.opts, key=len)
    if option.is_flag:
        return ", ".join(flags)
    if option.metavar:
        takes = option.metavar
    elif choices := _CHOICES.search(shown):
        takes = choices[1]
    else:
        name = re.sub(r"^--|-[ab]$", "", flags[-1])
        takes = next((word for word, names in _TAKES.items() if name in names), name.upper())
    return f"{', '.join(flags)} {takes}"
