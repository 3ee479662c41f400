"""Records with named fields, which Python and kernels both read and write.

A kernel holds a record by its address, so passing one costs nothing. A named tuple is copied at
every call, with seven or more numbers for each array in it.
"""

from collections.abc import Callable
from typing import Annotated, Any, ClassVar, get_args, get_origin, get_type_hints

import numba
import numpy as np

_Void: Any = np.void  # NumPy's own `record` derives from it too, though its stubs forbid that.


class Record(_Void):
    """One item of a structured array whose dtype is `layout`. Annotations declare the fields.

    A field is a float, an int, a bool, ``Annotated[array, length]``, another record, or a named
    tuple of those.
    """

    layout: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        cls.layout = np.dtype((cls, _layout_of(cls)))
        for name in cls.layout.names or ():
            setattr(cls, name, _field(name))


def _field(name: str) -> property:
    return property(lambda self: self[name], lambda self, value: self.__setitem__(name, value))


def _fields_of(kind: type) -> dict[str, Any]:
    hints = get_type_hints(kind, include_extras=True)
    return {name: hint for name, hint in hints.items() if get_origin(hint) is not ClassVar}


_SCALARS: dict[Any, Any] = {float: np.float64, int: np.int64, bool: np.bool_}


def _layout_of(kind: Any) -> np.dtype[Any]:
    if get_origin(kind) is Annotated:
        array, length = get_args(kind)
        return np.dtype((_item_of(array), length))
    if kind in _SCALARS or issubclass(kind, np.number):
        return np.dtype(_SCALARS.get(kind, kind))
    if hasattr(kind, "layout"):
        return np.dtype(kind.layout)
    return np.dtype([(name, _layout_of(x)) for name, x in _fields_of(kind).items()], align=True)


def _item_of(array: Any) -> Any:
    """``NDArray[item]`` may or may not be spelled out as ``ndarray[shape, dtype[item]]``."""
    last = get_args(array)[-1]
    return (get_args(last) or [last])[0]


def numba_type(hint: Any) -> Any:
    """Return the type that an annotation stands for in a kernel.

    An array is contiguous and has one axis, unless it is ``Annotated[array, n_axes, layout]``. A
    function is ``Annotated[Callable, example]``, and has the signature of that example.
    """
    hint, *notes = get_args(hint) if get_origin(hint) is Annotated else (hint,)
    if hint is type(None):
        return numba.void
    if get_origin(hint) is Callable:
        return numba.types.FunctionType(signature_of(*notes))
    if get_origin(hint) is not None:
        return numba.types.Array(numba_type(_item_of(hint)), *notes or (1, "C"))
    if issubclass(hint, tuple):
        fields = [numba_type(field) for field in _fields_of(hint).values()]
        return numba.types.BaseTuple.from_types(fields, hint)
    return numba.from_dtype(_layout_of(hint))


def signature_of(function: Any) -> Any:
    """Return the Numba signature that a function's annotations state."""
    hints = get_type_hints(getattr(function, "py_func", function), include_extras=True)
    result = numba_type(hints.pop("return"))
    return result(*map(numba_type, hints.values()))
