"""Compile every kernel now, on all cores: ``python -m mpersist_sklearn.precompile``.

Numba compiles a kernel for the types that it is called with. So this runs a small job of each kind.
"""

import argparse
import logging
import time
import warnings
from collections.abc import Callable

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from scipy.spatial import Delaunay

from . import (
    AxiswiseInterpolator,
    ImageBifiltration,
    MatchingDistanceNeighbors,
    MeasuringFunctions,
    Multifiltration,
    MultiparameterLandscapes,
    PointCloudBifiltration,
    RigidBifiltration,
    RigidFeatures,
    Shape,
    SlicedWassersteinFeatures,
    explain,
    inputs,
    make_shapes,
    matching_distance,
    paper,
    rank_invariant,
)
from ._kernel_cache import cache_folder
from .functions import HeatKernel

__all__: list[str] = []


def _noise(*size: int, seed: int = 0) -> np.ndarray:
    return np.random.default_rng(seed).random(size)


def _torus(seed: int = 0, jitter: float = 0.0) -> Shape:
    mesh = paper.torus_mesh(4)
    return mesh.with_values(
        _noise(mesh.n_vertices, 2, seed=seed) + jitter * _noise(mesh.n_vertices, 2, seed=seed + 1)
    )


def _searches() -> None:
    """In H0, a near copy at a fine tolerance reaches the pins and the bounds on all lines."""
    pair = [rank_invariant(_torus(jitter=x), homology_dimensions=0) for x in (0, 0.01)]
    matching_distance(*pair, atol=1e-4, max_lines=2000)
    matching_distance(*pair, method="lattice", atol=10)
    MatchingDistanceNeighbors(1).fit(pair)
    large = (inputs.from_image(_noise(24, 24, 2, seed=seed)) for seed in range(2))
    matching_distance(*large, homology_dimensions=0)  # It is worth pruning.


def _three_parameters() -> None:
    """A copy in another order reaches the isomorphisms, and any pair the mixed corners."""
    points, values = _noise(12, 2), _noise(12, 2, seed=1)
    clouds = (inputs.from_point_cloud(points[::i], values=values[::i]) for i in (1, -1))
    matching_distance(*clouds, atol=1e-3, max_lines=2000)


def _loops() -> None:
    invariants = [rank_invariant(_torus(seed)) for seed in range(2)]
    SlicedWassersteinFeatures().fit_transform(invariants)
    MultiparameterLandscapes().fit_transform(invariants)
    invariants[0].signed_barcode(0)
    for dimension in (0, 1):
        explain(_torus(), _torus(1), homology_dimensions=dimension)


def _clouds() -> None:
    for kind in ("delaunay", "rips", "degree_rips"):
        PointCloudBifiltration(kind).transform([_noise(40, 2)])
    Multifiltration([[0], [0], [1], [0, 1]], [[0, 1], [1, 0], [0, 0], [1, 1]])  # Several grades.


def _images() -> None:
    [volume] = ImageBifiltration(channel_axis=None).transform([_noise(5, 5, 5)])
    rank_invariant(volume, homology_dimensions=(0, 1, 2))


def _meshes() -> None:
    points = np.indices((100, 100)).reshape(2, -1).T  # Fewer would need no multigrid.
    large = Shape(Delaunay(points).simplices, points=points)
    MeasuringFunctions(HeatKernel(1.0, relative=True)).transform([large])
    AxiswiseInterpolator().transform([_torus()])
    paper.Interpolant(_torus()).w([0, 1])


def _rigid_objects() -> None:
    shapes = make_shapes(1, random_state=0).data
    RigidBifiltration().transform(shapes)
    RigidFeatures().fit_transform(shapes)


#: The longest come first.
_JOBS = [_searches, _loops, _three_parameters, _clouds, _images, _meshes, _rigid_objects]


def _run(job: Callable[[], None]) -> str:
    logging.getLogger(__package__).setLevel(logging.ERROR)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Nobody looks at the results.
        job()
    return job.__name__.strip("_").replace("_", " ")


def _main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m mpersist_sklearn.precompile",
        description="Compile all kernels now, so that no later process has to.",
    )
    parser.add_argument("--n-jobs", type=int, default=-1, help="processes; all cores by default")
    n_jobs, start = parser.parse_args().n_jobs, time.perf_counter()
    if not n_jobs:
        parser.error("--n-jobs must not be 0")
    if not (folder := cache_folder()):
        parser.exit(
            1, "There is nowhere to keep kernels. Set NUMBA_CACHE_DIR to a writable folder.\n"
        )
    parallel = Parallel(min(effective_n_jobs(n_jobs), len(_JOBS)), return_as="generator")
    for name in parallel(map(delayed(_run), _JOBS)):
        print(f"Ready for {name}", flush=True)
    print(f"The kernels are in {folder}. That took {time.perf_counter() - start:.0f} s.")


if __name__ == "__main__":
    _main()
