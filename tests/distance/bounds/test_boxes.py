"""A bar's box holds every course that the vineyard lemma of docs/proofs.md allows it."""

import numpy as np
from numba import njit

from mpersist_sklearn._distance.bounds.one_cell import CHOSEN, Motion, enclose
from mpersist_sklearn._distance.line.bottleneck import ALONE, BIRTH, DEATH, HIGH


@njit
def _boxes(starts, finishes, rise, marks):
    boxes = np.empty((len(starts), ALONE + 1))
    motion = Motion(rise, False, 0.0, 1.0, 0.0, 1.0, 1.0, 1.0, 1e-12, True)
    enclose(starts, finishes, motion, boxes, marks)
    return boxes


def test_crowded_bars_that_rise_on_both_legs_stay_in_their_own_boxes():
    """Each end rises by up to 3 on the way to a line of the cell, and by up to 3 beyond it."""
    rng = np.random.default_rng(0)
    for _ in range(1000):
        starts = rng.integers(0, 9, (rng.integers(1, 6), 2)) + np.array([0.0, 20.0])
        starts = starts[starts[:, 0].argsort()]
        between = starts + rng.integers(0, 4, starts.shape)
        finishes = between + rng.integers(0, 4, starts.shape)
        marks = np.full((3, len(starts)), -1)
        marks[CHOSEN] = np.arange(len(starts))
        boxes = _boxes(starts, finishes[finishes[:, 0].argsort()], 3.0, marks)
        assert (between <= boxes[:, [BIRTH + HIGH, DEATH + HIGH]]).all()
        assert (between[:, 1] - between[:, 0] <= 2 * boxes[:, ALONE]).all()
