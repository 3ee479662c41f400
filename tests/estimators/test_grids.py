"""Samples that stretch the grid of the features, or lie outside it."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from mpersist_sklearn import (
    GraphBifiltration,
    ImageBifiltration,
    MultiparameterLandscapes,
    PointCloudBifiltration,
    Shape,
    SignedMeasureFeatures,
    SlicedWassersteinFeatures,
    rank_invariant,
)

from ..samples import ring

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
each_kind = pytest.mark.parametrize(
    "kind", [MultiparameterLandscapes, SignedMeasureFeatures, SlicedWassersteinFeatures]
)
RINGS = list(np.random.default_rng(0).normal(ring(), 0.05, (10, 60, 2)))


def loops(clouds):
    complexes = PointCloudBifiltration().transform(clouds)
    return [rank_invariant(x, homology_dimensions=1) for x in complexes]


@each_kind
@pytest.mark.parametrize(("far", "n_spoilt"), [(10, 1), (30, 2), (1e20, 1), (-9999, 4)])
def test_samples_with_a_far_point_leave_the_grid_to_the_rest(kind, far, n_spoilt):
    clean = loops(RINGS[n_spoilt:])
    X = clean + loops([[*x, (far, 0)] for x in RINGS[:n_spoilt]])
    step = kind()
    found = step.fit_transform(X)
    if abs(far) < 999:  # Otherwise it is a fill value, and the rest of its sample counts.
        assert_array_equal(found[: len(clean)], kind().fit_transform(clean))
    assert step.value_range_.max() < 3 < abs(far) < kind(outliers="keep").fit(X).value_range_.max()
    assert_array_equal(step.transform(X), found)
    assert_array_equal(step.transform(X[-1:]), found[-1:])
    assert np.abs(found).max(axis=1).min() > 0


@each_kind
@pytest.mark.parametrize("n_samples", [2, 10])
@pytest.mark.parametrize("level", [1500, 65535, -9999])
def test_a_saturated_pixel_leaves_the_other_images_their_resolution(kind, n_samples, level):
    images = 255 * np.random.default_rng(0).random((n_samples, 16, 16))
    images[0, 8, 8] = level
    spoilt, *clean = ImageBifiltration().transform(images)
    assert_array_equal(kind().fit([spoilt, *clean]).transform(clean), kind().fit_transform(clean))


@each_kind
def test_a_fill_value_in_every_sample_does_not_stretch_the_grid(kind):
    found = kind().fit(loops([[*x, (-9999, -9999)] for x in RINGS])).value_range_
    assert (
        np.ptp(found, axis=0) < 1.2 * np.ptp(kind().fit(loops(RINGS)).value_range_, axis=0)
    ).all()


@each_kind
def test_a_large_class_is_not_left_out_beside_a_small_one(kind):
    X = loops([x * (1 if i < 6 else 12) for i, x in enumerate(RINGS)])
    assert_array_equal(kind().fit_transform(X), kind(outliers="keep").fit_transform(X))


@each_kind
@pytest.mark.parametrize("n_others", [1, 5])
def test_samples_beside_nearly_constant_ones_keep_their_place_in_the_grid(kind, n_others):
    cycles = [[(i, (i + 1) % n) for i in range(n)] for n in range(8, 18)]
    graphs = GraphBifiltration(cycles="keep").transform(
        [edges[1:] if i < n_others else edges for i, edges in enumerate(cycles)]
    )
    spots = np.zeros((10, 9, 9))
    spots[:n_others, 4, 4] = 1
    for X in graphs, ImageBifiltration().transform(spots):
        assert_array_equal(kind().fit_transform(X), kind(outliers="keep").fit_transform(X))


@each_kind
@pytest.mark.parametrize("factor", [1000, 0.001])
def test_samples_in_other_units_are_refused_unless_a_choice_is_made(kind, factor):
    X = loops([RINGS[0], factor * RINGS[1]])
    with pytest.raises(ValueError, match="sample 1 .*same units.*outliers='ignore'"):
        kind().fit(loops(RINGS)).transform(X)
    assert len(kind(outliers="ignore").fit(loops(RINGS)).transform(X)) == 2


@each_kind
def test_images_in_other_units_are_refused(kind):
    images = np.random.default_rng(0).random((4, 16, 16))
    unit, levels = (ImageBifiltration().transform(x) for x in (images, 255 * images))
    for fitted, other in (unit, levels), (levels, unit):
        with pytest.raises(ValueError, match="same units"):
            kind().fit(fitted).transform(other)
    with pytest.raises(ValueError, match="one unit.*normalize='image'"):
        ImageBifiltration().transform([images[0], (255 * images[1]).astype(np.uint8)])


@each_kind
def test_values_with_another_offset_are_refused(kind):
    edge = Shape([[0, 1]], values=[[0, 1], [1, 0]])
    with pytest.raises(ValueError, match="would say nothing"):
        kind().fit([edge]).transform([edge.with_values(np.add(edge.values, [0, 3]))])


@each_kind
def test_samples_of_many_sizes_are_all_taken(kind):
    X = loops([size * x for size, x in zip(np.geomspace(1, 12, 10), RINGS, strict=True)])
    kind().fit(X[1:-1]).transform(X)
    regular = loops([ring(n) for n in (60, 60, 60, 60, 60, 40)])
    kind().fit(regular[:5]).transform(regular)
