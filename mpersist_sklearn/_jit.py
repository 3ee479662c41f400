"""The one place that says how kernels are compiled. docs/contributing.md says which kind to use.

All compiled code is cached on disk and releases the GIL. None may reorder arithmetic, or ignore
``inf``.
"""

import ctypes
import logging
import os
import time
from collections.abc import Callable
from functools import cache, partial, wraps
from typing import Any, TypeVar, cast, overload

from numba import njit, types
from numba.core import event
from numba.core.cpu import CPUTargetOptions
from numba.extending import intrinsic, register_jitable

from ._compiler import Compiler, InnerCompiler, for_any_constants
from ._kernel_cache import compiled_lazily
from ._records import signature_of

Function = TypeVar("Function", bound=Callable[..., Any])

#: For ``fastmath``, on numbers that are never NaN. Maxima are then taken of several at a time.
NO_NAN = {"nnan", "nsz"}

#: Numba would take `fastmath` from whichever caller is compiled first. Its rewrites are for
#: expressions of whole arrays, which no kernel has.
_COMMON = {"nogil": True, "error_model": "numpy", "fastmath": False, "no_rewrites": True}
#: Numba counts references to every array of a named tuple at every call, which costs more than our
#: inner loops do. A Numba without this switch gives the same results, more slowly.
_UNCOUNTED = {"_nrt": False} if hasattr(CPUTargetOptions, "_nrt") else {}
_INNER = _COMMON | _UNCOUNTED | {"no_cpython_wrapper": True}
_BY_NAME = {"no_cfunc_wrapper": True, "pipeline_class": InnerCompiler}


def kernel(function: Function) -> Function:
    """Compile a function that only Python calls. It may allocate.

    It must not return a named tuple: Numba crashes if Ctrl-C arrives while it builds one.
    """
    compiled = compiled_lazily(function, no_cfunc_wrapper=True, pipeline_class=Compiler, **_COMMON)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        try:
            return compiled(*arguments)
        except SystemError as error:
            # Ctrl-C takes effect while Numba builds the result, and Numba then reports it as this.
            cause: BaseException = error
            while cause.__cause__ is not None:
                cause = cause.__cause__
            raise cause from None

    return cast(Function, call)


@overload
def step(function: Function, /) -> Function: ...
@overload
def step(*, fastmath: set[str]) -> Callable[[Function], Function]: ...
def step(function: Any = None, /, **options: Any) -> Any:
    """Compile a function that only compiled code calls.

    It counts no references, so it must not allocate, nor return an array, even in a tuple.
    """
    if function is None:
        return partial(step, **options)
    compiler = njit(**_BY_NAME, **_INNER | options)
    return for_any_constants(compiler(function))


def part(function: Function) -> Function:
    """Compile a `step` that can also be called by its `address`. Its annotations must be exact."""
    compiled = compiled_lazily(function, pipeline_class=Compiler, **_INNER)
    return cast(Function, for_any_constants(compiled))


def shared(function: Function) -> Function:
    """Leave a function as plain Python, and let compiled code call it. It may do what that may."""
    return cast(Function, register_jitable(**_BY_NAME, **_COMMON)(function))


def _highest_bit(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        n_zeros = builder.ctlz(arguments[0], context.get_constant(types.boolean, True))
        return builder.xor(n_zeros, n_zeros.type(63))

    return types.int64(types.int64), generate


#: For compiled code: the place of the highest bit that is set in a word that is not 0.
highest_bit: Callable[[int], int] = intrinsic(_highest_bit)


class _Address(types.WrapperAddressProtocol):
    """A first-class function, in Numba's terms."""

    def __init__(self, address: int, signature: Any) -> None:
        self._address, self._signature = address, signature
        self._numba_type_ = types.FunctionType(signature)  # Or it is worked out at every call.

    def __wrapper_address__(self) -> int:
        return self._address

    def signature(self) -> Any:
        return self._signature


_ABORT = ctypes.CFUNCTYPE(None)(os.abort)


@cache
def address(function: Any, *, needed: bool = True) -> Any:
    """Compile a `part`, and return it as an argument for a kernel.

    Numba optimises all that a function calls by name once more, as a piece of that function. What
    it calls by address stays apart. A part that is not `needed` is not compiled, and must not be
    called.
    """
    signature = signature_of(function)
    if not needed:
        return _Address(cast(int, ctypes.cast(_ABORT, ctypes.c_void_p).value), signature)
    function.compile(signature.args)
    compiled = types.CompileResultWAP(function.overloads[signature.args])
    if compiled.signature() != signature:
        raise TypeError(f"{function.__name__} does not return what its annotation says")
    return _Address(compiled.address, signature)


class _Compiling(event.Listener):
    """Says once in a process that a kernel was not in the cache, and times the compiler."""

    announced = False
    #: The outermost compilation and its start, and the time that those before it took.
    _timed: tuple[Any, float] | None = None
    seconds = 0.0

    def on_start(self, compiling: Any) -> None:
        if not (compiling.data["dispatcher"].py_func.__module__ or "").startswith(
            f"{__package__}."
        ):
            return
        if not self.announced:
            self.announced = True
            logging.getLogger(__package__).warning(
                "mpersist-sklearn is compiling the kernels that this input needs, which can take "
                "half a minute. They are kept. Other kinds of input compile theirs when first "
                "used, or run `python -m mpersist_sklearn.precompile` to compile all of them now."
            )
        self._timed = self._timed or (compiling.data, time.monotonic())

    def on_end(self, compiling: Any) -> None:
        if self._timed and compiling.data is self._timed[0]:
            self.seconds, self._timed = self.seconds + time.monotonic() - self._timed[1], None


_COMPILING = _Compiling()
event.register("numba:compile", _COMPILING)


def seconds_compiling() -> float:
    """Return how long this process has spent compiling our kernels."""
    return _COMPILING.seconds
