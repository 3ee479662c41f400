"""The first steps for objects that keep their form."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _validation as check
from .._complexes.shape import Shape
from .._measuring.evaluation import as_surface
from .._rigid.bifiltration import bifiltered
from .._rigid.families import FAMILIES, N_DIRECTIONS, features_of
from .._rigid.surface import surface_of
from .base import ShapeMaker, Transformer
from .deferred import map_later, map_now, with_files


class RigidBifiltration(ShapeMaker):
    """Turn each mesh or scan into a graph over its surface, with two functions of its form.

    The surface is centred, put on its principal axes, and scaled to a mean radius of 1. Each cube
    of a grid that it meets gives a vertex, which is joined to those of the cubes around. So neither
    pose, size, mirroring nor triangulation matters. It has homology in dimension 0 alone.

    The first function is least far from the centre, and where the surface is a sheet. The second is
    least far from the longest axis, and where it is thin.

    The first rows of an output `Shape` are the sample's own vertices, in no simplex, and
    ``.original`` is the sample. `explain` marks them too, and the plots draw the sample. Paths are
    taken as in `MeasuringFunctions`.

    Parameters
    ----------
    cell_size : float, default=0.15
        The side of a cube, in mean radii. Finer gaps are not seen.
    n_points : int, default=40_000
        How many points are spread over the surface.
    n_jobs : int, optional
    verbose : bool, default=False
        Show a progress bar.

    Examples
    --------
    >>> from mpersist_sklearn import RigidBifiltration, make_shapes
    >>> [shape] = RigidBifiltration().fit_transform(make_shapes(1, random_state=0).data)
    >>> shape.values.shape[1]
    2
    """

    def __init__(
        self,
        cell_size: float = 0.15,
        *,
        n_points: int = 40_000,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.cell_size = cell_size
        self.n_points = n_points
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> "RigidBifiltration":
        """Check the parameters. There is nothing to learn."""
        self._settings()
        return self

    def transform(self, X: Any) -> Sequence[Shape]:
        """Return one `Shape` with two values on each vertex for each sample in `X`."""
        function = partial(_bifiltered, *self._settings())
        return map_later(function, with_files(X), self.n_jobs, self.verbose)

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def _settings(self) -> tuple[int, float]:
        return _count(self.n_points), _size(self.cell_size, "cell_size")


class RigidFeatures(Transformer):
    """Turn each mesh, scan or path into a vector of H0 barcodes of its surface and its views.

    The surface is posed as in `RigidBifiltration`. Each barcode is binned as in
    `SlicedWassersteinFeatures`, but on a fixed grid, so a vector depends on its sample alone.
    Compare the vectors by ``metric="cityblock"``; `NeighborWhitening` makes them rank better.

    Parameters
    ----------
    families : str or sequence of str, default=("relief", "depth", "direction", "form")
        - "relief": ridges and grooves in the depth images from the six ends of the axes
        - "depth": those images themselves
        - "direction": whether the surface runs along an axis or across it, with the height on it
        - "form": whether it is locally like a rod, a sheet or a lump, with the radius
    pixel_size, cell_size : float, default=0.07 and 0.15
        The side of a pixel, and of a cube of the surface's graph, in mean radii.
    n_points : int, default=40_000
        How many points are spread over the surface. Raise it with smaller pixels.
    n_bins : int, default=16
    n_jobs : int, optional
    verbose : bool, default=False
        Show a progress bar.

    Examples
    --------
    >>> from mpersist_sklearn import RigidFeatures, make_shapes
    >>> RigidFeatures().fit_transform(make_shapes(2, random_state=0).data).shape
    (2, 2688)
    """

    _passes_index_on = True

    def __init__(
        self,
        families: str | Sequence[str] = ("relief", "depth", "direction", "form"),
        *,
        pixel_size: float = 0.07,
        cell_size: float = 0.15,
        n_points: int = 40_000,
        n_bins: int = 16,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.families = families
        self.pixel_size = pixel_size
        self.cell_size = cell_size
        self.n_points = n_points
        self.n_bins = n_bins
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> "RigidFeatures":
        """Check the parameters. There is nothing to learn."""
        self._settings()
        return self

    def transform(self, X: Any) -> NDArray[np.float32]:
        """Return a float32 array with one row for each sample."""
        function = partial(_features, **self._settings())
        return np.array(map_now(function, with_files(X), self.n_jobs, self.verbose))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name each feature by its family, its barcode, its direction and its bin."""
        settings = self._settings()
        grid = list(product(range(N_DIRECTIONS), range(settings["n_bins"])))
        names = [
            f"{family}{i}_direction{d}_bin{b}"
            for family in settings["families"]
            for i in range(FAMILIES[family].n_barcodes)
            for d, b in grid
        ]
        return np.array(names, dtype=object)

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def _settings(self) -> dict[str, Any]:
        families = check.one_or_several(self.families)
        for family in families:
            check.choice(family, "each of families", FAMILIES)
        if not 0 < len(families) == len(set(families)):
            raise ValueError(f"families must name some of {', '.join(FAMILIES)}, each once")
        return {
            "n_points": _count(self.n_points),
            "families": families,
            "pixel_size": _size(self.pixel_size, "pixel_size", 0.005),
            "cell_size": _size(self.cell_size, "cell_size"),
            "n_bins": check.integer(self.n_bins, "n_bins", 1),
        }


def _count(n_points: Any) -> int:
    if check.integer(n_points, "n_points", 100) > 10**7:
        raise ValueError(f"n_points must be at most 10,000,000, not {n_points:,}")
    return int(n_points)


def _size(value: Any, name: str, least: float = 0.03) -> float:
    if not least <= check.non_negative(value, name) <= 1:
        raise ValueError(f"{name} is in mean radii, and must be from {least} to 1, not {value!r}")
    return float(value)


def _bifiltered(n_points: int, cell_size: float, sample: Any) -> Shape:
    return bifiltered(as_surface(sample), n_points, cell_size)


def _features(sample: Any, n_points: int, **options: Any) -> NDArray[np.float32]:
    points = surface_of(as_surface(sample), n_points).points
    return features_of(points, **options).astype(np.float32)
