"""Long work is announced, and work that is far too large is refused, before it starts."""

import numpy as np
import pytest
from scipy import ndimage
from sklearn.exceptions import EfficiencyWarning

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    GraphBifiltration,
    ImageBifiltration,
    PointCloudBifiltration,
    _costs,
    rank_invariant,
)
from mpersist_sklearn._filtrations.clouds import degree_rips, delaunay, function_rips
from mpersist_sklearn._persistence.reduction.grids import cubical

# So an announcement ends the call, and no long work is done.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


class StartedError(Exception):
    """The work itself was reached."""


@pytest.fixture(autouse=True)
def no_work(monkeypatch):
    def start(*arguments):
        raise StartedError

    for module in (function_rips, degree_rips):
        monkeypatch.setattr(module, "short_edges", start)
    monkeypatch.setattr(delaunay, "conflicts", start)
    monkeypatch.setattr(cubical, "_critical_chains", start)


def build(n, d, **options):
    step = PointCloudBifiltration(function=lambda points: points[:, 0], **options)
    step.transform([np.random.default_rng(0).random((n, d))])


@pytest.mark.parametrize(
    ("n", "d", "options", "cause"),
    [
        (2000, 50, {}, "50,000,000 triangles"),
        (100_000, 3, {"max_edge_length": 0.2}, "10,000,000 edges.*max_edge_length=0.0"),
        (50_000, 50, {}, "10,000,000 edges"),
        (2000, 2, {"complex": "degree_rips", "n_levels": None}, "simplices.*n_levels=16"),
        (800_000, 2, {}, "Delaunay"),
    ],
)
def test_a_complex_far_beyond_a_limit_is_refused_before_it_is_built(n, d, options, cause):
    with pytest.raises(ValueError, match=cause):
        build(n, d, **options)


@pytest.mark.parametrize(
    ("n", "d", "options", "words"),
    [
        (4400, 2, {"complex": "degree_rips"}, "minutes.* A smaller max_edge_length"),
        (900, 50, {}, "may then be refused"),
        (100_000, 3, {"max_edge_length": 0.08}, "may then be refused"),
        (30_000, 50, {"max_edge_length": 0.1}, "fewer coordinates"),
    ],
)
def test_a_slow_complex_is_announced_before_it_is_built(n, d, options, words):
    with pytest.raises(EfficiencyWarning, match=f"{n:,} points.*will be slow.*{words}"):
        build(n, d, **options)


@pytest.mark.parametrize(
    ("n", "d", "options"),
    [
        (1000, 2, {"complex": "rips"}),
        (600, 2, {"complex": "degree_rips"}),
        (400, 50, {}),
        (20_000, 3, {"max_edge_length": 0.05}),
        (100_000, 2, {}),
    ],
)
def test_a_complex_that_takes_seconds_is_built_without_a_word(n, d, options):
    with pytest.raises(StartedError):
        build(n, d, **options)


def test_a_notice_points_at_the_callers_line():
    with pytest.warns(EfficiencyWarning) as caught, pytest.raises(StartedError):
        build(3000, 2, complex="rips")
    assert caught[0].filename == __file__


def test_a_slow_function_on_a_graph_is_announced():
    path = np.column_stack([np.arange(10**5), np.arange(10**5) + 1])
    for function in ("heat:10", "closeness"):
        with pytest.raises(EfficiencyWarning, match="100,001 nodes.*slow.*'degree'"):
            GraphBifiltration(function).transform([path])


def test_an_images_cost_follows_its_grain(monkeypatch):
    noise = np.random.default_rng(0).random((600, 600))
    grainy, smooth = ImageBifiltration().transform([noise, ndimage.gaussian_filter(noise, 12)])
    monkeypatch.setattr(_costs, "LONG_SECONDS", 1.0)
    with pytest.raises(StartedError):
        rank_invariant(smooth)
    with pytest.raises(EfficiencyWarning, match="600 x 600.*slow.*Downsample"):
        rank_invariant(grainy)
    monkeypatch.setattr(_costs, "free_memory", lambda: 2e8)
    with pytest.raises(EfficiencyWarning, match="0.2 GB are free"):
        rank_invariant(grainy)
    monkeypatch.setattr(_costs, "free_memory", lambda: 3e7)
    with pytest.raises(ValueError, match="600 x 600.*needs .* 0.03 GB are free. Downsample"):
        rank_invariant(grainy)


def test_a_memory_error_names_its_sample_and_a_cure(monkeypatch):
    monkeypatch.setattr(cubical, "_critical_chains", lambda *_: np.empty(2**59, np.int8))
    with pytest.raises(MemoryError, match="sample 0 is too large.*Downsample"):
        BifiltrationRankInvariant().fit(ImageBifiltration().transform([np.eye(8)]))
