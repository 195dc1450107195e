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
        if name not in known or value != query[name]
    ]
    return ", ".join(unused)


def _names_taken(dependant: Dependant) -> set[str]:
    own = {parameter.alias for parameter in dependant.query_params}
    return own.union(*map(_names_taken, dependant.dependencies))
