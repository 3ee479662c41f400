"""Proving that two presented modules have the same ranks, by a map from each onto the other.

Their generators must have the same grades. The `homomorphisms` from one to the other are the
solutions of linear equations. One is onto if, for each grade, its *block* from the generators of
just that grade to the target's is invertible: by induction, each generator is then in the image. If
there is a map from each onto the other, their dimensions are equal at every grade, and either map
is an isomorphism.

Over a small field a random map is seldom onto. But no rank changes over a larger field, and the
same equations give the maps there. Each block's determinant is a polynomial on the space of
solutions. If it is not zero at one of eight random solutions, over a field of at least 1,024
elements, it is not the zero polynomial; so neither is their product, and over a large enough field
one map has all blocks invertible. An unlucky draw can only fail the check, and the seed is fixed.
"""

from itertools import count

import numpy as np

from ..._arrays import Ints
from ..._jit import kernel, step
from .homomorphisms import homomorphisms, random_homomorphism
from .presentation import Presentation, split_grades

#: The budget: entries of the equations, and generators of one grade.
_MOST_ENTRIES, _LARGEST_BLOCK = 1 << 23, 256
#: A draw misses a block of b generators with a chance of at most b over the size of the field.
_LEAST_FIELD, _N_DRAWS = 1024, 8


def are_isomorphic(first: Presentation, second: Presentation) -> bool:
    """Was an isomorphism found over some larger field? False may mean "gave up".

    Generators must be in lexicographic order, and `boundaries` are ignored.
    """
    grades = split_grades(first)[0]
    if not np.array_equal(grades, split_grades(second)[0]):
        return False
    _, firsts, sizes = np.unique(grades, axis=1, return_index=True, return_counts=True)
    return int(sizes.max(initial=0)) <= _LARGEST_BLOCK and all(
        _maps_onto(*pair, firsts, sizes) for pair in ((first, second), (second, first))
    )


def _maps_onto(source: Presentation, target: Presentation, firsts: Ints, sizes: Ints) -> bool:
    """Is each block invertible in some map? In a large field, all then are in one map."""
    if not (maps := homomorphisms(source, target, _MOST_ENTRIES)):
        return False
    block_of = np.repeat(np.arange(len(sizes)), sizes)
    diagonal = np.flatnonzero(np.equal(*block_of[maps.unknowns.T]))
    rows, columns = maps.unknowns[diagonal].T
    block, starts = block_of[rows], np.cumsum(sizes**2) - sizes**2
    places = starts[block] + (rows - firsts[block]) * sizes[block] + columns - firsts[block]
    rng, pending = np.random.default_rng(0), list(zip(starts.tolist(), sizes.tolist(), strict=True))
    for _ in range(_N_DRAWS):
        entries = np.zeros((int((sizes**2).sum()), n_digits(maps.prime)), np.int64)
        for digit in entries.T:
            digit[places] = random_homomorphism(maps, rng)[diagonal]
        pending = [
            (start, n)
            for start, n in pending
            if not is_invertible(entries[start : start + n * n].reshape(n, n, -1), maps.prime)
        ]
        if not pending:
            return True
    return False


def n_digits(prime: int) -> int:
    """Return an n for which polynomials modulo ``1 + t + ... + t^(n - 1)`` form a large field.

    They form a field if the powers of the prime give every remainder of n but 0.
    """
    return next(
        n
        for n in count(2)
        if prime ** (n - 1) >= _LEAST_FIELD
        and {pow(prime, i, n) for i in range(1, n)} == set(range(1, n))
    )


@step
def _is_zero(digits: Ints) -> bool:
    zero = True
    for digit in digits:
        zero &= digit == digits[0]
    return zero


@kernel
def is_invertible(matrix: Ints, prime: int) -> bool:
    """Eliminate, without division, in a square matrix of polynomials. It is overwritten.

    The last axis has the `n_digits` coefficients. As ``t^n = 1``, a product is a cyclic one.
    """
    size, n = len(matrix), matrix.shape[2]
    result, used = np.empty(n, np.int64), np.zeros(size, np.bool_)
    for j in range(size):
        pivot = -1
        for row in range(size):
            if used[row] or _is_zero(matrix[row, j]):
                continue
            if pivot < 0:
                pivot, used[row] = row, True
                continue
            ours, theirs = matrix[row], matrix[pivot]
            for later in range(j + 1, size):
                for power in range(n):
                    total = 0  # Only a small prime has over two digits, so this cannot overflow.
                    for i in range(n):
                        total += ours[later, power - i] * theirs[j, i]
                        total -= theirs[later, power - i] * ours[j, i]
                    result[power] = total % prime
                for power in range(n):
                    ours[later, power] = result[power]
        if pivot < 0:
            return False
    return True
