"""The function-Delaunay bifiltration (Alonso, Kerber, Lam and Lesnick, 2024).

Points are inserted in order of their values. The complex holds each simplex that was ever
destroyed, joined to the point that destroyed it. A simplex enters at the diameter of its smallest
enclosing ball, and at its largest value. At every grade, and compatibly, it then has the homology
of the union of balls about the points so far. A repeated point hangs on its twin by one edge.
Simplices at the far corners are left out: they enter beyond twice the cloud's diameter, when all
others are there and the union is star-shaped.

The predicates are exact, on points rounded to a grid of step s. Beyond the last digit of its
shifted coordinates, no point moves by s. So the true balls and those about the rounded points are
2s-interleaved. The scales are taken from the true points, which moves them by under 2s more. So the
module is within 4s of the true one.

The step is about 2^-46 of the extent if that is at most 2^-23 of the detail (see `magnitudes`), as
in any ordinary cloud. Otherwise it is 2^-190 of the largest coordinate, and points are not shifted
by a far one; if that is still too coarse, the cloud is refused. Coordinates that dwindle to 0 with
no gap of 2^100, as in a decaying signal, are not refused: below the step they count as 0.

A squared radius is the greatest variance of weights on the vertices, so rounded weights can only
make it too small. By how much is measured, not proved: up to 2^-39 of the simplex's diameter, on
nearly flat tetrahedra.
"""

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._complexes.antichains import one_each
from ..._complexes.multifiltration import Graded, Multifiltration, built
from ..._complexes.simplices import skeleton
from ..._jit import kernel
from .insertion import conflicts
from .magnitudes import finest_detail, refuse_far_points

#: The most simplices that the triangulations may have in all, by the number of coordinates.
MAX_SIMPLICES = {2: 1_500_000, 3: 900_000}
#: The points are rounded to a grid with 2 to one of these powers of steps across. On the fine one
#: the determinants just stay below the largest float64.
_USUAL_GRID, _FINE_GRID = 46, 190
#: A grid suits a cloud if its finest detail spans 2 to this power of steps.
_STEPS_IN_A_DETAIL = 24


def check_delaunay_size(points: Floats) -> None:
    """Refuse a cloud that cannot fit. Any other takes only seconds."""
    n, d = len(points), max(points.shape[1], 2)
    # Each distinct point makes more than d simplices.
    if n * d > MAX_SIMPLICES[d] and len(np.unique(points, axis=0)) * d > MAX_SIMPLICES[d]:
        raise _too_large(n, d)


def function_delaunay(points: Floats, values: Floats, top: int | None) -> Multifiltration:
    """Build the bifiltration of points with up to three coordinates, up to dimension `top`."""
    n, order = len(points), np.argsort(values, kind="stable")
    padded = np.pad(points, [(0, 0), (0, max(0, 2 - points.shape[1]))])
    d = padded.shape[1]
    centred, n_bits = _centred(padded)
    unit = np.ldexp(1.0, np.frexp(np.abs(centred).max())[1])
    steps = 2.0**n_bits
    cube = (-steps, 2 * steps) if centred.min() < 0 else (0.0, steps)
    found = conflicts(np.round(centred[order] / unit * steps), *cube, MAX_SIMPLICES[d])
    if found is None:
        raise _too_large(n, d)
    joined, twins = found
    joined = np.where(joined < n, joined, joined[:, -1:])  # A repeated vertex counts once.
    links = np.column_stack([np.arange(n), twins])
    faces = skeleton({d + 2: order[joined], 2: order[links]}, top)
    grades = [np.column_stack([np.zeros(n), values])]
    for block, facets in zip(faces.simplices[1:], faces.facets[1:], strict=True):
        grades.append(_grades(centred / unit, unit, block, facets, grades[-1]))
    cut = top if top is not None and top <= d and len(grades) > top else None
    reach = 2 * unit * np.linalg.norm((centred - centred.mean(axis=0)) / unit, axis=1).max()
    filtration = built(Graded(faces, list(map(one_each, grades))), points, cut, reach)
    vars(filtration)["_model"] = ("balls",), grades[0][:, 1]
    return filtration


def _centred(points: Floats) -> tuple[Floats, int]:
    """Move the points to the origin as far as that keeps their detail, and choose their grid."""
    low, detail = points.min(axis=0), finest_detail(points)

    def suits(n_bits: int, extent: Floats) -> Bools:
        return extent * 2.0 ** (_STEPS_IN_A_DETAIL - n_bits) <= detail

    if suits(_USUAL_GRID, np.ptp(points, axis=0)).all():
        return points - low, _USUAL_GRID
    if not suits(_FINE_GRID, np.abs(points).max(axis=0)).all():
        refuse_far_points(points, detail, ", or use complex='rips'")
    return points - np.where(suits(_USUAL_GRID, np.abs(low)), low, 0.0), _FINE_GRID


def _too_large(n: int, d: int) -> ValueError:
    return ValueError(
        f"the Delaunay triangulations of {n:,} points would explode into more than "
        f"{MAX_SIMPLICES[d]:,} simplices; use fewer points. {_sure_to_fit(d):,} always fit, "
        f"and {MAX_SIMPLICES[d] // (8, 40)[d - 2]:,} usually do"
    )


def _sure_to_fit(d: int) -> int:
    """A new point gets at most as many simplices as there are points (d = 2), or twice that."""
    return int((2 * MAX_SIMPLICES[d] / (d - 1)) ** 0.5) - 4


@kernel
def _grades(points: Floats, unit: float, simplices: Ints, facets: Ints, below: Floats) -> Floats:
    """The smallest ball is that of a facet, or else the circumball, if its centre is inside.

    Its squared radius is the greatest variance of a distribution on the vertices. So weights that
    rounding has spoilt, as in a flat simplex, still give no more than the truth.
    """
    grades, q = np.empty((len(simplices), 2)), simplices.shape[1] - 1
    system, weights = np.empty((3, 4)), np.empty(3)
    for s in range(len(simplices)):
        scale, value = 0.0, -np.inf
        for facet in facets[s]:
            scale, value = max(scale, below[facet, 0]), max(value, below[facet, 1])
        if q <= points.shape[1]:
            apex, others = simplices[s, 0], simplices[s, 1:]
            for i in range(q):
                for j in range(q):
                    system[i, j] = 0.0
                    for axis in range(points.shape[1]):
                        origin = points[apex, axis]
                        u, v = points[others[i], axis] - origin, points[others[j], axis] - origin
                        system[i, j] += u * v
                system[i, q] = system[i, i] / 2
            for i in range(q):  # Gauss-Jordan; a Gram matrix needs no pivoting.
                for row in range(q):
                    factor = system[row, i] / system[i, i] if row != i else 0.0
                    for j in range(q + 1):
                        system[row, j] -= factor * system[i, j]
            least, total, variance = 0.0, 0.0, 0.0
            for i in range(q):
                weights[i] = system[i, q] / system[i, i]
                least, total = min(least, weights[i]), total + weights[i]
            if least >= 0 and total <= 1:
                for axis in range(points.shape[1]):
                    mean = 0.0
                    for i in range(q):
                        gap = points[others[i], axis] - points[apex, axis]
                        mean, variance = mean + weights[i] * gap, variance + weights[i] * gap**2
                    variance -= mean**2
                scale = max(scale, 2 * unit * np.sqrt(max(variance, 0.0)))
        grades[s, 0], grades[s, 1] = scale, value
    return grades
