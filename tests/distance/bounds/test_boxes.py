"""A bar's box holds every course that the vineyard lemma of docs/proofs.md allows it."""

import numpy as np

from mpersist_sklearn._distance.bounds.boxes import Mark, enclose
from mpersist_sklearn._distance.bounds.motion import Motion
from mpersist_sklearn._distance.line.bottleneck import Box

from ..kernels import compiled, records

_enclose = compiled(enclose)


def test_crowded_bars_that_rise_on_both_legs_stay_in_their_own_boxes():
    """Each end rises by up to 3 on the way to a line of the cell, and by up to 3 beyond it."""
    rng = np.random.default_rng(0)
    for _ in range(1000):
        starts = rng.integers(0, 9, (rng.integers(1, 6), 2)) + np.array([0.0, 20.0])
        starts = starts[starts[:, 0].argsort()]
        between = starts + rng.integers(0, 4, starts.shape)
        finishes = between + rng.integers(0, 4, starts.shape)
        boxes, marks = np.zeros(len(starts), Box.layout), records([(-1, -1)] * len(starts), Mark)
        boxes["bar"] = np.arange(len(starts))
        motion = Motion(3.0, False, 0.0, 1.0, 0.0, 1.0, 1.0, 1.0, 1e-12, True)
        _enclose(records(starts), records(finishes[finishes[:, 0].argsort()]), motion, boxes, marks)
        assert ([boxes["birth"]["high"], boxes["death"]["high"]] >= between.T).all()
        assert (between[:, 1] - between[:, 0] <= 2 * boxes["alone"]).all()


def test_a_bar_that_may_vanish_is_not_placed_by_a_bar_that_it_might_become():
    """h goes from x to x + 3. A bar that vanishes at 5 on the highest line is then at x = 2."""
    boxes, marks = np.zeros(1, Box.layout), records([(-1, -1)], Mark)
    motion = Motion(3.0, True, 0.0, 1.0, 3.0, 1.0, 1.0, 10.0, 1e-12, True)
    _enclose(records([(4.0, 5.0)]), records([(6.5, 7.5)]), motion, boxes, marks)
    assert boxes[0].birth.left <= 2 and boxes[0].death.left <= 2
