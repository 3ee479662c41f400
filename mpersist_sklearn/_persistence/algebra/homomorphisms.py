"""The homomorphisms between two presented modules, as the solutions of sparse linear equations.

A homomorphism sends each generator g to an element of the target at the grade of g, such that each
relation goes to zero at its own grade. At any grade the target has a *basis*: its generators there
that are no pivot of its relations there. So there is an unknown for each generator and each basis
element at its grade, and an equation for each relation and each basis element at its grade.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints, stable_order
from ..._jit import kernel, shared
from .columns import (
    Column,
    Echelon,
    add_entry,
    add_multiple,
    appended,
    forget,
    load,
    new_column,
    new_echelon,
    pop_new_pivot,
    stored,
)
from .matrix import Matrix, select
from .presentation import Presentation, is_there

#: Cells of the source times cells of the target in one call of a kernel. It keeps Ctrl-C prompt.
_WORK_IN_A_CALL = 1 << 22
_EQUATIONS_IN_A_CALL = 1 << 16


class Homomorphisms(NamedTuple):
    """All homomorphisms from one module to another."""

    #: For each unknown: the generator of the target, and the one whose image it is a term of.
    unknowns: Ints
    #: The equations. Each gives its pivot in terms of unknowns that are no pivot of an earlier one.
    solved: Echelon
    #: The pivots, the last found first.
    pivots: Ints
    prime: int


def homomorphisms(source: Presentation, target: Presentation, limit: int) -> Homomorphisms | None:
    """Solve for them, unless that takes more than `limit` entries. `boundaries` are ignored."""
    n, n_targets, prime = source.relations.n_rows, target.relations.n_rows, source.prime
    column = new_column(n_targets, prime)
    stride = 1 + _WORK_IN_A_CALL // (1 + target.grades.shape[1] + len(target.relations.entries))
    unknowns, firsts = np.empty((0, 2), np.int64), np.zeros(n + 1, np.int64)
    for first, last in (0, n), (n, source.grades.shape[1]):
        parts, size = [np.empty((0, 4), np.int64)], len(unknowns)
        for start in range(first, last, stride):
            cells, echelon = (start, min(start + stride, last)), new_echelon(n_targets, 0)
            found = _terms(source, target, *cells, unknowns, firsts, limit - size, column, echelon)
            parts.append(np.hstack(found))
            if (size := size + len(parts[-1])) >= limit:
                return None
        terms = np.concatenate(parts)
        if last == n and not len(unknowns):
            unknowns = terms[:, :2].copy()
            firsts = np.searchsorted(unknowns[:, 1], np.arange(n + 1))
    # The equation of a basis element holds only unknowns of that element and of later ones. So
    # those of the last come first, and a pivot is an unknown of the earliest element.
    terms = terms[stable_order(n_targets - terms[:, :1])]
    starts = np.flatnonzero(np.diff(terms[:, :2], axis=0, prepend=-1, append=-1).any(axis=1))
    order = stable_order(n_targets - unknowns[:, :1])
    equations = select(Matrix(starts.copy(), terms[:, 2:].copy(), len(unknowns)), rows=order)
    column, solved = new_column(len(order), prime), new_echelon(len(order), len(terms))
    pivots = np.full(max(len(starts) - 1, 0), -1)
    for start in range(0, len(pivots), _EQUATIONS_IN_A_CALL):
        stop = min(start + _EQUATIONS_IN_A_CALL, len(pivots))
        solved = solved._replace(entries=_solve(equations, start, stop, column, solved, pivots))
        if solved.used[0] > limit:
            return None
    return Homomorphisms(unknowns[order], solved, pivots[pivots >= 0][::-1].copy(), prime)


def random_homomorphism(maps: Homomorphisms, rng: np.random.Generator) -> Ints:
    """Return a value for each unknown."""
    values = rng.integers(maps.prime, size=len(maps.unknowns))
    _substitute(maps.solved, maps.pivots, maps.prime, values)
    return values


@shared
def _relations_at(
    target: Presentation, grades: Floats, cell: int, column: Column, echelon: Echelon
) -> Echelon:
    """Reduce the relations that the target has at the grade of a cell."""
    n = target.relations.n_rows
    forget(echelon, n)
    for j in range(target.grades.shape[1] - n):
        if is_there(target.grades, n + j, grades, cell, 0.0):
            load(column, target.relations, j)
            row, coefficient = pop_new_pivot(column, echelon, 0)
            if row >= 0:
                echelon = stored(column, echelon, row, coefficient)
    return echelon


@kernel
def _terms(
    source: Presentation,
    target: Presentation,
    start: int,
    stop: int,
    unknowns: Ints,
    firsts: Ints,
    limit: int,
    column: Column,
    echelon: Echelon,
) -> tuple[Ints, Ints]:
    """List the unknowns of some generators, or else the terms of some relations' equations.

    The first table has a basis element and the cell, and the second a term's unknown and its
    coefficient. The unknowns of generator g start at ``firsts[g]``. Stops soon after `limit`.
    """
    grades, (starts, entries, n) = source.grades, source.relations
    places, terms, count = np.empty((0, 2), np.int64), np.empty((0, 2), np.int64), 0
    for cell in range(start, stop):
        if count >= limit:
            break
        if cell == start or not (
            is_there(grades, cell, grades, cell - 1, 0.0)
            and is_there(grades, cell - 1, grades, cell, 0.0)
        ):
            echelon = _relations_at(target, grades, cell, column, echelon)
        if cell < n:
            for row in range(target.relations.n_rows):
                if echelon.spans[row, 0] < 0 and is_there(target.grades, row, grades, cell, 0.0):
                    places, terms = appended(places, count, row, cell), appended(terms, count, 0, 0)
                    count += 1
            continue
        for e in range(starts[cell - n], starts[cell - n + 1]):
            for unknown in range(firsts[entries[e, 0]], firsts[entries[e, 0] + 1]):
                add_entry(column, unknowns[unknown, 0], entries[e, 1])
                while True:
                    row, coefficient = pop_new_pivot(column, echelon, 0)
                    if row < 0:
                        break
                    places = appended(places, count, row, cell)
                    terms = appended(terms, count, unknown, coefficient)
                    count += 1
    return places[:count], terms[:count]


@kernel
def _solve(
    equations: Matrix, start: int, stop: int, column: Column, solved: Echelon, pivots: Ints
) -> Ints:
    """Add some equations, each freed of all earlier pivots. Returns the entries of `solved`."""
    rest = np.empty((0, 2), np.int64)
    for j in range(start, stop):
        load(column, equations, j)
        count = 0
        while True:
            row, coefficient = pop_new_pivot(column, solved, 0)
            if row < 0:
                break
            rest, count = appended(rest, count, row, coefficient), count + 1
        if count:
            pivots[j] = rest[0, 0]
            add_multiple(column, rest, 1, count, 1)
            solved = stored(column, solved, rest[0, 0], rest[0, 1])
    return solved.entries


@kernel
def _substitute(solved: Echelon, pivots: Ints, prime: int, values: Ints) -> None:
    for pivot in pivots:
        total = 0
        for e in range(solved.spans[pivot, 0], solved.spans[pivot, 1]):
            total = (total + solved.entries[e, 1] * values[solved.entries[e, 0]]) % prime
        values[pivot] = (prime - total) % prime
