"""The transformer that puts values on the vertices of meshes."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from sklearn.utils.validation import check_is_fitted

from .. import _validation as check
from .._arrays import Floats, joint_range
from .._complexes.shape import Shape, value_range, values_of
from .._measuring.evaluation import (
    Function,
    Options,
    check_functions,
    measured,
    rescale,
)
from .._measuring.scans import LAPLACIANS
from .base import ShapeMaker
from .deferred import map_later, with_files


class MeasuringFunctions(ShapeMaker):
    """Give each vertex of each mesh one value for each measuring function.

    The named functions do not depend on position, size or (height aside) rotation. A scan, which is
    an ``(n, 3)`` array of points on a surface, becomes a graph of neighbours.

    A sample may be the path of a file. The output is then a sequence that reads and measures a file
    whenever its shape is asked for, so `BifiltrationRankInvariant` holds one in each worker.

    Parameters
    ----------
    functions : str, callable, or sequence of them, default=("geodesic", "heat_kernel")
        A callable, such as `functions.HeatKernel`, maps a `Shape` to ``(n_vertices,)`` values.
        The names are:

        - "geodesic": minus the mean geodesic distance to all other points
        - "heat_kernel": minus the logarithm of the heat kernel signature
        - "curvature": minus the Gaussian curvature
        - "axis_distance", "plane_distance": the two functions of the paper's section 5.2
        - "centroid_distance": 1 less the relative distance to the centre of mass
        - "height": the last coordinate

        The first three depend only on edge lengths, so they change little with pose.
    normalize : {"shape", "dataset", None}, default="shape"
        Map each function to [0, 1] on each shape; or by its range over the training set, which
        later shapes may leave; or not at all. With "shape", a function that varies no more than
        the triangulation alone would make it, as on a sphere, becomes 0.
    heat_time : float, default=0.03
        The time of the heat kernel signature, on the mesh scaled to area 1.
    largest_component : bool, default=False
        Drop all components but the one of largest area.
    whole_object : bool or "auto", default="auto"
        With True, describe any mesh in pieces as one surface. It is welded if that mends it, and
        else replaced by a scan of itself, with other vertices. "auto" replaces only loose triangles
        and crowds of tiny pieces, and measures larger pieces one by one. False mends nothing.
    refine : bool, default=True
        Split the triangles of a mesh that is too coarse for the functions, as CAD parts are. Its
        vertices keep their rows, and the new ones follow. If all the functions are callables of
        your own, no mesh is refined or replaced.
    scan_laplacian : {"tufted", "kernel"}, default="tufted"
        How the points of a scan are joined. "tufted" is nearer to the surface's own heat kernel,
        and needs the extra ``scans``. "kernel" needs nothing, and is faster.
    n_jobs : int, optional
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    value_range_ : ndarray of shape (2, k)
        The training set's least and greatest values. Only with ``normalize="dataset"``.

    Examples
    --------
    >>> from mpersist_sklearn import MeasuringFunctions, make_shapes
    >>> [shape] = MeasuringFunctions().fit_transform(make_shapes(1, random_state=0).data)
    >>> shape.values.min(axis=0).tolist(), shape.values.max(axis=0).tolist()
    ([0.0, 0.0], [1.0, 1.0])
    """

    _if_not_pickled = (("whole_object", False), ("refine", False), ("scan_laplacian", "tufted"))

    def __init__(
        self,
        functions: Function | Sequence[Function] = ("geodesic", "heat_kernel"),
        normalize: str | None = "shape",
        *,
        heat_time: float = 0.03,
        largest_component: bool = False,
        whole_object: bool | str = "auto",
        refine: bool = True,
        scan_laplacian: str = "tufted",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.functions = functions
        self.normalize = normalize
        self.heat_time = heat_time
        self.largest_component = largest_component
        self.whole_object = whole_object
        self.refine = refine
        self.scan_laplacian = scan_laplacian
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> "MeasuringFunctions":
        """Check the parameters; with ``normalize="dataset"``, learn the range of each function."""
        self._options()
        if self.normalize == "dataset":
            self.fit_transform(X)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Sequence[Shape]:
        """Fit and transform, measuring each mesh once; with ``"dataset"``, each file twice."""
        shapes = self._measure(X)
        if self.normalize == "dataset":
            self.value_range_ = joint_range(map(value_range, shapes))
        return self._normalized(shapes)

    def transform(self, X: Any) -> Sequence[Shape]:
        """Return one `Shape` with ``(n_vertices, k)`` values for each mesh in `X`."""
        check_is_fitted(self)
        return self._normalized(self._measure(X))

    def __sklearn_is_fitted__(self) -> bool:
        return self.normalize != "dataset" or hasattr(self, "value_range_")

    def _options(self) -> tuple[list[Function], Options]:
        check.choice(self.normalize, "normalize", ("shape", "dataset", None))
        check.choice(self.scan_laplacian, "scan_laplacian", LAPLACIANS)
        functions = check_functions(self.functions)
        if not check.non_negative(self.heat_time, "heat_time"):
            raise ValueError("heat_time must be positive, such as 0.03")
        if self.whole_object not in (True, False, "auto") or self.refine not in (True, False):
            raise ValueError("refine and whole_object must be True or False, or the latter 'auto'")
        return functions, Options(
            heat_time=float(self.heat_time),
            prune=bool(self.largest_component),
            whole_object=self.whole_object,
            refine=bool(self.refine),
            scan_laplacian=self.scan_laplacian,
            stretch=self.normalize == "shape",
        )

    def _measure(self, X: Any) -> Sequence[Shape]:
        functions, options = self._options()
        measure = partial(measured, functions=functions, options=options)
        return map_later(measure, with_files(X), self.n_jobs, self.verbose)

    def _normalized(self, shapes: Sequence[Shape]) -> Sequence[Shape]:
        if self.normalize != "dataset":
            return shapes
        return map_later(partial(_rescaled, self.value_range_), shapes, self.n_jobs, self.verbose)


def _rescaled(joint: Floats, shape: Shape) -> Shape:
    return shape.with_values(rescale(values_of(shape), *joint))
