"""The notice of a long search. The clock is a fake one, which moves at each look."""

import re
from itertools import count

import numpy as np
import pytest
from sklearn.exceptions import EfficiencyWarning

from mpersist_sklearn import MatchingDistance, MpersistWarning, matching_distance, rank_invariant
from mpersist_sklearn._distance.reports import long_search

from ...samples import random_torus

pytestmark = pytest.mark.filterwarnings("ignore:max_lines")
OPTIONS = {"homology_dimensions": 1, "atol": 1e-4, "max_lines": 8000}


def samples(tolerance=0.0):
    rng = np.random.default_rng(0)
    return [rank_invariant(random_torus(rng, 4), tolerance=tolerance) for _ in range(3)]


def tick(monkeypatch, seconds):
    monkeypatch.setattr(long_search, "_now", count(0, seconds).__next__)


@pytest.mark.parametrize("tolerance", [0.0, 0.2])
def test_a_long_search_says_so_once_with_a_true_interval(monkeypatch, tolerance):
    tick(monkeypatch, 11)
    for _ in range(2):
        with pytest.warns(EfficiencyWarning) as caught:
            result = matching_distance(*samples(tolerance)[:2], **OPTIONS)
        [text] = [str(x.message) for x in caught if issubclass(x.category, EfficiencyWarning)]
        lower, upper = map(float, re.search(r"between (\S+) and (\S+)\. ", text).groups())
        assert lower <= result.lower + 1e-4 < upper
        assert "atol=" in text and "Two parameters" in text


def test_a_matrix_says_so_once_for_all_its_pairs(monkeypatch):
    tick(monkeypatch, 11)
    with pytest.warns(EfficiencyWarning) as caught:
        MatchingDistance(**OPTIONS).fit_transform(samples())
    [slow] = [x.category for x in caught if issubclass(x.category, EfficiencyWarning)]
    assert issubclass(slow, MpersistWarning)


@pytest.mark.filterwarnings("error::sklearn.exceptions.EfficiencyWarning")
def test_a_short_search_says_nothing(monkeypatch):
    tick(monkeypatch, 1)
    assert matching_distance(*samples()[:2], **OPTIONS).n_lines > 5000


def test_both_ends_in_the_notice_allow_for_simplification(monkeypatch):
    tick(monkeypatch, 11)
    watch = long_search.new_watch(object(), 2, 0.25, 0.5)
    watch(1.0, 2.0)
    with pytest.warns(EfficiencyWarning, match="between 0.75 and 2.5"):
        watch(1.0, 2.0)
