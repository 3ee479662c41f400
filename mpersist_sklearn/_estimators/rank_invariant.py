"""The transformer from filtered complexes to rows."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils.validation import check_is_fitted

from .. import _validation as check
from .._arrays import Floats
from .._persistence.invariants.compute import invariant_of
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.row import MIN_WIDTH
from .._persistence.invariants.samples import check_same_k, read_if_row
from .._persistence.invariants.simplify import squeezed_row
from .base import Intermediate, Plotter, numbered, plots
from .batches import as_list
from .deferred import Deferred, map_now


class BifiltrationRankInvariant(Plotter, Intermediate):
    """Turn each filtered complex into one row that holds its whole rank invariant.

    A row is not a feature vector: pass it unchanged to `MatchingDistance`, or read it back with
    `RankInvariant.from_row`. It means the same in any process and any later release. In spite of
    the name, any number k of parameters works.

    Parameters
    ----------
    homology_dimensions, coeff, infinity_values, tolerance
        As in `rank_invariant`.
    n_features : int or "grow", optional
        The width of the rows, at least 16; by default twice what the training set needs. A sample
        that does not fit is simplified by up to 1% of its range of values, and every interval that
        involves it widens by the error. If that is not enough, it is refused. With "grow" the
        output is as wide as it needs to be. This package's steps take that, but scikit-learn's
        do not.
    n_jobs : int, optional
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    n_features_ : int
        The width of the rows; with "grow", the least width.
    n_parameters_ : int
        The training set's k.

    Examples
    --------
    >>> from mpersist_sklearn import BifiltrationRankInvariant, RankInvariant, Shape
    >>> edge = Shape([[0, 1]], values=[[0, 1], [1, 0]])
    >>> rows = BifiltrationRankInvariant(homology_dimensions=0).fit_transform([edge])
    >>> RankInvariant.from_row(rows[0])
    RankInvariant(k=2, homology_dimensions=(0,), coeff=2, size=3, error=0)
    """

    _passes_index_on = True

    def __init__(
        self,
        homology_dimensions: int | Sequence[int] = (0, 1),
        coeff: int = 2,
        infinity_values: ArrayLike | None = None,
        n_jobs: int | None = None,
        *,
        tolerance: float = 0.0,
        n_features: int | str | None = None,
        verbose: bool = False,
    ) -> None:
        self.homology_dimensions = homology_dimensions
        self.coeff = coeff
        self.infinity_values = infinity_values
        self.n_jobs = n_jobs
        self.tolerance = tolerance
        self.n_features = n_features
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> "BifiltrationRankInvariant":
        """Fix the width of the rows, and k."""
        self._fit(X)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Floats:
        """Fit and transform, reducing each sample once."""
        return self._pack(self._fit(X))

    def transform(self, X: Any) -> Floats:
        """Return a finite float64 array of shape ``(n_samples, n_features_)``."""
        check_is_fitted(self)
        return self._pack(self._reduce(X, self.n_parameters_))

    def set_output(self, *, transform: str | None = None) -> Any:
        """Choose the container, as in scikit-learn. Rows that may grow have no fixed columns."""
        return super().set_output(transform=None if self.n_features == "grow" else transform)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Number the columns. None has a meaning of its own."""
        check_is_fitted(self)
        return numbered("invariant", self.n_features_)

    @staticmethod
    def plot(
        Xt: Any,
        sample: int = 0,
        homology_dimensions: Sequence[int] | None = None,
        plotly_params: Mapping[str, Any] | None = None,
    ) -> Any:
        """Plot the Hilbert function of one row, with its generators and relations, for k = 2."""
        return plots().plot_hilbert_function(
            Xt[sample], homology_dimensions=homology_dimensions, plotly_params=plotly_params
        )

    def _fit(self, X: Any) -> list[RankInvariant]:
        if isinstance(self.n_features, str):
            check.choice(self.n_features, "n_features that is not a number", ("grow",))
        elif self.n_features is not None:
            check.integer(self.n_features, "n_features", MIN_WIDTH)
        invariants = self._reduce(X, None)
        self.n_parameters_ = invariants[0].n_parameters
        if self.n_features is None or self.n_features == "grow":
            needed = max(len(x.to_row()) for x in invariants)
            self.n_features_ = max(needed, MIN_WIDTH) if self.n_features else 2 * needed
        else:
            self.n_features_ = int(self.n_features)
        return invariants

    def _reduce(self, X: Any, k: int | None) -> list[RankInvariant]:
        function = partial(
            _reduce_one,
            dimensions=check.dimensions(self.homology_dimensions),
            prime=check.prime(self.coeff),
            infinity_values=self.infinity_values,
            tolerance=check.non_negative(self.tolerance, "tolerance"),
        )
        samples = X if isinstance(X, Deferred) else as_list(X)  # Listing would read every file.
        invariants = map_now(function, samples, self.n_jobs, self.verbose)
        for i, invariant in enumerate(invariants):
            with check.naming(f"sample {i}"):
                check_same_k(invariant, k or invariants[0].n_parameters)
        return invariants

    def _pack(self, invariants: list[RankInvariant]) -> Floats:
        exact, width = [invariant.to_row() for invariant in invariants], self.n_features_
        if self.n_features == "grow":
            width = max(width, *map(len, exact))
        rows = np.zeros((len(invariants), width))
        for i, (invariant, whole) in enumerate(zip(invariants, exact, strict=True)):
            if (row := whole if len(whole) <= width else squeezed_row(invariant, width)) is None:
                raise ValueError(
                    f"sample {i} does not fit in {width} columns without losing detail. Set "
                    f"n_features={max(map(len, exact))}, or n_features='grow', in "
                    "BifiltrationRankInvariant or shape_pipeline, and fit again. stack_rows brings "
                    "stored rows to the new width"
                )
            rows[i, : len(row)] = row
        return rows


def _reduce_one(sample: Any, **options: Any) -> RankInvariant:
    return invariant_of(read_if_row(sample), **options)
