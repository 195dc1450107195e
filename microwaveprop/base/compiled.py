"""Loops compiled by Numba, for the few that whole-array operations cannot express.

Importing this costs a third of a second and 90 MB, so do it only on the path that needs it.
"""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # there is no folder for the cache, so each process compiles anew
        return cast(Function, numba.njit(nogil=True)(function))


def inlined(function: Function) -> Function:
    """Inline a helper into a compiled loop. It must not allocate, as references are not counted."""
    options: Any = {"forceinline": True, "_nrt": False}
    return cast(Function, numba.njit(**options)(function))


def _load_big_endian(_: Any, octets: Any, at: Any) -> Any:
    """In compiled code: the eight octets from `at` on as one number. It checks no bounds."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        word = context.get_value_type(numba.uint64).as_pointer()
        address = builder.bitcast(builder.gep(array.data, [arguments[1]]), word)
        value = builder.load(address, align=1)
        return builder.bswap(value) if sys.byteorder == "little" else value

    return numba.uint64(octets, at), build


def _store_fields(
    _: Any, block: Any, at: Any, first: Any, second: Any, width: Any, base: Any
) -> Any:
    """In compiled code: the first four bit fields of each of two words, plus `base`, into the
    eight 32-bit places from `at` on. It checks no bounds.

    Numba does not make vector instructions of this by itself; LLVM maps these onto any processor.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        places, index, one, other, bits, added = arguments
        wide, narrow = (ir.VectorType(ir.IntType(size), 8) for size in (64, 32))

        def lanes(left: Any, right: Any) -> Any:
            pair = wide(ir.Undefined)
            for lane, value in enumerate((left, right)):
                pair = builder.insert_element(pair, value, ir.IntType(32)(lane))
            return builder.shuffle_vector(pair, pair, narrow([0] * 4 + [1] * 4))

        widths = lanes(bits, bits)
        fields = builder.shl(lanes(one, other), builder.mul(widths, wide([0, 1, 2, 3] * 2)))
        # Two shifts, because one of 64 bits, for a width of zero, is undefined.
        fields = builder.lshr(builder.lshr(fields, wide(1)), builder.sub(wide(63), widths))
        values = builder.trunc(builder.add(fields, lanes(added, added)), narrow)
        array = context.make_array(signature.args[0])(context, builder, places)
        address = builder.bitcast(builder.gep(array.data, [index]), narrow.as_pointer())
        builder.store(values, address, align=4)

    return numba.void(block, *[numba.uint64] * 5), build


load_big_endian: Any = numba.extending.intrinsic(_load_big_endian)
store_fields: Any = numba.extending.intrinsic(_store_fields)
