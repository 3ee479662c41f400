"""The recommended steps, ready made. docs/accuracy.md says how they were chosen."""

from typing import Any

from sklearn.pipeline import FeatureUnion, Pipeline, make_pipeline

from .. import _validation as check
from .._measuring.heat import HeatKernel
from .measuring import MeasuringFunctions
from .rank_invariant import BifiltrationRankInvariant
from .rigid import RigidBifiltration, RigidFeatures
from .sliced_wasserstein import SlicedWassersteinFeatures
from .whitening import NeighborWhitening

#: The rows of rigid objects have a width that no fit changes.
_RIGID_WIDTH = 8192
#: In mixed features, this makes distances in the rigid half about as long as those in the other.
_RIGID_WEIGHT = 0.1


def shape_pipeline(
    output: str,
    *,
    objects: str = "articulated",
    n_features: int | str | None = None,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> Pipeline:
    """Return an unfitted pipeline from meshes or scans to features or to rows.

    It takes meshes, also as triangle soups or loose panels, ``(n, 3)`` arrays of points on a
    surface, and the paths of files. The result does not depend on position, rotation or size.

    Parameters
    ----------
    output : {"features", "rows"}
        "features" are vectors for ``metric="cityblock"``. They rank best, and suit any estimator
        and large collections; compare only those from one `fit`. "rows" are for
        `MatchingDistance`, whose values are proven, and can be stored and compared later with rows
        for the same `objects`.
    objects : {"articulated", "rigid", "mixed"}, default="articulated"
        "articulated" is for bodies that bend, and ignores their pose; for points and panels it
        needs the extra ``scans``. "rigid" is for objects that keep their form, such as furniture,
        vehicles and CAD parts. "mixed" joins the two, for features only.
    n_features : int or "grow", optional
        The width of rows, as in `BifiltrationRankInvariant`. For rigid objects it is 8,192 by
        default, so that the rows of all fits can be stacked.
    n_jobs : int, optional
    verbose : bool, default=False
        Show progress bars.

    Returns
    -------
    sklearn.pipeline.Pipeline

    Examples
    --------
    >>> from mpersist_sklearn import make_shapes, shape_pipeline
    >>> meshes = make_shapes(4, random_state=0).data
    >>> shape_pipeline("features").fit_transform(meshes).shape
    (4, 3120)
    >>> shape_pipeline("features", objects="rigid").fit_transform(meshes).shape
    (4, 256)
    """
    check.choice(output, "output", ("features", "rows"))
    check.choice(objects, "objects", ("articulated", "rigid", "mixed"))
    shared: dict[str, Any] = {"n_jobs": n_jobs, "verbose": verbose}
    if output == "rows":
        return _rows(objects, n_features, shared)
    if n_features is not None:
        raise ValueError("n_features is the width of rows; features have a fixed one, so omit it")
    if objects == "articulated":
        return _articulated_features("tufted", shared)
    rigid = make_pipeline(RigidFeatures(**shared), NeighborWhitening(**shared))
    if objects == "rigid":
        return rigid
    halves = [("articulated", _articulated_features("kernel", shared)), ("rigid", rigid)]
    return make_pipeline(FeatureUnion(halves, transformer_weights={"rigid": _RIGID_WEIGHT}))


def _rows(objects: str, width: int | str | None, shared: dict[str, Any]) -> Pipeline:
    if objects == "mixed":
        raise ValueError(
            "objects='mixed' gives features only; for rows choose 'articulated' or 'rigid'"
        )
    if objects == "rigid":
        width = _RIGID_WIDTH if width is None else width
        return make_pipeline(RigidBifiltration(**shared), _reducing(width, shared))
    functions = [HeatKernel(0.02), HeatKernel(0.1)]
    measuring = MeasuringFunctions(functions, None, whole_object=True, **shared)
    return make_pipeline(measuring, _reducing(width, shared))


def _articulated_features(laplacian: str, shared: dict[str, Any]) -> Pipeline:
    functions = [HeatKernel(0.02), HeatKernel(0.1, relative=True), HeatKernel(0.1, power=-1)]
    return make_pipeline(
        MeasuringFunctions(functions, None, whole_object=True, scan_laplacian=laplacian, **shared),
        _reducing("grow", shared),
        SlicedWassersteinFeatures(damping=0.5, **shared),
    )


def _reducing(width: int | str | None, shared: dict[str, Any]) -> BifiltrationRankInvariant:
    return BifiltrationRankInvariant(0, infinity_values="max", n_features=width, **shared)
