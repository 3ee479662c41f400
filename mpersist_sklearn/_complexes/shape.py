"""A simplicial complex with coordinates and values on its vertices."""

from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Bools, Floats, Ints, frozen
from .._validation import table
from .simplices import Simplices, parse_simplices


class Immutable:
    """Refuses assignment, and unpickles through ``__init__`` so that arrays stay read-only."""

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable; make a new one instead")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        type(self).__init__(self, **state)


class Shape(Immutable):
    """An immutable simplicial complex, with optional coordinates and values on its vertices.

    With values it is filtered by sublevel sets: a simplex enters at the coordinatewise maximum
    of its vertices' values.

    Parameters
    ----------
    simplices : array-like of shape (n_simplices, size), or ragged list
        The top simplices, as vertex indices from 0. Their faces are inferred. Four indices are a
        tetrahedron, not a quadrilateral.
    points : array-like of shape (n_vertices, n_coordinates), optional
    values : array-like of shape (n_vertices, k) or (n_vertices,), optional
        A vertex in no simplex keeps its row in both arrays, and is not part of the complex.

    Attributes
    ----------
    simplices : ndarray of shape (n_simplices, size), or tuple of ndarray if sizes differ
    points, values : ndarray or None
    n_vertices : int

    Examples
    --------
    >>> from mpersist_sklearn import Shape
    >>> Shape([[0, 1, 2], [2, 3]], values=[[0, 1], [1, 0], [1, 1], [2, 2]])
    Shape(4 vertices, 2 simplices, k=2)
    """

    simplices: Simplices
    points: Floats | None
    values: Floats | None
    n_vertices: int
    _blocks: dict[int, Ints]

    def __init__(
        self, simplices: Any, *, points: ArrayLike | None = None, values: ArrayLike | None = None
    ) -> None:
        self._fill(*parse_simplices(simplices), points, values)

    def _fill(
        self, simplices: Simplices, blocks: dict[int, Ints], points: Any, values: Any
    ) -> None:
        highest = max(int(block.max()) for block in blocks.values())
        coordinates = None if points is None else frozen(table(points, "points"))
        numbers = None if values is None else frozen(table(values, "values"))
        n_vertices = highest + 1
        if coordinates is not None and numbers is not None and len(numbers) != len(coordinates):
            raise ValueError(
                f"values has {len(numbers)} rows but points has {len(coordinates)}; "
                "give one row of values for each vertex"
            )
        for name, array in (("points", coordinates), ("values", numbers)):
            if array is not None:
                n_vertices = len(array)
                if highest >= n_vertices:
                    raise ValueError(
                        f"vertex index {highest} is out of range: {name} has {n_vertices} rows; "
                        "number the vertices from 0, and give one row for each"
                    )
        vars(self).update(
            simplices=simplices,
            points=coordinates,
            values=numbers,
            n_vertices=n_vertices,
            _blocks=blocks,
        )

    def with_values(self, values: ArrayLike) -> "Shape":
        """Return the same complex and points with other values, of shape ``(n_vertices, k)``."""
        shape = object.__new__(type(self))
        vars(shape).update(vars(self))
        shape._fill(self.simplices, self._blocks, self.points, values)
        return shape

    def __getstate__(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if name not in ("n_vertices", "_blocks")}

    def __repr__(self) -> str:
        k = "no values" if self.values is None else f"k={self.values.shape[1]}"
        return f"Shape({self.n_vertices} vertices, {len(self.simplices)} simplices, {k})"


class NeighborGraph(Shape):
    """A graph over points of a surface. Its loops are not the surface's, so it has only H0."""


def values_of(shape: Shape) -> Floats:
    """Return a shape's values, or say how to give it some."""
    if shape.values is None:
        raise ValueError(
            "the shape has no values; put MeasuringFunctions or RigidBifiltration first, or pass "
            "values= to Shape"
        )
    return shape.values


def used_vertices(shape: Shape) -> Bools:
    """Mark the vertices that are part of the complex."""
    used = np.zeros(shape.n_vertices, bool)
    for block in shape._blocks.values():
        used[block] = True
    return used


def value_range(shape: Shape) -> Floats:
    """Return the least and the greatest value on the complex, as ``(2, k)``."""
    values = values_of(shape).T.compress(used_vertices(shape), axis=1)
    return np.array([values.min(axis=1), values.max(axis=1)])
