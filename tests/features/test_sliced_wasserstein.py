import numpy as np
import pytest
from gudhi.representations import SlicedWassersteinDistance
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import pdist
from scipy.stats import wasserstein_distance

from mpersist_sklearn import FiberedBarcodes, Shape, SlicedWassersteinFeatures, rank_invariant

from ..samples import nudged, random_torus


def barcodes(model, samples):
    lines = FiberedBarcodes(model.directions_, model.offsets_, format="gudhi")
    return lines.fit_transform(samples)


def gudhis(model, samples):
    """The mean over lines, summed over dimensions, for each pair, with 2,000 directions."""
    blocks = zip(*barcodes(model, samples), strict=True)
    distance = SlicedWassersteinDistance(num_directions=2000)
    total = sum(distance.fit_transform([np.array(bars) for bars in block]) for block in blocks)
    return total[np.triu_indices(len(samples), 1)] / len(model.offsets_)


def cost(a, b, n_directions, damping=0.0):
    """The mean cost of moving one weighted diagram to the other, by SciPy."""
    u, v = ((x[:, 1] - x[:, 0] + 0.005) ** -damping for x in (a, b))
    costs = []
    for angle in np.linspace(-np.pi / 2, np.pi / 2, n_directions, endpoint=False):
        axis = np.array([np.cos(angle), np.sin(angle)])
        left = np.r_[a @ axis, b.mean(axis=1) * axis.sum()]
        right = np.r_[b @ axis, a.mean(axis=1) * axis.sum()]
        costs.append(wasserstein_distance(left, right, np.r_[u, v], np.r_[v, u]))
    return np.mean(costs) * (u.sum() + v.sum())


@pytest.mark.parametrize("k", [1, 2, 3])
def test_fine_bins_and_many_directions_give_gudhis_distance(k):
    rng = np.random.default_rng(k)
    shapes = [random_torus(rng, k) for _ in range(4)]
    shapes = [s.with_values(s.values * [3, 50, 0.1][:k] + rng.random(k)) for s in shapes]
    samples = [rank_invariant(shape, infinity_values="max") for shape in shapes]
    model = SlicedWassersteinFeatures(70, 1000).fit(samples)
    found = pdist(model.transform(samples), "cityblock")
    assert_allclose(found, gudhis(model, samples), rtol=0.003)


def test_the_defaults_are_within_a_tenth_of_gudhis_distance(measured):
    samples = [rank_invariant(x, homology_dimensions=0, infinity_values="max") for x in measured]
    model = SlicedWassersteinFeatures().fit(samples[:6])
    found = pdist(model.transform(samples[:6]), "cityblock")
    assert_allclose(found, gudhis(model, samples[:6]), rtol=0.1)


@pytest.mark.parametrize("damping", [0, 0.5])
@pytest.mark.parametrize("n_bins", [1, 7, 40, 5000])
def test_binning_only_shortens_and_by_no_more_than_the_documented_bound(n_bins, damping):
    rng = np.random.default_rng(n_bins)
    options = {"homology_dimensions": 0, "infinity_values": "max"}
    pair = [rank_invariant(random_torus(rng, 1, side=9), **options) for _ in range(2)]
    model = SlicedWassersteinFeatures(5, n_bins, damping=damping).fit(pair)
    a, b = barcodes(model, pair)
    lost = cost(a, b, 5, damping) - pdist(model.transform(pair), "cityblock")[0]
    weight = ((np.ptp(np.r_[a, b], axis=1) + 0.005) ** -damping).sum()
    assert -1e-9 <= lost <= weight * 2**0.5 * np.ptp(model.spans_) / n_bins


@pytest.mark.parametrize("damping", [0, 0.5])
def test_features_move_in_proportion_to_small_noise(measured, damping):
    rng = np.random.default_rng(0)
    model = SlicedWassersteinFeatures(damping=damping, homology_dimensions=0).fit(measured)
    clean, other = model.transform(measured[:2])
    for size in (1e-3, 1e-5, 1e-7):
        [noisy] = model.transform([nudged(rng, measured[0], size)])
        assert 0 < np.abs(noisy - clean).sum() < 30 * size * np.abs(other - clean).sum()


def test_features_depend_on_the_fit_alone_and_endless_bars_end_at_the_own_maximum(measured):
    model = SlicedWassersteinFeatures(homology_dimensions=0, outliers="ignore").fit(measured[:5])
    far = measured[6].with_values(measured[6].values * 9 - 30)
    together = model.transform([measured[5], far])
    assert_array_equal(together[:1], model.transform([measured[5]]))
    for cap in ("max", 1e16):
        killed = rank_invariant(far, infinity_values=cap)
        same = SlicedWassersteinFeatures(homology_dimensions=0, outliers="ignore")
        same.fit([rank_invariant(x, infinity_values=cap) for x in measured[:5]])
        assert_allclose(same.transform([killed]), together[1:], atol=1e-12)
    assert len(set(model.get_feature_names_out())) == together.shape[1]


def test_constant_and_empty_samples_have_finite_features():
    points = [Shape([[0]], values=[[x, 1]]) for x in (0, 0, 2)]
    assert np.isfinite(SlicedWassersteinFeatures(damping=1).fit_transform(points)).all()


@pytest.mark.parametrize(
    "options",
    [{"n_bins": 0}, {"n_bins": 10**7}, {"n_directions": 1.5}, {"n_offsets": -1}, {"damping": 2}],
)
def test_a_bad_parameter_is_named(measured, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        SlicedWassersteinFeatures(**options).fit(measured[:2])
