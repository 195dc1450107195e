"""Finds the query parameters that a route did not use, so that a mistyped name is noticed."""

from urllib.parse import quote

from fastapi.dependencies.models import Dependant
from starlette.datastructures import QueryParams
from starlette.types import Scope


def unused_parameters(scope: Scope) -> str:
    """As a header's value: unknown names, and values that a later one of the same name replaced."""
    dependant = getattr(scope.get("route"), "dependant", None)
    if dependant is None or not scope["query_string"]:
        return ""
    known, query = _names_taken(dependant), QueryParams(scope["query_string"])
    unused = [
        f"{quote(name)}={quote(value)}"
        for name, value in query.multi_items()
        if name not in known or (value != query[name] and not known[name])
    ]
    return ", ".join(unused)


def _names_taken(dependant: Dependant) -> dict[str, bool]:
    """Each with whether it may be given more than once."""
    taken = {each.alias: isinstance(each.default, list) for each in dependant.query_params}
    for inner in dependant.dependencies:
        taken |= _names_taken(inner)
    return taken
