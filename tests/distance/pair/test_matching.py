import warnings
from itertools import product

import numpy as np
import pytest

from mpersist_sklearn import MatchingDistance, Shape, matching_distance, rank_invariant
from mpersist_sklearn._distance.line.distances import distances_on_lines
from mpersist_sklearn._distance.loop.thread_memory import ThreadMemory
from mpersist_sklearn._distance.pair import scheduler
from mpersist_sklearn._persistence.barcodes import workspace

from ...oracle import Oracle, bottleneck, line_distance
from ...samples import SPHERE, nudged, random_line, random_sample, random_torus, relabelled

cases = pytest.mark.parametrize(("k", "ties"), list(product((1, 2, 3), (0, 1))))
ATOL = {1: 0.0, 2: 0.005, 3: 0.06}


def largest_sampled(rng, a, b, n_lines):
    sample = np.array([random_line(rng, a.n_parameters) for _ in range(n_lines)]).transpose(1, 0, 2)
    pairs = zip(*(x._content.presentations.values() for x in (a, b)), strict=True)
    return max(distances_on_lines(*pair, *sample, running=True)[-1] for pair in pairs)


@cases
def test_the_line_attains_lower_and_no_line_exceeds_upper(k, ties):
    rng = np.random.default_rng([k, ties])
    for trial in range(16):
        last = None if trial % 2 else 1.0
        samples = [(random_torus if trial % 2 else random_sample)(rng, k, ties) for _ in range(2)]
        oracles = [Oracle(sample, 3, last) for sample in samples]
        a, b = (rank_invariant(sample, coeff=3, infinity_values=last) for sample in samples)
        result = matching_distance(a, b, atol=ATOL[k])
        assert result.lower <= result.upper <= result.lower + ATOL[k]
        assert (result.direction > 0).all()
        assert result.direction.sum() == pytest.approx(1)
        assert abs(result.offset.sum()) <= 1e-12 * max(1, np.abs(result.offset).max())
        attained = line_distance(*oracles, result.direction, result.offset, result.dimension)
        assert attained == pytest.approx(result.lower, abs=1e-9)
        for _, q in product(range(8), (0, 1)):
            assert line_distance(*oracles, *random_line(rng, k), q) <= result.upper + 1e-9
        assert largest_sampled(rng, a, b, 600) <= result.upper + 1e-9


@pytest.mark.parametrize("k", [2, 3])
def test_coarse_and_fine_intervals_overlap(k):
    """The fine search finds the narrow peaks that a wrongly closed coarse cell would hide."""
    rng = np.random.default_rng(k)
    for trial in range(40 if k == 2 else 8):
        shape = random_torus(rng, k, trial % 2, side=4)
        a, b = rank_invariant(shape), rank_invariant(nudged(rng, shape, 0.2))
        fine = matching_distance(a, b, atol=ATOL[k] / 2)
        for atol, rtol in [(0.3, 0), (0.1, 0), (0, 0.5)]:
            coarse = matching_distance(a, b, atol=atol, rtol=rtol)
            assert fine.lower <= coarse.upper + 1e-12
            assert coarse.lower <= fine.upper + 1e-12
            assert coarse.upper <= coarse.lower + max(atol, rtol * coarse.lower)


@cases
def test_it_is_stable(k, ties):
    rng = np.random.default_rng([k, ties])
    for size in (0.01, 0.1, 0.3):
        shape = random_torus(rng, k, ties, side=4)
        other = nudged(rng, shape, size)
        result = matching_distance(rank_invariant(shape), rank_invariant(other), atol=3 * ATOL[k])
        assert result.lower <= np.abs(shape.values - other.values).max() + 1e-12


