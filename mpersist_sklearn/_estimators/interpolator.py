"""The transformer that refines meshes."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from .. import _validation as check
from .._complexes.convert import as_shape
from .._complexes.interpolant import METHODS
from .._complexes.shape import Shape
from .._complexes.subdivision import subdivide
from .base import ShapeMaker
from .deferred import map_later, with_files


class AxiswiseInterpolator(ShapeMaker):
    """Subdivide shapes barycentrically, and give the new vertices interpolated values.

    The axis-wise interpolant leaves the rank invariant as it was, for any dimension and any k.
    The linear one does not if k > 1, which the paper calls topological aliasing.

    Parameters
    ----------
    method : {"axiswise", "linear"}, default="axiswise"
    n_subdivisions : int, default=1
        Each one turns a triangle into six. Old vertices keep their rows.

    Examples
    --------
    >>> from mpersist_sklearn import AxiswiseInterpolator, Shape
    >>> edge = Shape([[0, 1]], values=[[0, 1], [1, 0]])
    >>> AxiswiseInterpolator().fit_transform([edge])[0].values.tolist()
    [[0.0, 1.0], [1.0, 0.0], [1.0, 1.0]]
    """

    def __init__(self, method: str = "axiswise", n_subdivisions: int = 1) -> None:
        self.method = method
        self.n_subdivisions = n_subdivisions

    def fit(self, X: Any, y: Any = None) -> "AxiswiseInterpolator":
        """Check the parameters. There is nothing to learn."""
        self._settings()
        return self

    def transform(self, X: Any) -> Sequence[Shape]:
        """Return the subdivision of each `Shape` with values in `X`."""
        return map_later(partial(_subdivide_one, *self._settings()), with_files(X))

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def _settings(self) -> tuple[str, int]:
        check.choice(self.method, "method", METHODS)
        return self.method, check.integer(self.n_subdivisions, "n_subdivisions")


def _subdivide_one(method: str, times: int, sample: Any) -> Shape:
    return subdivide(as_shape(sample), method, times)
