"""Bound 4: an explicit interleaving of two graph presentations bounds all lines at once.

A graph presents the free module on its components, less the one that holds the ground. An
epsilon-interleaving is given by sending each generator g to a generator of the other graph that
is there by ``g + epsilon``, such that the ends of each relation r land in one component at
``r + epsilon``, and going there and back stays in g's component at ``g + 2 epsilon``. Finding
such maps is a constraint problem, and an easy one for near copies.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, FloatTable, Ints, IntTable
from ..._jit import kernel, step
from ..._persistence.algebra.matrix import Matrix, ends_of
from ..._persistence.algebra.presentation import Presentation, is_there
from ..._persistence.algebra.union_find import find_root
from .constraints import new_stack, solve

#: Only this many components, the nearest, are tried for a generator.
_MAX_CHOICES = 62
#: The distance of the ground, which is always there and is tried after all else.
_LAST = np.finfo(np.float64).max


class _Graph(NamedTuple):
    #: Of its vertices, which are the generators, and then of its edges.
    grades: FloatTable
    edges: Matrix


class _Problem(NamedTuple):
    """One variable for each generator of the first graph, its ground, and so for the second."""

    #: The generators of the other graph that each may be sent to, and how many these are.
    choices: IntTable
    n_choices: Ints
    #: The constraints, as `solve` takes them.
    ends: IntTable
    allowed: IntTable
    #: Scratch: a union-find forest, and a distance for each root.
    parent: Ints
    distances: Floats


def interleaves(first: Presentation, second: Presentation, epsilon: float) -> bool:
    """Was an epsilon-interleaving of two graphs found? If so their distance is at most epsilon."""
    n = first.relations.n_rows + second.relations.n_rows + 2
    width = min(_MAX_CHOICES, n)
    most = first.grades.shape[1] + second.grades.shape[1] + n * width
    problem = _Problem(
        choices=np.empty((n, width), np.int64),
        n_choices=np.empty(n, np.int64),
        ends=np.empty((most, 2), np.int64),
        allowed=np.empty((most, width), np.int64),
        parent=np.empty(n, np.int64),
        distances=np.empty(n),
    )
    ours, theirs = (_Graph(x.grades, x.relations) for x in (first, second))
    sides = (ours, theirs, 0, ours.edges.n_rows + 1), (theirs, ours, ours.edges.n_rows + 1, 0)
    return _pose_and_solve(sides, float(epsilon), problem, new_stack(n))


@step
def _connect(graph: _Graph, grades: Floats, cell: int, shift: float, parent: Ints) -> None:
    """Make `parent` the components of the graph at the grade of `cell`, plus `shift`."""
    n = graph.edges.n_rows
    for vertex in range(n + 1):
        parent[vertex] = vertex
    for j in range(graph.grades.shape[1] - n):
        if is_there(graph.grades, n + j, grades, cell, shift):
            u, v = ends_of(graph.edges, j)
            parent[find_root(parent, u)] = find_root(parent, v)


@step
def _choose(source: _Graph, target: _Graph, epsilon: float, first: int, problem: _Problem) -> None:
    """List, for each generator, the nearest member of each component that it could be sent to."""
    n, ground = source.edges.n_rows, target.edges.n_rows
    parent, distances = problem.parent, problem.distances
    problem.choices[first + n, 0], problem.n_choices[first + n] = ground, 1
    for g in range(n):
        _connect(target, source.grades, g, epsilon, parent)
        for h in range(ground):
            distances[h] = np.inf
            if is_there(target.grades, h, source.grades, g, epsilon):
                distances[h] = 0.0
                for i in range(len(source.grades)):
                    distances[h] += abs(target.grades[i, h] - source.grades[i, g])
        distances[ground] = _LAST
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
def _new_constraint(problem: _Problem, c: int, i: int, j: int) -> None:
    """Make constraint c join two variables, and allow them anything."""
    problem.ends[c, 0], problem.ends[c, 1] = i, j
    for value in range(problem.n_choices[i]):
        problem.allowed[c, value] = -1


@step
def _constrain(
    source: _Graph,
    target: _Graph,
    epsilon: float,
    first: int,
    other: int,
    problem: _Problem,
    c: int,
) -> int:
    """Add the conditions on the map from `source` to the c that there are; return the new count.

    The variables of `source` start at `first`, and those of `target` at `other`.
    """
    n = source.edges.n_rows
    for j in range(source.grades.shape[1] - n):
        u, v = ends_of(source.edges, j)
        if u != v:
            _connect(target, source.grades, n + j, epsilon, problem.parent)
            _new_constraint(problem, c, first + u, first + v)
            for value in range(problem.n_choices[first + u]):
                image = problem.choices[first + u, value]
                problem.allowed[c, value] = _choices_with(problem, first + v, image)
            c += 1
    for g in range(n):
        _connect(source, source.grades, g, 2 * epsilon, problem.parent)
        for value in range(problem.n_choices[first + g]):
            image = other + problem.choices[first + g, value]
            _new_constraint(problem, c, first + g, image)
            problem.allowed[c, value] = _choices_with(problem, image, g)
            c += 1
    return c


@kernel
def _pose_and_solve(
    sides: Sequence[tuple[_Graph, _Graph, int, int]], epsilon: float, problem: _Problem, stack: Ints
) -> bool:
    """Each side is a map's source and target, and the first variable of each."""
    for source, target, first, _ in sides:
        _choose(source, target, epsilon, first, problem)
    count = 0
    for source, target, first, other in sides:
        count = _constrain(source, target, epsilon, first, other, problem, count)
    for variable in range(len(problem.n_choices)):
        stack[0, variable] = (1 << problem.n_choices[variable]) - 1
    return solve(problem.ends[:count], problem.allowed[:count], stack)
