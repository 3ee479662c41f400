"""A linear map, learnt without labels, under which the nearest vectors are more often of one class.

It keeps the directions in which a collection varies, evens them out, and then shrinks those in
which near neighbours differ: that is mostly variation within a class. The last is the projection
of Mikolajczyk and Matas (2007), with neighbours in place of known matches.
"""

import numpy as np
from scipy import linalg

from .._arrays import Floats
from .._measuring.blas import one_blas_thread

#: Components with much less than this share of the variance are mostly noise, and fade out.
_NOISE = 0.01
#: With this many samples, what lies outside their components counts half as much as the rest.
_FEW = 30


@one_blas_thread()
def learn_map(
    samples: Floats, n_components: int, n_neighbors: int, n_features: int
) -> tuple[Floats, Floats]:
    """Return a centre, and the ``(n_features, n_columns)`` matrix to apply after taking it off."""
    n = len(samples)
    # As if 0 were a sample too. Or else two like samples, fitted alone, would become opposites.
    centre = samples.sum(axis=0) / (n + 1)
    variances = np.square(samples - centre).mean(axis=0)
    scales = np.sqrt(variances + variances.mean() * (1 + 10 / n) + 1e-300)
    scaled = (samples - centre) / scales
    axes, shares = _components(scaled, min(n_components, n_features))
    gains = np.sqrt(shares) / (shares + _NOISE) ** 0.75
    inner = np.diag(gains / gains.max(initial=0.0))
    if 0 < n_neighbors < n - 1 and len(axes):
        inner = inner @ _across_neighbors(scaled @ axes.T @ inner, n_neighbors)
    # In many random directions, the city-block distance is nearly a multiple of the Euclidean one.
    # Unlike a Generator's, this stream is frozen.
    random = np.random.RandomState(0).standard_normal((len(centre), n_features)) / n_features**0.5
    within = axes @ random
    left, _, right = np.linalg.svd(within, full_matrices=False)
    rest = (random - axes.T @ within) * _FEW / (_FEW + n)
    return centre, np.ascontiguousarray((axes.T @ (inner @ left @ right) + rest).T / scales)


def _components(samples: Floats, most: int) -> tuple[Floats, Floats]:
    """Return the principal axes as rows, and their shares of the variance."""
    products, n = samples @ samples.T, len(samples)
    variances, loadings = linalg.eigh(products, subset_by_index=(max(0, n - most), n - 1))
    kept = variances > 1e-9 * variances[-1]
    axes = loadings[:, kept].T @ samples / np.sqrt(variances[kept, None])
    return axes, variances[kept] / products.trace()


def _across_neighbors(samples: Floats, n_neighbors: int) -> Floats:
    """Return the symmetric matrix that half whitens the differences between neighbours."""
    directions = unit_rows(samples)
    likeness = directions @ directions.T
    np.fill_diagonal(likeness, -np.inf)
    nearest = np.argsort(-likeness, axis=1, kind="stable")[:, :n_neighbors]
    differences = (directions[:, None] - directions[nearest]).reshape(-1, samples.shape[1])
    variances, axes = np.linalg.eigh(differences.T @ differences)
    matrix = axes / np.sqrt(variances + variances.mean() / 2 + 1e-9) @ axes.T
    return np.asarray(matrix * np.linalg.norm(samples) / np.linalg.norm(samples @ matrix))


def unit_rows(vectors: Floats) -> Floats:
    """Scale along the last axis to length 1; zeros stay."""
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1.0))
