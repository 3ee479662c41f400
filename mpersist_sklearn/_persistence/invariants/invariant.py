"""The rank invariant of one sample."""

import math
import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Floats, Ints
from ..._validation import finite_array, grade_array, integer, naming
from ..algebra.presentation import Presentation
from ..barcodes import queries
from ..signed.measure import signed_measure
from ..signed.rectangles import signed_barcode
from . import storage
from .recent import read
from .row import Content, encode

#: The most points in a grid for the Hilbert function.
MAX_GRID_POINTS = 20_000_000

Grid = Sequence[ArrayLike] | int | None


class RankInvariant:
    """The persistent homology of a multifiltration, reduced to a small presentation.

    Get one from `rank_invariant`, `RankInvariant.from_row` or `RankInvariant.load`.

    Examples
    --------
    >>> from mpersist_sklearn import Shape, rank_invariant
    >>> path = Shape([[0, 1], [1, 2]], values=[[0, 1], [2, 2], [1, 0]])
    >>> invariant = rank_invariant(path)
    >>> invariant.rank([1, 1], [1.5, 1.5], 0), invariant.rank([1, 1], [2, 2], 0)
    (2, 1)
    >>> invariant.barcode([1, 1], [0, 0], 0).tolist()
    [[1.0, inf], [1.0, 2.0]]
    """

    def __init__(self, content: Content) -> None:
        if not isinstance(content, Content):
            raise ValueError("make a RankInvariant with rank_invariant(), from_row() or load()")
        self._content = content

    @property
    def n_parameters(self) -> int:
        """The number k of coordinates in a grade."""
        return self._content.value_range.shape[1]

    @property
    def homology_dimensions(self) -> tuple[int, ...]:
        """The homology dimensions that it holds."""
        return tuple(self._content.presentations)

    @property
    def coeff(self) -> int:
        """The size of the field of coefficients."""
        return self._content.coeff

    @property
    def value_range(self) -> Floats:
        """The least and the greatest value of the input in each coordinate, as ``(2, k)``."""
        return self._content.value_range.copy()

    @property
    def infinity_values(self) -> Floats | None:
        """The grade at which every class is killed, or None."""
        grade = self._content.infinity_values
        return None if grade is None else grade.copy()

    @property
    def error(self) -> float:
        """A proven bound on the matching distance to the exact invariant; 0 unless simplified."""
        return self._content.error

    @property
    def size(self) -> int:
        """The number of generators and relations, over all dimensions."""
        return sum(p.grades.shape[1] for p in self._content.presentations.values())

    def rank(self, alpha: ArrayLike, beta: ArrayLike, dimension: int) -> int | Ints:
        """Return the rank of the map from the homology at `alpha` to that at `beta`.

        `alpha` and `beta` have shape ``(..., k)`` and are broadcast against each other, so one
        call answers many queries; one pair gives an int. ``alpha <= beta`` must hold throughout.
        """
        presentation, k = self._presentation(dimension), self.n_parameters
        low, high = np.broadcast_arrays(
            grade_array(alpha, "alpha", k), grade_array(beta, "beta", k)
        )
        if (low > high).any():
            raise ValueError("alpha must be at or below beta in every coordinate")
        ranks = queries.ranks(presentation, low.reshape(-1, k), high.reshape(-1, k))
        return int(ranks[0]) if low.ndim == 1 else ranks.reshape(low.shape[:-1])

    def barcode(self, direction: ArrayLike, offset: ArrayLike, dimension: int) -> Floats:
        """Return the barcode along the line ``offset + t * direction``, as ``(n, 2)`` values of t.

        Every coordinate of `direction` is positive. Bars that never die come first, with death
        ``inf``; each group is in order of birth.
        """
        directions, offsets = check_lines(direction, offset, self.n_parameters)
        if len(directions) != 1:
            raise ValueError("barcode takes one line; use FiberedBarcodes for several")
        return queries.line_barcodes(self._presentation(dimension), directions, offsets)[0]

    def hilbert_function(self, grid: Sequence[ArrayLike], dimension: int) -> Ints:
        """Return the Betti number at each point of a grid, given as one 1-D array for each axis.

        ``result[i, j]`` belongs to the point ``(grid[0][i], grid[1][j])``.
        """
        axes = _check_grid(grid, self.n_parameters)
        if math.prod(map(len, axes)) > MAX_GRID_POINTS:
            raise ValueError(f"grid has more than {MAX_GRID_POINTS:,} points; use a coarser one")
        return queries.hilbert_function(self._presentation(dimension), axes)

    def betti_numbers(self, dimension: int) -> tuple[Floats, Floats, Floats]:
        """Return the bigraded Betti numbers, for k = 2, as three ``(n, 2)`` arrays of grades.

        They are the grades of the generators, the relations and the relations among relations in
        a minimal free resolution. A grade stands as many times as its Betti number.
        """
        if self.n_parameters != 2:
            raise ValueError(
                f"bigraded Betti numbers need k = 2, not {self.n_parameters}; use hilbert_function"
            )
        return queries.betti_grades(self._presentation(dimension))

    def signed_measure(self, dimension: int, grid: Grid = None) -> tuple[Floats, Ints]:
        """Return the Hilbert function as ``(n, k)`` points and their whole weights.

        The weights of the points at or below p add up to the Betti number at p. It is exact for
        k <= 2 at any size. Beyond that it is exact or refused: for k = 3, a presentation of 13,000
        generators and relations always fits. `grid` is as in `signed_barcode`.
        """
        return signed_measure(self._presentation(dimension), self._axes(grid))

    def signed_barcode(self, dimension: int, grid: Grid = None) -> tuple[Floats, Floats, Ints]:
        """Return the rank invariant as rectangles: ``(n, k)`` births and deaths, and whole weights.

        The weights of those with ``birth <= p`` and ``r < death``, in every coordinate, add up to
        ``rank(p, r)``. Deaths may be ``inf``. This is the minimal decomposition of Botnan,
        Oppermann and Oudot (2022), in which no rectangle stands twice.

        With no `grid` it is exact or refused. A presentation of any size fits for k = 1, one of
        13,000 generators and relations for k = 2, and one of 100 for k = 3. `grid` has one 1-D
        array for each axis, or is a number of evenly spaced values for each. Corners then lie on
        the grid, and the sums are exact where p and r do.
        """
        return signed_barcode(self._presentation(dimension), self._axes(grid))

    def to_row(self) -> Floats:
        """Return the row that `from_row` reads back. Zeros may be appended to it."""
        return encode(self._content)

    @classmethod
    def from_row(cls, row: ArrayLike) -> "RankInvariant":
        """Read one row of `BifiltrationRankInvariant`'s output. A changed row is refused."""
        return cls(read(row))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a versioned file, without pickle. A failed write leaves any old file as it was."""
        storage.write_row(path, self.to_row())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "RankInvariant":
        """Read a file that `save` wrote, in this or any earlier release."""
        with naming(path):
            return cls.from_row(storage.read_row(path))

    def _presentation(self, dimension: int) -> Presentation:
        presentation = self._content.presentations.get(integer(dimension, "dimension"))
        if presentation is None:
            raise ValueError(
                f"the invariant holds homology dimensions {self.homology_dimensions}, not "
                f"{dimension}; compute it with that in homology_dimensions. A scan has H0 alone"
            )
        return presentation

    def _axes(self, grid: Grid) -> list[Floats] | None:
        if grid is None:
            return None
        if np.iterable(grid):
            return _check_grid(grid, self.n_parameters)
        count = integer(grid, "grid, unless it has an array for each axis,", 2)
        if count > MAX_GRID_POINTS:
            raise ValueError(f"grid has more than {MAX_GRID_POINTS:,} points; use a coarser one")
        (low, high), cap = self.value_range, self.infinity_values
        return list(np.linspace(low, high if cap is None else cap, count).T)

    def __reduce__(self) -> tuple[Any, ...]:
        return RankInvariant.from_row, (self.to_row(),)

    def __repr__(self) -> str:
        return (
            f"RankInvariant(k={self.n_parameters}, homology_dimensions={self.homology_dimensions}, "
            f"coeff={self.coeff}, size={self.size}, error={self.error:g})"
        )


def _check_grid(grid: Any, k: int) -> list[Floats]:
    axes = [finite_array(axis, "grid") for axis in grid] if np.iterable(grid) else []
    if len(axes) != k or any(axis.ndim != 1 or not len(axis) for axis in axes):
        raise ValueError(f"grid must be {k} flat arrays, one for each axis")
    return axes


def check_lines(directions: ArrayLike, offsets: ArrayLike, k: int) -> tuple[Floats, Floats]:
    """Return lines as two ``(n_lines, k)`` arrays."""
    heading, start = np.broadcast_arrays(
        grade_array(directions, "direction", k), grade_array(offsets, "offset", k)
    )
    if (heading <= 0).any() or heading.size == 0:
        raise ValueError("every coordinate of direction must be positive")
    return heading.reshape(-1, k), start.reshape(-1, k)
