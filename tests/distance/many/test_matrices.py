"""A matrix holds what single searches give, and says when that is coarse."""

import gc
import tracemalloc

import numpy as np
import pytest

from mpersist_sklearn import MatchingDistance, Shape, matching_distance, rank_invariant

from ...samples import nudged, random_sample


def mixed_samples(rng, k, **options):
    """Unlike samples, copies, near copies, a constant, a simplified one and a far outlier."""
    shapes = [random_sample(rng, k, True) for _ in range(6)]
    path = Shape([[i, i + 1] for i in range(29)], values=rng.random((30, k)))
    shapes += [path, path, nudged(rng, path, 0.05), path.with_values(np.ones((30, k)))]
    shapes += [Shape([[0]], values=np.ones((1, k)))]
    if not options:
        shapes += [path.with_values(np.r_[path.values[1:], np.full((1, k), -1e15)])]
    simplified = rank_invariant(path, homology_dimensions=0, tolerance=0.02, **options)
    return [simplified, *(rank_invariant(x, homology_dimensions=0, **options) for x in shapes)]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("k", [1, 2, pytest.param(3, marks=pytest.mark.long)])
@pytest.mark.parametrize("cap", [{}, {"infinity_values": "max"}, {"infinity_values": 1e3}])
@pytest.mark.parametrize("options", [{}, {"atol": 0, "rtol": 0.05}, {"max_lines": 9}])
def test_a_matrix_has_both_ends_of_each_single_search(k, cap, options):
    options = {"max_lines": 700} | options
    samples = mixed_samples(np.random.default_rng(k), k, **cap)
    singles = [[matching_distance(a, b, **options) for b in samples] for a in samples]
    expected = [[[getattr(x, end) for x in row] for row in singles] for end in ("lower", "upper")]
    metric = MatchingDistance(**options).fit(samples * 3)  # Enough for tiles of several pairs.
    for found in metric.intervals(), metric.intervals(samples):
        assert np.array(found)[:, : len(samples), : len(samples)].tolist() == expected


def test_a_single_search_shows_progress_on_request(capsys):
    rng = np.random.default_rng(0)
    a, b = (Shape([[i, i + 1] for i in range(29)], values=rng.random((30, 2))) for _ in "ab")
    matching_distance(a, b)  # It may have to compile.
    capsys.readouterr()
    quiet = matching_distance(a, b, atol=1e-4)
    assert capsys.readouterr().err == ""
    shown = matching_distance(a, b, atol=1e-4, verbose=True)
    text = capsys.readouterr().err
    assert f"{quiet.n_lines} lines" in text and f"[{quiet.lower:.4g}, {quiet.upper:.4g}]" in text
    assert (shown.lower, shown.upper) == (quiet.lower, quiet.upper)
    assert MatchingDistance(verbose=True)(a, a) == 0


def test_searches_leave_no_memory_behind():
    samples = mixed_samples(np.random.default_rng(0), 2, infinity_values="max")
    metric = MatchingDistance(atol=0.01).fit(samples)
    metric.intervals()
    tracemalloc.start()
    try:
        held = []
        for _ in range(3):
            metric.intervals()
            gc.collect()
            held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert held[2] - held[1] < 200_000
