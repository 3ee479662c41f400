"""The matching distance between two samples."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _validation as check
from ..._complexes.stability import largest_move
from ..._persistence.invariants.invariant import RankInvariant
from ..._persistence.invariants.row import Content
from ..._persistence.invariants.samples import comparable
from ..line.frame import admissible_pair
from ..reports.result import MatchingResult
from ..reports.shortfall import warn_of
from .lattice import lattice
from .progress import with_progress
from .scheduler import run_searches
from .search import MAX_LINES, Settings, absolute_tolerance, check_tolerances, search

PAIR_NAMES = ("sample a", "sample b")


def matching_distance(
    a: Any,
    b: Any,
    *,
    homology_dimensions: int | Sequence[int] | None = None,
    atol: float | None = None,
    rtol: float = 0.0,
    method: str = "adaptive",
    max_lines: int = MAX_LINES,
    coeff: int | None = None,
    infinity_values: ArrayLike | None = None,
    verbose: bool = False,
) -> MatchingResult:
    """Enclose the matching distance D between two samples.

    D is the supremum, over lines ``offset + t * direction`` with positive direction, of
    ``min(direction)`` times the bottleneck distance between the barcodes on the line. For k = 1
    it is the bottleneck distance. It is ``inf`` if the Betti numbers differ. The result satisfies
    ``lower <= D <= upper <= lower + max(atol, rtol * lower)``, up to the last few digits.
    Simplified invariants move each end outwards by the sum of their ``error``. So does rounding,
    where a far outlier makes it matter, with a warning if it exceeds the tolerance.

    Parameters
    ----------
    a, b : Shape with values, Multifiltration, RankInvariant or row
    homology_dimensions : int or sequence of int, optional
        D is the maximum over these. By default all that the invariants hold; (0, 1) for shapes.
    atol : float, optional
        By default 1% of the widest range that a coordinate has over both inputs. If a fill value
        or a far point decides that range, the search goes on to 10% of the distance.
    rtol : float, default=0.0
    method : {"adaptive", "lattice"}, default="adaptive"
        "lattice" is the algorithm of the paper's section 5.1, with `atol` as its epsilon.
    max_lines : int, default=1_000_000
        After this many lines, warn and return a wider interval, which is still true. The few
        lines needed for any finite bound are always tried.
    coeff, infinity_values : optional
        As in `rank_invariant`. By default a shape follows the other sample, if that is an
        invariant or a row.
    verbose : bool, default=False
        Show how the adaptive search is getting on: its lines, its lower end and its open cells.

    Returns
    -------
    MatchingResult
        With ``lower``, ``upper``, ``direction``, ``offset``, ``dimension`` and ``n_lines``.

    Examples
    --------
    >>> from mpersist_sklearn import Shape, matching_distance
    >>> a = Shape([[0, 1]], values=[[0, 1], [1, 0]])
    >>> b = Shape([[0, 1]], values=[[0, 0], [1, 1]])
    >>> result = matching_distance(a, b, atol=0.01)
    >>> round(result.lower, 1), result.upper <= result.lower + 0.01
    (1.0, True)
    """
    check.choice(method, "method", ("adaptive", "lattice"))
    tolerances = check_tolerances(atol, rtol, max_lines)
    pair, dimensions = comparable(
        (a, b), homology_dimensions, names=PAIR_NAMES, coeff=coeff, infinity_values=infinity_values
    )
    return distance_of(a, b, pair, Settings(dimensions, *tolerances), method, verbose)


def distance_of(
    a: Any, b: Any, pair: list[RankInvariant], settings: Settings, method: str, verbose: bool
) -> MatchingResult:
    """Do the work of `matching_distance`, for two samples and their comparable invariants."""
    first, second = (invariant._content for invariant in pair)
    if method == "lattice":
        result, shortfall = lattice(first, second, settings)
    else:
        rounds = search(first, second, settings, ceiling=_ceiling(a, b, first, second, settings))
        [outcome] = run_searches([with_progress(rounds) if verbose else rounds])
        lower, upper, dimension, line, n_lines, shortfall, _ = outcome
        result = MatchingResult(lower, upper, *admissible_pair(line), dimension, n_lines)
    warn_of([shortfall] if shortfall else [], settings.max_lines)
    return result


def _ceiling(a: Any, b: Any, first: Content, second: Content, settings: Settings) -> float:
    """Bound the distance of near copies by stability. Others give just what their rows would."""
    moved = largest_move(a, b)
    if moved == math.inf:
        return moved
    if first.infinity_values is not None and second.infinity_values is not None:
        moved = max(moved, float(np.abs(first.infinity_values - second.infinity_values).max()))
    asked, default = (absolute_tolerance(first, second, atol) for atol in (settings.atol, None))
    return moved if moved <= max(4 * asked, 25 * default) else math.inf
