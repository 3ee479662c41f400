"""Filtered complexes whose grades are numbers in the caller's arrays.

The *sources* of an axis are all the numbers that a grade can have there. Of equal sources the
earlier counts as less, so each coordinate of a grade comes from just one.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from .._arrays import Floats, Ints
from .._complexes.cubical import CubicalComplex
from .._complexes.kinds import Sample
from .._complexes.shape import Shape
from .._filtrations.clouds.forecast import check_edges
from .._filtrations.clouds.function_rips import FunctionRips
from .._filtrations.clouds.rips import short_edges
from .._filtrations.clouds.spaces import Points
from .tensors import change_of_entries, change_of_lengths, library_of

#: The place of a number that is none of the caller's.
CONSTANT = -1


class Variable(ABC):
    """A sample, with the caller's arrays that it was read from."""

    arrays: tuple[Any, ...]

    @property
    def has_gradient(self) -> bool:
        return any(library_of(array) != "numpy" for array in self.arrays)

    @property
    @abstractmethod
    def sources(self) -> list[Floats]:
        """The numbers of each axis."""

    @abstractmethod
    def plain(self, dimension: int) -> Sample:
        """Return the sample as the rest of the package makes it, for homology up to a dimension."""

    @abstractmethod
    def untied(self, dimension: int, orders: list[Ints]) -> tuple[Sample, list[Floats]]:
        """Return it with distinct numbers in place of the sources, and those, ascending.

        `orders` sorts the sources of each axis.
        """

    @abstractmethod
    def changes(self, axes: Ints, places: Ints, rates: Floats) -> list[Any]:
        """Return, for each array with a gradient, the change of some sources times their rates."""


def arrays_of(samples: list[Any]) -> list[Any]:
    """List the arrays of the samples that are variables."""
    return [array for x in samples if isinstance(x, Variable) for array in x.arrays]


def _ranks(orders: list[Ints]) -> tuple[Floats, list[Floats]]:
    """Return the ``(n, k)`` rank of each number on its axis, and each axis's ranks."""
    ascending = np.arange(len(orders[0]), dtype=np.float64)
    ranks = np.empty((len(ascending), len(orders)))
    for column, order in zip(ranks.T, orders, strict=True):
        column[order] = ascending
    return ranks, [ascending] * len(orders)


class OnVertices(Variable):
    """A shape or an image, whose sources are the values of its vertices."""

    def __init__(self, sample: Shape | CubicalComplex, table: Floats, values: Any) -> None:
        """`table` has a row for each vertex, and holds the numbers of `sample` and of `values`."""
        self._sample, self._table, self.arrays = sample, table, (values,)

    @property
    def sources(self) -> list[Floats]:
        return list(self._table.T)

    def plain(self, dimension: int) -> Sample:
        return self._sample

    def untied(self, dimension: int, orders: list[Ints]) -> tuple[Sample, list[Floats]]:
        ranks, keys = _ranks(orders)
        if isinstance(self._sample, Shape):
            return self._sample.with_values(ranks), keys
        mask = self._sample.mask
        ranks[mask.ravel()] = np.nan
        return CubicalComplex(ranks.reshape(*mask.shape, -1), mask), keys

    def changes(self, axes: Ints, places: Ints, rates: Floats) -> list[Any]:
        if not self.has_gradient:
            return []
        unmasked = 0 if isinstance(self._sample, Shape) else self._sample.mask.argmin()
        own = places != CONSTANT
        entries = np.where(own, places, unmasked) * self._table.shape[1] + axes
        return [change_of_entries(self.arrays[0], entries, rates * own)]


class RipsCloud(Variable):
    """A function-Rips complex. The sources of its scale are 0, and then its edges' lengths."""

    def __init__(self, space: Points, table: Floats, radius: float | None, *arrays: Any) -> None:
        """`arrays` are the caller's points and values, and `space` and `table` their numbers."""
        self._space, self._table, self.arrays = space, table, arrays
        self._radius = math.inf if radius is None else radius
        check_edges(space, self._radius, 2)

    @cached_property
    def _edges(self) -> tuple[Ints, Floats]:
        edges, lengths = short_edges(self._space, self._radius, 2)
        return np.vstack([[0, 0], edges]), np.append(0.0, lengths)

    @property
    def sources(self) -> list[Floats]:
        return [self._edges[1], *self._table.T]

    def plain(self, dimension: int) -> Sample:
        return FunctionRips(self._space, self._table, self._radius, max(2, dimension + 1))

    def untied(self, dimension: int, orders: list[Ints]) -> tuple[Sample, list[Floats]]:
        edges, lengths = self._edges
        # Lengths rise by the fewest steps of float64, so that advice on a cutoff stays true.
        steps = np.arange(len(lengths))
        bits = np.maximum.accumulate(lengths[orders[0]].view(np.int64) - steps) + steps
        distinct = np.empty_like(lengths)
        distinct[orders[0]] = bits.view(np.float64)
        ranks, keys = _ranks(orders[1:])
        space = _WithEdges(self._space.table, edges[1:], distinct[1:])
        sample = FunctionRips(space, ranks, self._radius, dimension + 1)
        return sample, [bits.view(np.float64), *keys]

    def changes(self, axes: Ints, places: Ints, rates: Floats) -> list[Any]:
        (points, values), found = self.arrays, []
        if library_of(points) != "numpy":
            edges = self._edges[0][np.where(axes == 0, places.clip(0), 0)]
            found.append(change_of_lengths(points, self._space.table, edges, rates))
        if library_of(values) != "numpy":
            own = (axes > 0) & (places != CONSTANT)
            entries = own * (places * self._table.shape[1] + axes - 1)
            found.append(change_of_entries(values, entries, rates * own))
        return found


class _WithEdges(Points):
    """Points whose edges are given."""

    def __init__(self, table: Floats, edges: Ints, lengths: Floats) -> None:
        super().__init__(table)
        self._given = edges, lengths

    def n_edges(self, radius: float) -> int:
        return len(self._given[1])

    def edges(self, radius: float) -> tuple[Ints, Floats]:
        return self._given
