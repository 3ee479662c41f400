"""On large meshes `HeatKernel` is approximate. The named function solves exactly, with ARPACK."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import gudhi
import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.linalg import eigsh
from scipy.spatial import Delaunay
from scipy.spatial.transform import Rotation
from threadpoolctl import threadpool_limits

from mpersist_sklearn import MeasuringFunctions, Shape, make_shapes
from mpersist_sklearn._measuring import blas, evaluation, multigrid, refinement, spectrum
from mpersist_sklearn.functions import HeatKernel
from mpersist_sklearn.inputs import from_curve

#: In the logarithm of the signature, at any vertex, at time 0.02.
ERROR = 1e-3


@cache
def creature():
    [shape] = make_shapes(1, random_state=0).data
    return trimesh.remesh.subdivide_loop(np.array(shape.points), np.array(shape.simplices), 2)


def sphere():
    """Its eigenvalues repeat up to five times."""
    mesh = trimesh.creation.icosphere(5)
    return mesh.vertices, mesh.faces


def slivers():
    """Some edges have no length, and some triangles no height."""
    points, faces = creature()
    needles, caps = np.random.default_rng(0).choice(faces, (2, 60))
    points = points.copy()
    points[needles[:, 0]] = points[needles[:, 1]]
    points[caps[:, 0]] = points[caps[:, 1:]].mean(axis=1)
    return points, faces


def graded():
    """A flat patch whose triangles differ in size by many orders."""
    points = np.random.default_rng(0).normal(size=(5500, 2)) ** 3
    return points, Delaunay(points).simplices


def grid(n, m):
    corners = (np.arange(n - 1)[:, None] * m + np.arange(m - 1)).reshape(-1, 1)
    faces = np.concatenate([corners + np.array([0, 1, m]), corners + np.array([1, m, m + 1])])
    return *np.indices((n, m)).reshape(2, -1).astype(float), faces


def folded():
    """A strip whose halves lie a millionth of an edge apart."""
    u, v, faces = grid(201, 27)
    return np.column_stack([np.abs(u - 100), v, 1e-8 * u]), faces


def whisker():
    """A plate with a long strip, one triangle wide, that has low modes of its own."""
    u, v, faces = grid(220, 72)
    kept = ((u < 72) | (v < 2))[faces].all(axis=1)
    return np.column_stack([u, v]), faces[kept]


def two_pieces():
    points, faces = creature()
    return np.r_[points, points * [1, 0.7, 1.2]], np.r_[faces, faces + len(points)]


def scan():
    return trimesh.sample.sample_surface(trimesh.Trimesh(*creature()), 5500, seed=0)[0]


def as_given(function, sample, **options):
    """Measure on the sample's own triangles, which are what tries the solvers."""
    step = MeasuringFunctions(function, None, whole_object=False, refine=False, **options)
    return step.transform([sample])[0].values[:, 0]


def exact(sample, time=0.02):
    return as_given("heat_kernel", sample, heat_time=time)


@cache
def exact_of(make, time=0.02):
    return exact(make(), time)


@pytest.fixture
def refined(monkeypatch):
    """`HeatKernel`, barred from falling back on the exact solver."""

    def measure(sample, time=0.02):
        with monkeypatch.context() as patch:
            patch.delattr(evaluation, "lowest_modes")
            return as_given(HeatKernel(time), sample)

    return measure


@pytest.mark.parametrize(
    "make", [creature, sphere, slivers, graded, folded, whisker, two_pieces, scan]
)
def test_it_is_close_to_the_exact_solve(make, refined):
    assert_allclose(refined(make()), exact_of(make), rtol=0, atol=ERROR)


def test_it_is_as_close_through_several_levels(refined, monkeypatch):
    monkeypatch.setattr(multigrid, "_MAX_COARSEST", 300)
    assert_allclose(refined(creature()), exact_of(creature), rtol=0, atol=ERROR)


def test_a_strip_has_the_heat_of_a_rectangle_however_it_is_folded(refined):
    u, v, _ = grid(201, 27)
    heat = np.ones(len(u))
    for x, side in ((u / 200, 200), (v / 26, 26)):
        waves = np.pi * np.arange(1, 40)[:, None]
        decay = np.exp(-0.05 * waves**2 * 200 * 26 / side**2)
        heat *= 1 + 2 * (decay * np.cos(waves * x) ** 2).sum(axis=0)
    assert_allclose(refined(folded(), 0.05), -np.log(heat), atol=0.005)


