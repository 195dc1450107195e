"""Loops compiled by Numba, for the few that whole-array operations cannot express.

Importing this costs a third of a second and 90 MB, so do it only on the path that needs it.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no folder to keep the machine code in, so each process makes its own
        return cast(Function, numba.njit(nogil=True)(function))