@cases
def test_it_is_a_pseudometric(k, ties):
    rng = np.random.default_rng([k, ties])
    for _ in range(5):
        a, b, c = (rank_invariant(random_sample(rng, k, ties), infinity_values=1) for _ in range(3))
        ab, ba, bc, ac = (
            matching_distance(*pair, atol=ATOL[k]) for pair in [(a, b), (b, a), (b, c), (a, c)]
        )
        assert (ab.lower, ab.upper) == (ba.lower, ba.upper)
        assert ac.lower <= ab.upper + bc.upper + 1e-12
        assert matching_distance(a, a.to_row(), atol=0).upper == 0


def test_one_parameter_gives_the_bottleneck_distance_exactly():
    rng = np.random.default_rng(0)
    shapes = [random_torus(rng, 1, side=9) for _ in range(2)]
    for q in (0, 1, 2):
        expected = bottleneck(*(Oracle(shape).barcode([1], [0], q) for shape in shapes))
        result = matching_distance(*shapes, homology_dimensions=q)
        assert result.lower == result.upper == pytest.approx(expected, abs=1e-14)


def test_shapes_invariants_and_rows_give_one_answer():
    rng = np.random.default_rng(0)
    a, b = random_torus(rng), random_torus(rng)
    x, y = (rank_invariant(shape, coeff=3, infinity_values=2) for shape in (a, b))
    forms = [(x, y), (a, y), (x.to_row(), b), (x.to_row().tolist(), y.to_row())]
    expected = matching_distance(a, b, coeff=3, infinity_values=2).lower
    assert [matching_distance(*pair).lower for pair in forms] == [expected] * 4


def test_different_betti_numbers_are_infinitely_far_apart_unless_killed():
    rng = np.random.default_rng(0)
    torus, sphere = random_torus(rng), Shape(SPHERE, values=rng.random((4, 2)))
    for method in ("adaptive", "lattice"):
        result = matching_distance(torus, sphere, method=method, atol=1)
        assert (result.lower, result.upper, result.dimension) == (np.inf, np.inf, 1)
    assert matching_distance(torus, sphere, infinity_values=1).upper < 1


@pytest.mark.parametrize("max_lines", [1, 7, 50])
@pytest.mark.parametrize("k", [2, 3])
def test_the_budget_ends_a_search_with_a_warning_and_a_true_interval(k, max_lines):
    rng = np.random.default_rng(k)
    a, b = (rank_invariant(random_torus(rng, k)) for _ in range(2))
    with pytest.warns(UserWarning, match=f"max_lines={max_lines}"):
        result = matching_distance(a, b, atol=1e-9, max_lines=max_lines)
    assert result.n_lines <= max(max_lines, 4 * k)
    assert matching_distance(a, b, atol=ATOL[k]).lower <= result.upper < np.inf


@pytest.mark.long
def test_a_relabelled_copy_does_not_hang_at_tolerance_zero():
    rng = np.random.default_rng(0)
    shape = random_torus(rng, side=4)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = matching_distance(shape, relabelled(rng, shape), atol=0)
    assert result.lower == 0
    assert result.upper < 0.02
    assert len(caught) == (result.upper > 0)


def test_a_cramped_workspace_and_short_rounds_give_a_true_interval(monkeypatch):
    rng = np.random.default_rng(0)
    a, b = random_torus(rng, side=7), random_torus(rng, side=7)
    usual = matching_distance(a, b, homology_dimensions=1)
    monkeypatch.setattr(workspace, "first_capacity", lambda presentation: 1)
    monkeypatch.setattr(scheduler, "_STANDING", ThreadMemory())
    monkeypatch.setattr(scheduler, "WORK_IN_A_ROUND", 1)
    cramped = matching_distance(a, b, homology_dimensions=1)
    assert (cramped.lower, cramped.upper) == (usual.lower, usual.upper)


def path(values):
    return Shape([[0, 1], [1, 2]], values=values)


