"""The last step of the rigid features."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import validation
from sklearn.utils.validation import check_is_fitted

from .. import _validation as check
from .._arrays import Floats
from .._features.whitening import learn_map, unit_rows
from .._persistence.invariants.row import has_mark
from .base import Transformer, numbered
from .batches import map_samples

#: The most samples that `fit` learns from.
_MOST_SAMPLES = 3000
#: It checks the number and the names of the columns. Before scikit-learn 1.6 it was a method.
_validate = getattr(validation, "validate_data", None) or Transformer._validate_data


class NeighborWhitening(Transformer):
    """Turn long feature vectors into short ones whose nearest neighbours are more often alike.

    `fit` learns one linear map, without labels. It keeps the principal components, evens them out,
    and shrinks the directions in which near neighbours differ. With few samples, what lies outside
    their components is kept too. Of over 3,000 samples it uses a fixed random choice.

    Each output has Euclidean length 1, in random directions, so the city-block, Euclidean and
    cosine distances rank nearly alike.

    Parameters
    ----------
    n_components : int, default=64
    n_neighbors : int, default=4
        Keep it below the size of a class. With 0, neighbours play no part.
    n_features : int, default=256
        The width of the output.
    n_jobs : int, optional
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    center_ : ndarray of shape (n_inputs,)
    components_ : ndarray of shape (n_features, n_inputs)
        A sample x becomes ``components_ @ (x - center_)``, scaled to length 1.
    n_features_in_ : int
        The width of the input.
    feature_names_in_ : ndarray of str
        The names of its columns, if it was a data frame.

    Examples
    --------
    >>> import numpy as np
    >>> from mpersist_sklearn import NeighborWhitening
    >>> NeighborWhitening().fit_transform(np.eye(3, 1000)).shape
    (3, 256)
    """

    _takes_vectors = True

    def __init__(
        self,
        n_components: int = 64,
        *,
        n_neighbors: int = 4,
        n_features: int = 256,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.n_components = n_components
        self.n_neighbors = n_neighbors
        self.n_features = n_features
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> "NeighborWhitening":
        """Learn the map from an array of shape ``(n_samples, n_features_in_)``."""
        sizes = (
            check.integer(self.n_components, "n_components", 1),
            check.integer(self.n_neighbors, "n_neighbors"),
            check.integer(self.n_features, "n_features", 1),
        )
        vectors = self._vectors(X, reset=True)
        chosen = np.sort(np.random.RandomState(0).permutation(len(vectors))[:_MOST_SAMPLES])
        self.center_, self.components_ = learn_map(vectors[chosen].astype(np.float64), *sizes)
        return self

    def transform(self, X: Any) -> Floats:
        """Return an array of shape ``(n_samples, n_features)``."""
        check_is_fitted(self)
        vectors = self._vectors(X, reset=False)
        blocks = np.array_split(vectors, -(-len(vectors) // 500))
        function = partial(_mapped, self.center_, self.components_)
        return np.concatenate(map_samples(function, blocks, self.n_jobs, self.verbose, "block"))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Number the columns. None has a meaning of its own."""
        check_is_fitted(self)
        return numbered("whitened", len(self.components_))

    def _vectors(self, X: Any, reset: bool) -> Any:
        try:
            vectors = _validate(self, X, reset=reset, dtype=(np.float64, np.float32))
        except TypeError as error:
            raise TypeError(f"X must hold vectors, as RigidFeatures makes: {error}") from None
        if has_mark(vectors):
            raise ValueError("X holds rows, and not features; put SlicedWassersteinFeatures first")
        return vectors


def _mapped(center: Floats, components: Floats, vectors: Floats) -> Floats:
    # One by one, and without BLAS, so that no digit depends on the other samples or on threads.
    return np.array([unit_rows(np.einsum("ij,j->i", components, x - center)) for x in vectors])
