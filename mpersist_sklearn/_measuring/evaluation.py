"""Evaluating a list of measuring functions on a shape."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from .. import _frames
from .. import _validation as check
from .._arrays import Floats
from .._complexes.convert import as_shape, from_points, is_point_cloud
from .._complexes.shape import Shape, used_vertices, value_range, values_of
from . import extrinsic, intrinsic
from .coarseness import coarse_parts, refined
from .geometry import TIE, Mesh, largest_component, mesh_of
from .pieces import parts_of
from .refinement import refined_modes
from .scans import connected_scan, is_scan
from .soups import in_one_piece
from .spectrum import (
    Laplacian,
    SpectralFunction,
    Spectrum,
    cotangent_laplacian,
    heat_signature,
    lowest_modes,
)

Function = str | Callable[[Shape], Any]

_EXTRINSIC = {
    "axis_distance": extrinsic.axis_distance,
    "plane_distance": extrinsic.plane_distance,
    "centroid_distance": extrinsic.centroid_distance,
    "height": extrinsic.height,
}
_INTRINSIC = {"geodesic": intrinsic.geodesic, "curvature": intrinsic.curvature}
NAMES = ("geodesic", "heat_kernel", "curvature", *_EXTRINSIC)

#: A little more than the triangulation alone makes each function vary on a sphere: as a share of
#: its size, or as it is. Heights are exact but for a file's rounding.
_RELATIVE_NOISE = {"geodesic": 0.1, "curvature": 0.3}
_NOISE = {"heat_kernel": 0.03, "height": 1e-6}


def check_functions(functions: Any) -> list[Function]:
    """Return one function, or several, as a list."""
    listed = check.one_or_several(functions)
    if not listed:
        raise ValueError("functions is empty; name at least one measuring function")
    for function in listed:
        if isinstance(function, SpectralFunction):
            function._check()
        elif isinstance(function, type) and issubclass(function, SpectralFunction):
            raise ValueError(f"pass an instance, such as {function.__name__}(0.1), not the class")
        elif not callable(function):
            check.choice(function, "a measuring function that is not a callable", NAMES)
    return listed


@dataclass(frozen=True)
class Options:
    """The parameters of `MeasuringFunctions`."""

    heat_time: float = 0.03
    prune: bool = False
    whole_object: bool | str = "auto"
    refine: bool = True
    scan_laplacian: str = "tufted"
    stretch: bool = False


def measured(sample: Any, functions: Sequence[Function], options: Options) -> Shape:
    """Return a mesh or a scan with the value of each function on each vertex.

    Only our own functions get other vertices than the sample's, as a user's may look values up.
    """
    bare, shape = _is_bare_array(sample), as_surface(sample)
    if shape.points is None and shape.values is None and shape.n_vertices > 10**8:
        raise ValueError(f"vertex ids run up to {shape.n_vertices - 1}; number them from 0")
    mesh, laplacian = None, None
    if options.whole_object:
        may_sample = _any_ours(functions) and not options.prune
        shape, mesh = in_one_piece(shape, options.whole_object != "auto", may_sample)
    spectral = any(isinstance(function, SpectralFunction) for function in functions)
    if is_scan(shape) and (bare or options.whole_object or spectral):
        shape, laplacian = connected_scan(shape, options.scan_laplacian)
    if options.prune:
        shape, mesh = largest_component(shape), None
    mesh, parts = _geometry(shape, functions, mesh)
    if options.refine and mesh and (coarse := coarse_parts(shape, parts or parts_of(mesh))):
        shape = refined(shape, coarse)
        mesh, parts = _geometry(shape, functions, None)
    shape = shape.with_values(_values(shape, functions, options.heat_time, mesh, parts, laplacian))
    return _stretched(shape, functions) if options.stretch else shape


def as_surface(sample: Any) -> Shape:
    """Return a mesh as a `Shape`, and an array of points as a scan."""
    return _scan_of(sample) if _is_bare_array(sample) else as_shape(sample)


def _geometry(
    shape: Shape, functions: Sequence[Function], mesh: Mesh | None
) -> tuple[Mesh | None, list[Mesh]]:
    """Return the shape's `Mesh` and its components, as far as the functions need them."""
    if not _any_ours(functions):
        return None, []
    mesh = mesh or mesh_of(shape)
    return mesh, parts_of(mesh) if _any_piecewise(functions) else []


def _any_ours(functions: Sequence[Function]) -> bool:
    return any(isinstance(f, str | SpectralFunction) for f in functions)


def _any_piecewise(functions: Sequence[Function]) -> bool:
    """Is some function computed on each component alone?"""
    return any(
        isinstance(f, SpectralFunction) or (isinstance(f, str) and f not in _EXTRINSIC)
        for f in functions
    )


