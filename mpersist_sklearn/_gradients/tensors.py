"""The caller's arrays: reading their numbers, and making results that depend on them.

All results are worked out in NumPy, in float64. To one of them is then added a *change*, such as
``rate * (x - detached(x))``, which is exactly 0 and has the right derivative.
"""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._arrays import Floats, Ints


def library_of(array: Any) -> str:
    """Name an array's library. One that has not been imported has no arrays."""
    for name, kind in ("torch", "Tensor"), ("jax", "Array"):
        if isinstance(array, getattr(sys.modules.get(name), kind, ())):
            return name
    return "numpy"


def numbers_of(array: Any, name: str) -> Any:
    """Return what NumPy can read, unchecked and with no digit lost."""
    library = library_of(array)
    if library == "numpy":
        if isinstance(array, list | tuple) and any(library_of(x) != "numpy" for x in array):
            raise ValueError(f"{name} is a list of arrays; stack them into one")
        return array
    try:
        plain = _detached(array)
        if library == "jax":
            return np.asarray(plain).astype(np.float64) if _is_real(plain) else np.asarray(plain)
        return (plain.cpu().double() if _is_real(plain) else plain.cpu()).numpy()
    except (TypeError, RuntimeError) as error:
        raise ValueError(
            f"the numbers in {name} cannot be read. Pass a dense array, and call this outside "
            "jit, vmap and torch.func, where arrays have no numbers; jax.grad and backward() work"
        ) from error


def constant_numbers(array: Any, name: str) -> Any:
    """The same for an argument that can have no gradient."""
    is_traced = library_of(array) == "jax" and isinstance(array, sys.modules["jax"].core.Tracer)
    if is_traced or getattr(array, "requires_grad", False):
        raise ValueError(
            f"{name} is a constant; detach it. Shifts and scales of the values have gradients, and "
            "so has infinity_values='max'"
        )
    return numbers_of(array, name)


def _is_real(array: Any) -> bool:
    if library_of(array) == "torch":
        return bool(array.is_floating_point())
    return bool(sys.modules["jax"].dtypes.issubdtype(array.dtype, np.floating))


def _detached(array: Any) -> Any:
    if library_of(array) == "torch":
        return array.detach()
    return sys.modules["jax"].lax.stop_gradient(array)


def _constant(numbers: Any, like: Any) -> Any:
    if library_of(like) == "torch":
        return like.new_tensor(numbers)
    return sys.modules["jax"].numpy.asarray(numbers, like.dtype)


def change_of_entries(array: Any, entries: Ints, rates: Floats) -> Any:
    """Return the change of some entries of the flattened array, each times its rate."""
    picked = array.reshape(-1)[entries]
    return _change(picked if _is_real(picked) else picked * 1.0, rates)


def change_of_lengths(array: Any, points: Floats, edges: Ints, rates: Floats) -> Any:
    """The same for the lengths of ``(..., 2)`` edges. One of length 0 has no gradient."""
    array, first, second = array.reshape(points.shape), edges[..., 0], edges[..., 1]
    sizes = np.abs(points[first] - points[second]).max(axis=-1)  # So that no square overflows.
    empty = (sizes == 0)[..., None]
    gaps = (array[first] - array[second]) / _constant(sizes[..., None] + empty, array)
    gaps = gaps + _constant(empty, array)
    return _change((gaps * gaps).sum(-1) ** 0.5, rates * sizes)


def _change(numbers: Any, rates: Floats) -> Any:
    zero = numbers - _detached(numbers)
    if (large := np.abs(rates) > 2.0**15).any():  # In half precision, 0 times inf would be NaN.
        boosts = np.where(large, 2.0**15, 1.0)
        zero, rates = zero * _constant(boosts, numbers), rates / boosts
    return zero * _constant(rates, numbers)


def result(value: Any, changes: Sequence[Any], arrays: Sequence[Any]) -> Any:
    """Add up a value and its changes. With no changes, only the dtype of `arrays` is kept."""
    if not changes:
        dtypes = [x.dtype for x in arrays if isinstance(x, np.ndarray) and x.dtype.kind == "f"]
        return np.asarray(value, np.result_type(*dtypes or [np.float64]))[()]
    if len(set(map(library_of, changes))) > 1:
        raise ValueError("the arrays are from both PyTorch and JAX; convert those of one to NumPy")
    total = sum(changes[1:], changes[0])
    return total + _constant(value, total)