@pytest.mark.parametrize("k", [2, 3])
@pytest.mark.parametrize("last", [12, 1e6])
def test_a_distant_infinity_value_changes_neither_the_distance_nor_the_cost(k, last):
    rng = np.random.default_rng(k)
    shapes = [random_torus(rng, k) for _ in range(2)]
    plain = matching_distance(*shapes, atol=ATOL[k])
    result = matching_distance(*shapes, atol=ATOL[k], infinity_values=last)
    assert result.lower == plain.lower and result.n_lines <= 2 * plain.n_lines
    oracles = [Oracle(shape, 2, last) for shape in shapes]
    attained = line_distance(*oracles, result.direction, result.offset, result.dimension)
    assert attained == pytest.approx(result.lower)
    a, b = (rank_invariant(shape, infinity_values=last) for shape in shapes)
    assert largest_sampled(rng, a, b, 500) <= result.upper + 1e-9


def test_simplification_leaves_a_distant_infinity_value_in_place():
    rng = np.random.default_rng(0)
    shapes = [random_torus(rng) for _ in range(2)]
    a, b = (rank_invariant(shape, infinity_values=1e6, tolerance=0.013) for shape in shapes)
    assert a.barcode([1, 1], [0, 0], 0).max() == 1e6
    assert matching_distance(a, b).n_lines < 1000


def test_a_distant_infinity_value_still_counts_where_betti_numbers_differ():
    one, two = (Shape(simplices, values=[[0, 0], [1, 1]]) for simplices in ([[0, 1]], [[0], [1]]))
    assert matching_distance(one, two, infinity_values=1e6 + 1).lower == 5e5


def test_one_invariants_infinity_value_never_passes_to_the_other():
    shape = path([[0, 1], [1, 0], [1, 1]])
    killed, plain = rank_invariant(shape, infinity_values=3), rank_invariant(shape)
    for pair in [(killed, plain), (plain, killed)]:
        with pytest.raises(ValueError, match="different infinity_values"):
            matching_distance(*pair, coeff=2)


def test_samples_that_are_killed_at_different_grades_are_refused_everywhere():
    pair = [rank_invariant(path([0, 2, 1]), infinity_values=last) for last in (3, 12)]
    for call in (
        lambda: matching_distance(*pair),
        lambda: MatchingDistance()(*pair),
        lambda: MatchingDistance().fit(pair),
        lambda: MatchingDistance().fit(pair[:1]).transform(pair[1:]),
    ):
        with pytest.raises(ValueError, match="different infinity_values.*one value"):
            call()


@pytest.mark.filterwarnings("ignore:max_lines")
@pytest.mark.parametrize(
    ("first", "second", "options", "lower"),
    [
        ([[2, 1], [0, 0], [1, 2]], [[0, 1], [1, 0], [1, 2]], {"atol": 5}, 0),
        (
            [[2e-16, 2, 3], [4e-16, 0, 4], [2e-16, 1, 3]],
            [[2e-16, 1, 1], [3e-16, 2, 2], [1e-16, 3, 1]],
            {"max_lines": 500},
            2,
        ),
    ],
    ids=["lower is zero", "one coordinate is rounding noise"],
)
def test_the_line_attains_lower_in_corner_cases(first, second, options, lower):
    result = matching_distance(path(first), path(second), **options)
    oracles = Oracle(path(first)), Oracle(path(second))
    attained = line_distance(*oracles, result.direction, result.offset, result.dimension)
    assert attained == pytest.approx(lower) and result.lower == lower


def test_subnormal_values_do_not_hang():
    a, b = (np.array(v) * 5e-324 for v in ([[2, 1], [3, 3], [2, 2]], [[2, 2], [2, 0], [3, 2]]))
    assert matching_distance(path(a), path(b), max_lines=1000).upper < 1e-320


@pytest.mark.parametrize("k", [1, 2])
def test_subnormal_values_get_a_true_interval(k):
    unit = 2.0**-1030
    a, b = (path(np.tile([[0], [top], [1]], k) * unit) for top in (10, 11))
    result = matching_distance(a, b, homology_dimensions=0)
    assert result.lower <= unit <= result.upper < 1.2 * unit


def integer_pair():
    rng = np.random.default_rng(3)
    shapes = [random_torus(rng) for _ in range(2)]
    return [shape.with_values(np.floor(64 * shape.values)) for shape in shapes]


