"""The barcode on a line, with gradients."""

from typing import Any

from numpy.typing import ArrayLike

from .. import _validation as check
from .._arrays import Floats
from .._persistence.invariants.invariant import check_lines
from .reading import read_variable
from .tensors import constant_numbers, result
from .tracing import Traced


def barcode(
    x: Any,
    values: Any,
    direction: ArrayLike,
    offset: ArrayLike,
    dimension: int,
    *,
    coeff: int = 2,
    infinity_values: ArrayLike | None = None,
    max_edge_length: float | None = None,
) -> Any:
    """Return the barcode along ``offset + t * direction``, as `RankInvariant.barcode` does.

    Of equal values, that of the vertex with the lower index counts as less, and edges of equal
    length are in lexicographic order. Where the line reaches two parameters at once, the later
    parameter counts as later. So the gradient is that of values and lengths with no ties,
    arbitrarily close to yours. Bars of length 0 are left out.

    Parameters
    ----------
    x : Shape, mesh, graph, tuple of int, or array of shape (n_points, n_coordinates)
        A `Shape`, another library's mesh, or a NetworkX or sparse graph is filtered by `values`,
        whatever values or weights it has; NetworkX's rows are in the order of ``x.nodes``. So is an
        image, given by the shape of its grid or as an item of `ImageBifiltration`'s output. An
        array of floats is a cloud: its Rips complex is filtered by the scale and then by `values`,
        and its coordinates have gradients too.
    values : PyTorch, JAX or NumPy array of shape (n_vertices, k) or (n_vertices,)
        For an image, also of the grid's shape, with any channels last.
    direction, offset : array-like of shape (k,)
        They are constants. For a cloud they have one more coordinate in front, for the scale.
    dimension : int
    coeff, infinity_values : optional
        As in `rank_invariant`. With "max", the greatest values have gradients too.
    max_edge_length : float, optional
        The longest edge of a cloud's complex.

    Returns
    -------
    array of shape (n_bars, 2)
        Births and deaths. First come the bars that would never die, and each group is in order of
        birth. A death of ``inf`` has the gradient 0.

    Examples
    --------
    >>> from mpersist_sklearn import Shape, differentiable
    >>> path = Shape([[0, 1], [1, 2]])
    >>> differentiable.barcode(path, [[0, 1], [2, 2], [1, 0]], [1, 1], [0, 0], 0).tolist()
    [[1.0, inf], [1.0, 2.0]]
    """
    q, prime = check.integer(dimension, "dimension"), check.prime(coeff)
    variable = read_variable(x, values, max_edge_length)
    directions, offsets = constant_lines(direction, offset, len(variable.sources))
    if len(directions) != 1:
        raise ValueError("barcode takes one line; call it for each")
    traced = Traced(variable, (q,), prime, constant_numbers(infinity_values, "infinity_values"))
    [ends] = traced.bars(q, directions, offsets)
    changes = variable.changes(ends.axes, ends.places, 1 / directions[0, ends.axes])
    return result(ends.times, changes, variable.arrays)


def constant_lines(directions: Any, offsets: Any, k: int) -> tuple[Floats, Floats]:
    """Check lines, which may be arrays of the caller's library."""
    given = constant_numbers(directions, "direction"), constant_numbers(offsets, "offset")
    return check_lines(*given, k)
