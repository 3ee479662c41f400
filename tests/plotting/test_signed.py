import numpy as np
import pytest

from mpersist_sklearn import PointCloudBifiltration, Shape, plotting, rank_invariant


def noisy_ring(rng, n=150):
    angles = rng.uniform(0, 2 * np.pi, n)
    return rng.normal(np.column_stack([np.cos(angles), np.sin(angles)]), 0.05)


def filled(figure):
    """The least and the greatest corner of each filled rectangle."""
    return np.array([[[t.x[0], t.y[0]], [t.x[2], t.y[2]]] for t in figure.data if t.fill])


@pytest.mark.parametrize("grid", [None, 20])
@pytest.mark.parametrize(("kind", "n_rings"), [("delaunay", 1), ("rips", 1), ("delaunay", 2)])
def test_each_noisy_ring_is_one_large_rectangle(kind, n_rings, grid):
    rng = np.random.default_rng(0)
    rings = [noisy_ring(rng) + np.array([3 * i, 0]) for i in range(n_rings)]
    cloud = np.vstack([*rings, rng.uniform(-1, 1, (20 * (n_rings == 1), 2))])
    invariant = rank_invariant(*PointCloudBifiltration(kind).transform([cloud]))
    figure = plotting.plot_signed_barcode(invariant, dimension=1, grid=grid)
    corners = filled(figure)
    areas = (corners[:, 1] - corners[:, 0]).prod(axis=1)
    assert np.sum(areas > 0.4 * areas.max()) == n_rings and np.ptp(corners[0, :, 0]) > 0.7
    births, _, weights = invariant.signed_barcode(1, grid)
    assert all((births[weights > 0] == corner).all(axis=1).any() for corner in corners[:, 0])
    positive, negative = figure.data[-2:]
    assert len(positive.x) == 3 * min(500, np.sum(weights > 0))
    assert negative.name == f"negative ({np.sum(weights < 0):,})"


def test_no_homology_gives_an_empty_figure_and_three_parameters_an_error():
    figure = plotting.plot_signed_barcode(Shape([[0, 1]], values=np.eye(2)), dimension=1)
    assert not len(filled(figure))
    with pytest.raises(ValueError, match="k = 2"):
        plotting.plot_signed_barcode(Shape([[0, 1]], values=np.eye(2, 3)))