@pytest.mark.parametrize(
    ("change", "scale"),
    [
        (lambda v: v + 2.0**30, 1),
        (lambda v: v * 2.0**40, 2.0**40),
        (lambda v: v * 2.0**-40, 2.0**-40),
        (lambda v: 1 + v * 2.0**-52, 2.0**-52),
        (lambda v: v.astype(np.uint8), 1),
        (lambda v: v.astype(np.float32), 1),
    ],
    ids=["shifted", "large", "small", "ulps apart", "integer", "float32"],
)
def test_exact_changes_of_scale_and_type_scale_the_interval_exactly(change, scale):
    shapes = integer_pair()
    plain = matching_distance(*shapes)
    result = matching_distance(*(shape.with_values(change(shape.values)) for shape in shapes))
    assert plain.lower > 0
    assert (result.lower, result.upper) == (scale * plain.lower, scale * plain.upper)


@pytest.mark.parametrize("gap", [0.0, 2.0**-52, 3.0])
@pytest.mark.parametrize("k", [1, 2, 3])
def test_constant_functions_are_as_far_apart_as_their_values(k, gap):
    a, b = (Shape(SPHERE, values=np.full((4, k), value)) for value in (1.0, 1.0 + gap))
    result = matching_distance(rank_invariant(a), rank_invariant(b))
    assert result.lower == gap
    assert result.upper <= 1.01 * gap


def test_coordinates_of_very_different_ranges_give_a_true_interval():
    rng = np.random.default_rng(0)
    shapes = [shape.with_values(shape.values * [1e-9, 1]) for shape in integer_pair()]
    a, b = map(rank_invariant, shapes)
    result = matching_distance(a, b)
    alone = matching_distance(*(shape.with_values(shape.values[:, 1]) for shape in shapes))
    assert max(alone.lower, largest_sampled(rng, a, b, 500)) <= result.upper <= result.lower + 0.63


@pytest.mark.parametrize("k", [2, 3])
def test_simplified_invariants_still_enclose_the_true_distance(k):
    rng = np.random.default_rng(k)
    for tolerance in (0.01, 0.05, 0.2):
        shapes = [random_torus(rng, k, side=6) for _ in range(2)]
        exact = [rank_invariant(shape) for shape in shapes]
        a, b = (rank_invariant(shape, tolerance=tolerance) for shape in shapes)
        assert 0 < a.error <= tolerance
        assert a.size < exact[0].size or tolerance == 0.01
        assert largest_sampled(rng, a, exact[0], 500) <= a.error + 1e-12
        truth, result = (matching_distance(*pair, atol=ATOL[k]) for pair in (exact, (a, b)))
        assert result.lower <= truth.upper and truth.lower <= result.upper
        assert result.upper - result.lower <= ATOL[k] + 2 * (a.error + b.error) + 1e-12
        assert matching_distance(a, a).upper == 2 * a.error


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"atol": -1}, "atol"),
        ({"rtol": np.nan}, "rtol"),
        ({"max_lines": 0}, "max_lines"),
        ({"method": "grid"}, "'adaptive', 'lattice'"),
        ({"coeff": 4}, "prime"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        matching_distance(*integer_pair(), **options)


def test_samples_that_cannot_be_compared_are_refused_by_name():
    rng = np.random.default_rng(0)
    shape = random_torus(rng)
    for other, message in [
        (random_torus(rng, 3), "sample b: it has k = 3.*same measuring functions"),
        (rank_invariant(shape, coeff=3), "sample b: it has coeff 3"),
        (rank_invariant(shape, homology_dimensions=0), "sample b: it holds homology dimensions"),
        (Shape(SPHERE), "sample b: .*MeasuringFunctions"),
        ("cat.obj", "sample b: cannot use a str"),
    ]:
        with pytest.raises(ValueError, match=message):
            matching_distance(rank_invariant(shape), other)
