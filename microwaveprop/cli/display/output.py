"""A command's result on standard output, and its remarks on standard error."""

import json
import sys

from pydantic_core import to_jsonable_python


def say(message: str) -> None:
    """Progress and remarks, which never mix with the result."""
    print(message, file=sys.stderr, flush=True)


def print_json(result: object) -> None:
    print(json.dumps(to_jsonable_python(result, inf_nan_mode="null"), indent=2))


def print_outcome(result: object, as_json: bool, words: str) -> None:
    if as_json:
        print_json(result)
    else:
        print(words)
