from itertools import combinations, product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mpersist_sklearn import AxiswiseInterpolator, Multifiltration, Shape, rank_invariant
from mpersist_sklearn.paper import Interpolant

from ..oracle import Oracle, betti_numbers, in_order
from ..samples import SPHERE, random_line, random_shape, random_values

cases = pytest.mark.parametrize(
    ("dimension", "k", "ties"), list(product((1, 2, 3), (1, 2, 3), (0, 1)))
)


def subdivided(shape, method="axiswise", times=1):
    return AxiswiseInterpolator(method, times).fit_transform([shape])[0]


def one_simplex(rng, dimension, k, ties):
    ids = rng.permutation(dimension + 1)
    return ids, Shape([ids], values=random_values(rng, dimension + 1, k, ties))


def by_induction(values, ids, x):
    """The paper's definition, word for word, with ties broken by size and then by ids."""
    ids, x = ids[x > 1e-13], x[x > 1e-13]
    mu = values[ids].max(axis=0)
    faces = (face for n in range(len(ids)) for face in combinations(sorted(ids), n + 1))
    tau = next(face for face in faces if (values[list(face)].max(axis=0) == mu).all())
    w = np.isin(ids, tau) / len(tau)
    share = (x[w > 0] / w[w > 0]).min()
    if share > 1 - 1e-13:
        return mu
    y = np.where(x - share * w > 1e-13, x - share * w, 0)
    return share * mu + (1 - share) * by_induction(values, ids, y / y.sum())


@pytest.mark.parametrize(("method", "b1"), [("linear", 1), ("axiswise", 0)])
def test_the_tetrahedron_shows_aliasing_only_under_linear_interpolation(method, b1):
    points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0.5, 0, 1]])
    shape = subdivided(Shape(SPHERE, points=points, values=points[:, [0, 2]]), method)
    assert rank_invariant(shape).rank([0.75, 0.5], [0.75, 0.5], 1) == b1


@cases
def test_axiswise_subdivision_keeps_the_rank_invariant(dimension, k, ties):
    rng = np.random.default_rng([dimension, k, ties])
    dimensions = range(dimension + 1)
    for times in (1, 1, 1, 2):
        shape = random_shape(rng, k, ties, dimension, n_vertices=7, n_simplices=10 - 2 * times)
        oracle, before = Oracle(shape), rank_invariant(shape, homology_dimensions=dimensions)
        after = rank_invariant(subdivided(shape, times=times), homology_dimensions=dimensions)
        alphas = oracle.grades[rng.integers(len(oracle.grades), size=(60, 2))].max(axis=1)
        alphas[::2] = rng.integers(0, 37, (30, k)) / 36  # Where barycentres' values lie.
        betas = np.maximum(alphas, random_values(rng, 60, k, ties))
        for q in dimensions:
            assert_array_equal(after.rank(alphas, betas, q), before.rank(alphas, betas, q))
            line = random_line(rng, k)
            assert_array_equal(in_order(after.barcode(*line, q)), oracle.barcode(*line, q))


@cases
def test_the_interpolant_follows_the_papers_induction(dimension, k, ties):
    rng = np.random.default_rng([dimension, k, ties])
    for _ in range(5):
        ids, shape = one_simplex(rng, dimension, k, ties)
        points = rng.dirichlet(np.ones(len(ids)), 10)
        expected = [by_induction(shape.values, ids, x) for x in points]
        assert_allclose(Interpolant(shape)(ids, points), expected, atol=1e-10)
        linear = Interpolant(shape, "linear")(ids, points)
        assert_allclose(linear, points @ shape.values[ids], atol=1e-14)


@cases
def test_the_interpolant_is_continuous_across_faces(dimension, k, ties):
    rng = np.random.default_rng([dimension, k, ties])
    for _ in range(10):
        ids, shape = one_simplex(rng, dimension, k, ties)
        phi, on_face = Interpolant(shape), rng.dirichlet(np.ones(dimension), 20)
        near_face = np.column_stack([on_face * (1 - 1e-9), np.full(20, 1e-9)])
        assert_allclose(phi(ids, near_face), phi(ids[:-1], on_face), atol=1e-7)


@cases
def test_the_interpolant_has_properties_a_to_c(dimension, k, ties):
    rng = np.random.default_rng([dimension, k, ties])
    for _ in range(10):
        ids, shape = one_simplex(rng, dimension, k, ties)
        phi, inside = Interpolant(shape), rng.dirichlet(np.ones(len(ids)), 20)
        mu, w = phi.mu(ids), phi.w(ids)
        assert_array_equal(mu, shape.values.max(axis=0))
        assert_array_equal(phi(ids, w), mu)
        assert (phi(ids, inside) <= mu).all()
        # (b): linear from w to the boundary, that is, to any facet that does not hold w.
        boundary = inside * (np.arange(len(ids)) != rng.choice(np.flatnonzero(w)))
        boundary /= boundary.sum(axis=1, keepdims=True)
        t = rng.random((20, 1))
        expected = t * mu + (1 - t) * phi(ids, boundary)
        assert_allclose(phi(ids, t * w + (1 - t) * boundary), expected, atol=1e-14)
        # (c): linear if the values form a chain, since every w is then a vertex.
        chain = shape.with_values(np.sort(shape.values, axis=0))
        assert_allclose(Interpolant(chain)(ids, inside), inside @ chain.values[ids], atol=1e-14)


def test_subdivision_keeps_old_rows_and_puts_new_points_at_barycentres():
    rng = np.random.default_rng(0)
    shape = Shape([*SPHERE, [3, 4], [6]], points=rng.random((7, 3)), values=rng.random((7, 3)))
    linear = subdivided(shape.with_values(shape.points), "linear", 2)
    assert_allclose(linear.values, linear.points, atol=1e-15)
    assert_array_equal(subdivided(shape).values[:7], shape.values)
    assert len(linear.simplices) == 4 * 36 + 4 + 1
    assert betti_numbers(linear) == betti_numbers(shape) == [2, 0, 1]
    assert subdivided(shape, times=0) is shape


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: Interpolant(x)([0, 1], [0.5, 0.6]), "add up to 1"),
        (lambda x: Interpolant(x)([0, 1], [1]), "one coordinate for each vertex"),
        (lambda x: Interpolant(x).mu([0, 9]), "from 0 to 3"),
        (lambda x: Interpolant(x).w([1, 1]), "repeats"),
        (lambda x: subdivided(x, "cubic"), "method"),
        (lambda x: subdivided(x, times=-1), "n_subdivisions"),
        (lambda x: subdivided(Shape(SPHERE)), "sample 0: .*MeasuringFunctions"),
        (lambda x: subdivided(Multifiltration([[0]], [1])), "sample 0: .*already graded"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call(Shape(SPHERE, values=np.eye(4)))
