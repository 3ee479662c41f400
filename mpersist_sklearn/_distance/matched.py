"""Bounds on all lines at once, for presentations that are the same or nearly so."""

import math
from typing import Any

import numpy as np

from .._persistence.presentation import Presentation


def is_same(first: Presentation, second: Presentation) -> bool:
    """Are two presentations equal, number for number?"""
    return first is second or (
        first.grades.shape == second.grades.shape
        and np.array_equal(first.grades, second.grades)
        and _same_matrices(first, second)
    )


def _same_matrices(first: Presentation, second: Presentation) -> bool:
    ours: Any = first.relations + first.boundaries
    theirs: Any = second.relations + second.boundaries
    return all(np.array_equal(x, y) for x, y in zip(ours, theirs, strict=True))


def interleaving_bound(first: Presentation, second: Presentation, target: float) -> float:
    if _same_matrices(first, second):
        return float(np.abs(first.grades - second.grades).max(initial=0.0))
    return math.inf