def test_motion_scale_and_numbering_change_it_by_less_than_its_error(refined):
    points, faces = creature()
    order = np.random.default_rng(0).permutation(len(points))
    moved = Rotation.from_rotvec([1, 2, 3]).apply(points[order]) * 1e-3 + 7
    found = refined((moved, np.argsort(order)[faces]))
    assert_allclose(found, refined(creature())[order], rtol=0, atol=ERROR)


def test_the_number_of_blas_threads_does_not_matter(refined):
    with threadpool_limits(1):
        expected = refined(sphere())
    with threadpool_limits(2):
        assert_allclose(refined(sphere()), expected, rtol=0, atol=1e-12)


def test_solves_that_overlap_all_have_one_blas_thread_and_give_the_others_back(monkeypatch):
    def counts():
        return {library.get_num_threads() for library, _ in blas._libraries()}

    def watched(*arguments, **options):
        both_inside.wait(60)
        found = eigsh(*arguments, **options)
        seen.update(counts())
        return found

    seen, both_inside = set(), threading.Barrier(2)
    monkeypatch.setattr(spectrum, "eigsh", watched)
    with threadpool_limits(2):
        before = counts()
        MeasuringFunctions("heat_kernel", n_jobs=2).transform(make_shapes(4, random_state=0).data)
        assert seen == {1 for _ in before} and counts() == before


class SharedLimit:
    """Stands for a BLAS with one limit, which starts at 8 threads."""

    count = 8

    def get_num_threads(self):
        return self.count

    def set_num_threads(self, count):
        self.count = count


class LocalLimit(SharedLimit, threading.local):
    """As MKL is through threadpoolctl 3.8."""


@pytest.mark.parametrize("kind", [SharedLimit, LocalLimit])
def test_each_thread_has_its_limit_back_whichever_solve_ends_first(kind, monkeypatch):
    def solve(first):
        if not first:
            steps[0].wait(60)
        with blas.one_blas_thread():
            steps[0 if first else 1].set()
            steps[1 if first else 2].wait(60)
            inside = library.count
        steps[2 if first else 3].set()
        steps[3].wait(60)
        return inside, library.count

    library, steps = kind(), [threading.Event() for _ in range(4)]
    found = [(library, blas._limit_is_local(library))]
    monkeypatch.setattr(blas, "_libraries", lambda: found)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solve, [True, False])) == [(1, 8), (1, 8)]


def count_extrema(faces, values, depth):
    count = 0
    for sign in (1, -1):
        tree = gudhi.SimplexTree()
        tree.insert_batch(np.arange(len(values))[None], sign * values)
        edges = trimesh.geometry.faces_to_edges(faces)
        tree.insert_batch(edges.T, (sign * values)[edges].max(axis=1))
        tree.compute_persistence(min_persistence=depth)
        count += len(tree.persistence_intervals_in_dimension(0))
    return count


@pytest.mark.parametrize("time", [0.02, 0.1])
@pytest.mark.parametrize(("make", "depth"), [(creature, 0), (slivers, 1e-6)])
def test_the_groups_leave_no_local_extrema(make, depth, time, refined):
    faces = make()[1]
    expected = count_extrema(faces, exact(make(), time), depth)
    assert count_extrema(faces, refined(make(), time), depth) == expected


def test_the_faint_variation_after_a_long_time_is_not_lost_in_rounding(refined):
    expected = exact(creature(), 5.0)
    assert 0 < np.ptp(expected) < 1e-5
    assert_allclose(refined(creature(), 5.0), expected, rtol=0, atol=np.ptp(expected) / 100)


def test_neither_kind_of_function_changes_in_the_others_company(refined):
    step = MeasuringFunctions([HeatKernel(0.02), "heat_kernel"], None, heat_time=0.02, n_jobs=2)
    for shape in step.transform([creature()] * 2):
        assert_array_equal(shape.values.T, [refined(creature()), exact_of(creature)])


def test_modes_that_do_not_settle_are_solved_for_exactly(monkeypatch):
    monkeypatch.setattr(refinement, "_SETTLED", 0.0)
    monkeypatch.setattr(refinement, "_MAX_ROUNDS", 2)
    assert_allclose(HeatKernel(0.02)(creature()), exact_of(creature), rtol=0, atol=1e-12)


def test_what_cannot_be_coarsened_is_solved_exactly():
    angles = np.linspace(0, 6, 5500)
    spiral = np.column_stack([np.cos(angles), np.sin(angles), angles / 9])
    spokes = np.arange(1, len(spiral))
    fan = Shape(np.column_stack([0 * spokes, spokes, spokes + 1]), points=np.r_[[[0] * 3], spiral])
    for shape in (from_curve(spiral), fan):
        assert_allclose(as_given(HeatKernel(0.02), shape), exact(shape), rtol=0, atol=1e-12)
