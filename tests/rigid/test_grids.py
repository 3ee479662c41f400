"""The graph of cubes and the depth images, against plain loops."""

from collections import defaultdict
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mpersist_sklearn._rigid.cells import cells_of, local_covariances, local_form
from mpersist_sklearn._rigid.views import BACKGROUND, depth_images

POINTS = np.random.default_rng(0).normal(size=(300, 3)) * [0.8, 0.5, 0.2] + 0.1


def test_each_cube_with_a_point_is_joined_to_those_that_touch_it():
    held = defaultdict(list)
    for point in POINTS:
        held[tuple(np.rint(point / 0.3))].append(point)
    cells, cubes = cells_of(POINTS, 0.3), np.array(list(held))
    assert_allclose(cells.points, [np.mean(x, axis=0) for x in held.values()])
    pairs = combinations(range(len(cubes)), 2)
    touching = [[i, j] for i, j in pairs if np.abs(cubes[i] - cubes[j]).max() == 1]
    assert sorted(np.sort(cells.edges).tolist()) == touching


def test_a_local_covariance_counts_the_walks_of_three_steps():
    cells = cells_of(POINTS, 0.3)
    steps = np.eye(len(cells.points))
    steps[tuple(cells.edges.T)] = steps[tuple(cells.edges.T[::-1])] = 1
    expected = [np.cov(cells.points.T, aweights=w, bias=True) for w in steps @ steps @ steps]
    assert_allclose(local_covariances(cells), expected, atol=2e-5)


@pytest.mark.parametrize(
    ("sides", "form"), [([1, 0, 0], [0, 0]), ([1, 1, 0], [0, 1]), ([1, 1, 1], [1, 1])]
)
def test_the_form_tells_rods_sheets_and_lumps_apart(sides, form):
    cells = cells_of(np.random.default_rng(0).uniform(-1, 1, (50_000, 3)) * sides, 0.15)
    middle = np.linalg.norm(cells.points, axis=1).argmin()
    assert_allclose(local_form(cells)[middle], form, atol=0.05)


def test_a_pixel_holds_the_nearest_point_from_each_end():
    places = np.rint(POINTS / 0.2).astype(int)
    places -= places.min(axis=0) - 3
    for axis, images in enumerate(depth_images(POINTS, 0.2)):
        pixels = places[:, [(axis + 1) % 3, (axis + 2) % 3]]
        for image, sign in zip(images, (1, -1), strict=True):
            expected = np.full(pixels.max(axis=0) + 4, BACKGROUND)
            np.minimum.at(expected, tuple(pixels.T), sign * POINTS[:, axis])
            assert_array_equal(image, expected)


def test_a_far_point_does_not_blow_the_grids_up():
    points = np.vstack([POINTS, [1e6, -1e6, 1e6]])
    assert cells_of(points, 0.3).points[-1].tolist() == [1e6, -1e6, 1e6]
    assert max(images.size for images in depth_images(points, 0.2)) < 5000
