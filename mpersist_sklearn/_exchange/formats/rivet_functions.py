"""The functions on a metric space that RIVET's ``--function`` flag names."""

import math

import numpy as np

from ..._arrays import Floats
from ..._filtrations.clouds.spaces import Points

#: Each function visits all pairs of points.
MAX_POINTS = 10_000


def built_in(space: Points, function: str) -> Floats:
    """Evaluate ``balldensity[r]``, ``gaussian[s]`` or ``eccentricity[p]`` at each point."""
    name, _, word = function.removesuffix("]").partition("[")
    if len(space) > MAX_POINTS:
        raise ValueError(
            f"{function} is computed for at most {MAX_POINTS:,} points, not "
            f"{len(space):,}; list the function's values in the file"
        )
    given = _positive(word, function) if word else None
    rows = map(space.distances_from, range(len(space)))
    if name == "eccentricity":
        return np.array([_power_mean(row, given or 1.0) for row in rows])
    width = given or _default_width(space)
    if name == "balldensity":
        masses = np.array([np.count_nonzero(row <= width) for row in rows], np.float64)
    elif width:
        with np.errstate(over="ignore"):
            masses = np.array([np.exp(-((row / width) ** 2) / 2).sum() for row in rows])
    else:
        raise ValueError(f"the default width of {function} is 0 here; give one, as in gaussian[1]")
    return masses / float(masses.sum())


def _positive(word: str, function: str) -> float:
    try:
        number = float(word)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise ValueError(f"--function {function[:40]} needs a positive number, or empty brackets")
    return number


def _default_width(space: Points) -> float:
    """Return the 20th percentile as RIVET takes it: of one zero and the distance of each pair."""
    distances, start = np.zeros(1 + math.comb(len(space), 2)), 1
    for i, row in enumerate(map(space.distances_from, range(len(space)))):
        distances[start : start + i] = row[:i]
        start += i
    place = len(distances) // 5
    distances.partition(place)
    return float(distances[place])


def _power_mean(distances: Floats, exponent: float) -> float:
    unit = distances.max() or 1.0  # So that no power overflows.
    return float(unit * np.mean((distances / unit) ** exponent) ** (1 / exponent))