def _is_bare_array(sample: Any) -> bool:
    if isinstance(sample, list | tuple):  # Two items are a (points, faces) pair.
        return len(sample) > 2 and np.iterable(sample[0])
    return isinstance(sample, np.ndarray) or hasattr(sample, "to_numpy") or is_point_cloud(sample)


def _scan_of(sample: Any) -> Shape:
    if is_point_cloud(sample):
        return as_shape(sample)
    points = check.finite_array(_frames.coordinates_of(sample), "points", check.DROP_ROWS)
    if points.ndim != 2 or points.shape[1] != 3 or not len(points):
        raise ValueError(
            f"an array must hold points on a surface, as (n, 3), not {points.shape}; "
            "wrap one scan as [points], and pass a mesh as (points, faces). Other data skips "
            "this step: use PointCloudBifiltration or inputs.from_point_cloud, ImageBifiltration, "
            "GraphBifiltration or inputs.from_curve"
        )
    return from_points(points)


def _values(
    shape: Shape,
    functions: Sequence[Function],
    heat_time: float,
    mesh: Mesh | None,
    parts: list[Mesh],
    laplacian: Laplacian | None,
) -> Floats:
    """Return ``(n_vertices, k)`` finite values. Unused vertices get each function's maximum."""

    @cache
    def laplacian_of(i: int) -> Laplacian:
        return laplacian or cotangent_laplacian(parts[i])

    @cache
    def exact(i: int) -> Spectrum:
        return lowest_modes(laplacian_of(i))

    @cache
    def quick(i: int) -> Spectrum:
        return refined_modes(laplacian_of(i)) or exact(i)

    def on_part(function: Function, i: int) -> Floats:
        if isinstance(function, SpectralFunction):
            return function._of_spectrum(quick(i))
        if function == "heat_kernel":  # Stored rows hold its exact values.
            return -np.log(heat_signature(exact(i), heat_time))
        return _INTRINSIC[str(function)](parts[i])

    used, columns = used_vertices(shape), []
    for function in functions:
        column = np.full(shape.n_vertices, np.nan)
        foreign = callable(function) and not isinstance(function, SpectralFunction)
        if callable(function) and foreign:
            column[used] = _call(function, shape, used)
        elif mesh and function in tuple(_EXTRINSIC):
            column[used] = _EXTRINSIC[str(function)](mesh)
        else:
            for i, part in enumerate(parts):
                column[part.rows] = check.finite_array(on_part(function, i), str(function))
        missing = np.isnan(column)
        column[missing] = 0.0 if missing.all() else column[~missing].max()
        columns.append(column if foreign else _denoised(column))
    return np.column_stack(columns)


def _denoised(values: Floats) -> Floats:
    """Flatten a function that varies only by rounding, which normalising would blow up."""
    return np.full(len(values), values.max()) if np.ptp(values) <= TIE else values


def _call(function: Callable[[Shape], Any], shape: Shape, used: Any) -> Floats:
    name = getattr(function, "__name__", repr(function))
    values = np.asanyarray(function(shape))
    if values.shape not in ((shape.n_vertices,), (shape.n_vertices, 1)):
        raise ValueError(
            f"the measuring function {name} returned shape {values.shape}; "
            f"return one value for each vertex, as ({shape.n_vertices},). To keep a mesh's own "
            "vertices, pass refine=False and whole_object=False"
        )
    values = values.reshape(-1).copy()
    values[~used] = 0
    return check.finite_array(values, f"the result of {name}")[used]


def _stretched(shape: Shape, functions: Sequence[Function]) -> Shape:
    """Map each function to [0, 1], but not its noise, as on a round shape.

    A function that varies by no more than its noise becomes 0. From there its height rises
    steadily, and is 1 where it varies three times as much.
    """
    low, high = value_range(shape)
    noise = np.array(list(map(_noise, functions, np.maximum(-low, high))))
    noise *= shape.points is not None  # An abstract complex stands for no surface.
    heights = np.where(noise > 0, rescale(high - low, noise, 3 * noise).clip(0, 1), 1.0)
    return shape.with_values(heights * rescale(values_of(shape), low, high))


def _noise(function: Function, magnitude: float) -> float:
    """Return how much a function that should be constant may vary, given the size of its values."""
    if not isinstance(function, str):
        return _NOISE["heat_kernel"] if isinstance(function, SpectralFunction) else 0.0
    if function in _RELATIVE_NOISE:
        return _RELATIVE_NOISE[function] * magnitude
    return _NOISE.get(function, 0.01)


def rescale(values: Floats, low: Floats, high: Floats) -> Floats:
    """Map each column from ``[low, high]`` to ``[0, 1]``; a constant one becomes 0."""
    return (values - low) / np.where(high > low, high - low, 1.0)
