"""Loops compiled by Numba, for the few that whole-array operations cannot express.

Importing this costs a third of a second and 90 MB, so do it only on the path that needs it.
"""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no folder to keep the machine code in, so each process makes its own
        return cast(Function, numba.njit(nogil=True)(function))


def inlined(function: Function) -> Function:
    """For a part of a compiled loop that must see its caller's constants."""
    return cast(Function, numba.njit(inline="always")(function))


def _load_big_endian(_: Any, octets: Any, at: Any) -> Any:
    """In compiled code: the eight octets from `at` on as one number. It checks no bounds."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        word = context.get_value_type(numba.uint64).as_pointer()
        address = builder.bitcast(builder.gep(array.data, [arguments[1]]), word)
        value = builder.load(address, align=1)
        return builder.bswap(value) if sys.byteorder == "little" else value

    return numba.uint64(octets, at), build


load_big_endian: Any = numba.extending.intrinsic(_load_big_endian)
