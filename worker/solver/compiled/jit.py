"""How kernels are compiled, and the few primitives that Numba lacks."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from worker.solver.compiled.cache import kernel_folder

Ids = NDArray[np.uint32]  # Unsigned, so that indexing with one needs no check for a negative index.
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Flag = NDArray[np.uint8]
Bytes = NDArray[np.uint8]
Function = TypeVar("Function", bound=Callable[..., Any])
Fields = TypeVar("Fields")

NO_IDS: Ids = np.zeros(0, np.uint32)
NO_FLOATS: Floats = np.zeros(0)
EPSILON = float(np.finfo(np.float64).eps)

numba.config.CACHE_DIR = str(kernel_folder())

# Callers allocate every array. Without Numba's runtime there is no reference counting in the hot loops.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, so heartbeats go on while it runs."""
    return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls, and inline it there."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def view(function: Function) -> Function:
    """A one-line helper whose source is inlined. Without the runtime, only such a one may return a slice."""
    return cast(Function, numba.njit(inline="always")(function))


def new_record(fields: type[Fields], **values: float) -> Fields:
    """Named numbers that a kernel can change in place. `fields` is a class that only annotates them."""
    record = np.zeros(1, _record_type(cast(type, fields)))[0]
    for name, value in values.items():
        record[name] = value
    return cast(Fields, record)


@cache
def _record_type(fields: type) -> np.dtype[Any]:
    return np.dtype((np.record, np.dtype(list(fields.__annotations__.items()), align=True)))


@intrinsic
def _is_raised(_typing: Any, flag: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        value = builder.load_atomic(data, "monotonic", 1)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return numba.boolean(flag), emit


@intrinsic
def _float_bits(_typing: Any, _value: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(numba.int64))

    return numba.int64(numba.float64), emit


# An atomic load: a plain one may be hoisted out of a loop, which would never see another thread's write.
is_raised = cast(Callable[[Flag], bool], _is_raised)
# Non-negative floats order as their bit patterns do.
float_bits = cast(Callable[[float], int], _float_bits)
# Numba turns a mix of signed and unsigned into floats, and compiles a helper once for each type that it is given.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)
