"""How far a mesh's interpolant is from the function that it samples (section 5.3).

By stability the sup-norm error of the axis-wise interpolant bounds the matching distance between
the mesh's invariant and the true one. A maximum over samples only estimates that error, from below.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from joblib import delayed

from .. import _validation as check
from .._arrays import Floats
from .._complexes.convert import as_shape
from .._complexes.interpolant import METHODS, barycentric_lattice, interpolate
from .._complexes.shape import Shape, used_vertices, values_of
from .._complexes.simplices import as_sets
from .._parallel import in_order
from .projection import project

Reference = Callable[[Floats], Any]

_POINTS_IN_A_BATCH = 30_000


def _points_of(shape: Shape) -> Floats:
    if shape.points is None:
        raise ValueError("comparing functions needs coordinates; pass points= to Shape")
    return shape.points


def interpolation_error(
    shape: Shape,
    reference: Reference | Shape,
    *,
    method: str = "axiswise",
    n_steps: int | None = None,
) -> float:
    """Estimate the sup-norm distance between a shape's interpolant and a reference.

    This is a sampled estimate, not a bound; `error_bound` gives a bound.

    Parameters
    ----------
    shape : Shape with points and values
    reference : callable or Shape
        The true function, from ``(n, n_coordinates)`` points to ``(n, k)`` values; or a finer mesh
        in the same position, each vertex of which is compared at the nearest point of `shape`.
    method : {"axiswise", "linear"}, default="axiswise"
    n_steps : int, optional
        A function is sampled where all barycentric coordinates are multiples of ``1 / n_steps``.
        By default 48 on an edge, and otherwise 6, which is 28 points in a triangle.
    """
    check.choice(method, "method", METHODS)
    shape = as_shape(shape)
    points, values = _points_of(shape), values_of(shape)
    blocks = [np.concatenate(parts) for parts in as_sets(shape._blocks).values()]
    if not callable(reference):
        return _error_against_mesh(points, values, blocks, as_shape(reference), method)
    error = 0.0
    for block in blocks:
        size = block.shape[1]
        steps = (48 if size == 2 else 6) if n_steps is None else n_steps
        lattice = barycentric_lattice(size, check.integer(steps, "n_steps", 1))
        stride = _POINTS_IN_A_BATCH // len(lattice) + 1
        for batch in np.split(block, range(stride, len(block), stride)):
            places = (lattice @ points[batch]).reshape(-1, points.shape[1])
            corners = np.repeat(values[batch], len(lattice), axis=0)
            found = interpolate(corners, np.tile(lattice, (len(batch), 1)), method)
            error = max(error, _largest_gap(found, check.table(reference(places), "the reference")))
    return error


def _largest_gap(found: Floats, expected: Floats) -> float:
    if found.shape != expected.shape:
        raise ValueError(f"the reference gave values of shape {expected.shape}, not {found.shape}")
    return float(np.abs(found - expected).max())


def _error_against_mesh(
    points: Floats, values: Floats, blocks: list[Any], fine: Shape, method: str
) -> float:
    used = used_vertices(fine)
    places = _points_of(fine)[used]
    if places.shape[1] != points.shape[1]:
        raise ValueError("the two meshes must have points in the same space")
    least, found = np.full(len(places), np.inf), np.empty((len(places), values.shape[1]))
    for block in blocks:
        distances, nearest, weights = project(places, points, block)
        better = distances < least
        least[better] = distances[better]
        found[better] = interpolate(values[block[nearest[better]]], weights[better], method)
    return _largest_gap(found, values_of(fine)[used])


def error_bound(shape: Shape, lipschitz: float) -> float:
    """Bound the sup-norm error of either interpolant, as in the proof of Lemma 4.1.

    If `shape` samples a function whose coordinates have this Lipschitz constant on its simplices,
    the error is at most the constant times the longest edge.
    """
    shape = as_shape(shape)
    points = _points_of(shape)
    lengths = [
        np.linalg.norm(points[block[:, i]] - points[block[:, j]], axis=1).max()
        for size, block in shape._blocks.items()
        for i, j in combinations(range(size), 2)
    ]
    return check.non_negative(lipschitz, "lipschitz") * float(max(lengths, default=0.0))


@dataclass(frozen=True, eq=False)
class ResolutionStudy:
    """Sampled errors of many functions at several resolutions. None of its figures is a bound."""

    #: The meshes' keys, from the coarsest to the finest.
    resolutions: list[Any]
    n_simplices: list[int]
    #: ``(n_functions, n_resolutions)``
    errors: Floats

    @property
    def mean(self) -> Floats:
        """The mean error at each resolution."""
        return np.asarray(self.errors.mean(axis=0))

    @property
    def std(self) -> Floats:
        """The standard deviation at each resolution."""
        return np.asarray(self.errors.std(axis=0))

    @property
    def mean_plus_std(self) -> Floats:
        """The paper's "effective bound", which about 85% of the functions stay below."""
        return self.mean + self.std

    def coarsest(self, threshold: float) -> Any:
        """Return the coarsest resolution at which `mean_plus_std` is at most the threshold."""
        enough = self.mean_plus_std <= check.non_negative(threshold, "threshold")
        if not enough.any():
            raise ValueError(
                f"no resolution meets {threshold}: the best reaches "
                f"{self.mean_plus_std.min():.3g}; add finer meshes"
            )
        return self.resolutions[int(np.argmax(enough))]


def resolution_study(
    functions: Sequence[Reference],
    meshes: Mapping[Any, Shape],
    *,
    method: str = "axiswise",
    n_steps: int | None = None,
    n_jobs: int | None = None,
) -> ResolutionStudy:
    """Sample each function on each mesh, and estimate its `interpolation_error`.

    Parameters
    ----------
    functions : sequence of callables, from points to values
    meshes : mapping from a resolution's name to a Shape with points
    method, n_steps
        As in `interpolation_error`.
    n_jobs : int, optional

    Returns
    -------
    ResolutionStudy
        With ``resolutions``, ``n_simplices``, ``errors``, ``mean``, ``std``, ``mean_plus_std`` and
        the method ``coarsest(threshold)``.

    Examples
    --------
    >>> from mpersist_sklearn.paper import circle_mesh, make_circle_functions, resolution_study
    >>> meshes = {n: circle_mesh(n, flat=True) for n in range(2, 9)}
    >>> resolution_study(make_circle_functions(20, random_state=0), meshes).coarsest(0.1)
    7
    """
    if not len(functions) or not meshes:
        raise ValueError("pass at least one function and one mesh")
    shapes = {name: as_shape(mesh) for name, mesh in meshes.items()}
    names = sorted(shapes, key=lambda name: len(shapes[name].simplices))
    ordered = [shapes[name] for name in names]
    calls = (delayed(_errors)(f, ordered, method=method, n_steps=n_steps) for f in functions)
    errors = list(in_order(calls, n_jobs))
    return ResolutionStudy(names, [len(mesh.simplices) for mesh in ordered], np.array(errors))


def _errors(function: Reference, meshes: list[Shape], **options: Any) -> list[float]:
    sampled = (mesh.with_values(function(_points_of(mesh))) for mesh in meshes)
    return [interpolation_error(shape, function, **options) for shape in sampled]
