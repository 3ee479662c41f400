"""Bound 4: an explicit interleaving of two graph presentations bounds all lines at once.

A graph presents the free module on its components, less the one that holds the ground. An
epsilon-interleaving is given by sending each generator g to a generator of the other graph that
is there by ``g + epsilon``, such that the ends of each relation r land in one component at
``r + epsilon``, and going there and back stays in g's component at ``g + 2 epsilon``. Finding
such maps is a constraint problem, and an easy one for near copies.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._jit import kernel, step
from ..._persistence.algebra.matrix import ends_of
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.algebra.union_find import find_root
from .constraints import solve

#: Only this many components, the nearest, are tried for a generator.
_MAX_CHOICES = 12


class _Problem(NamedTuple):
    """One variable for each generator of the first graph, its ground, and so for the second."""

    #: The generators of the other graph that each may be sent to, and how many these are.
    choices: Ints
    n_choices: Ints
    ends: Ints
    allowed: Ints
    #: One number.
    n_constraints: Ints
    #: Scratch: a union-find forest, and a distance for each root.
    parent: Ints
    distances: Floats


@step
def _is_there(grades: Floats, cell: int, others: Floats, other: int, shift: float) -> bool:
    for i in range(len(grades)):  # noqa: SIM110 (Numba has no generators)
        if grades[i, cell] - others[i, other] > shift:
            return False
    return True


@step
def _connect(graph: Presentation, grades: Floats, cell: int, shift: float, parent: Ints) -> None:
    """Make `parent` the components of the graph at the grade of `cell`, plus `shift`."""
    n = graph.relations.n_rows
    for vertex in range(n + 1):
        parent[vertex] = vertex
    for j in range(graph.grades.shape[1] - n):
        if _is_there(graph.grades, n + j, grades, cell, shift):
            u, v = ends_of(graph.relations, j)
            parent[find_root(parent, u)] = find_root(parent, v)


@step
def _choose(
    source: Presentation, target: Presentation, epsilon: float, first: int, problem: _Problem
) -> None:
    """List, for each generator, the nearest member of each component that it could be sent to."""
    n, ground = source.relations.n_rows, target.relations.n_rows
    parent, distances = problem.parent, problem.distances
    problem.choices[first + n, 0], problem.n_choices[first + n] = ground, 1
    for g in range(n):
        _connect(target, source.grades, g, epsilon, parent)
        for h in range(ground):
            distances[h] = np.inf
            if _is_there(target.grades, h, source.grades, g, epsilon):
                distances[h] = 0.0
                for i in range(len(source.grades)):
                    distances[h] += abs(target.grades[i, h] - source.grades[i, g])
        distances[ground] = np.finfo(np.float64).max
        count = 0
        while count < _MAX_CHOICES:
            nearest = ground
            for h in range(ground):
                if distances[h] < distances[nearest]:
                    nearest = h
            if distances[nearest] == np.inf:
                break
            problem.choices[first + g, count] = nearest
            count += 1
            root = find_root(parent, nearest)
            for h in range(ground + 1):
                if distances[h] < np.inf and find_root(parent, h) == root:
                    distances[h] = np.inf
        problem.n_choices[first + g] = count


@step
def _choices_with(problem: _Problem, variable: int, vertex: int) -> int:
    """Return the bits of the variable's choices that are in the component of `vertex`."""
    root, bits = find_root(problem.parent, vertex), 0
    for value in range(problem.n_choices[variable]):
        if find_root(problem.parent, problem.choices[variable, value]) == root:
            bits |= 1 << value
    return bits


@step
def _new_constraint(problem: _Problem, i: int, j: int) -> int:
    c = problem.n_constraints[0]
    problem.n_constraints[0] += 1
    problem.ends[c, 0], problem.ends[c, 1] = i, j
    for value in range(_MAX_CHOICES):
        problem.allowed[c, value] = -1
    return c


@step
def _constrain(
    source: Presentation,
    target: Presentation,
    epsilon: float,
    first: int,
    other: int,
    problem: _Problem,
) -> None:
    """Add the conditions on the map from `source`, whose variables start at `first`."""
    n = source.relations.n_rows
    for j in range(source.grades.shape[1] - n):
        u, v = ends_of(source.relations, j)
        if u != v:
            _connect(target, source.grades, n + j, epsilon, problem.parent)
            c = _new_constraint(problem, first + u, first + v)
            for value in range(problem.n_choices[first + u]):
                image = problem.choices[first + u, value]
                problem.allowed[c, value] = _choices_with(problem, first + v, image)
    for g in range(n):
        _connect(source, source.grades, g, 2 * epsilon, problem.parent)
        for value in range(problem.n_choices[first + g]):
            image = other + problem.choices[first + g, value]
            c = _new_constraint(problem, first + g, image)
            problem.allowed[c, value] = _choices_with(problem, image, g)


@kernel
def interleaves(first: Presentation, second: Presentation, epsilon: float) -> bool:
    """Was an epsilon-interleaving of two graphs found? If so their distance is at most epsilon."""
    n_first = first.relations.n_rows + 1
    n = n_first + second.relations.n_rows + 1
    most = first.grades.shape[1] + second.grades.shape[1] + n * _MAX_CHOICES
    problem = _Problem(
        np.empty((n, _MAX_CHOICES), np.int64),
        np.empty(n, np.int64),
        np.empty((most, 2), np.int64),
        np.empty((most, _MAX_CHOICES), np.int64),
        np.empty(1, np.int64),
        np.empty(n, np.int64),
        np.empty(n),
    )
    problem.n_constraints[0] = 0
    zero = problem.n_constraints[0]  # To Numba, a literal 0 has a type of its own.
    sides = (first, second, zero, n_first), (second, first, n_first, zero)
    for source, target, start, _ in sides:
        _choose(source, target, epsilon, start, problem)
    for source, target, start, other in sides:
        _constrain(source, target, epsilon, start, other, problem)
    stack = np.empty((n + 2, n), np.int64)
    for variable in range(n):
        stack[0, variable] = (1 << problem.n_choices[variable]) - 1
    used = problem.n_constraints[0]
    return solve(problem.ends[:used], problem.allowed[:used], stack)
