"""Gradients in PyTorch, against finite differences of gudhi's barcodes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mpersist_sklearn import (
    ImageBifiltration,
    Shape,
    differentiable,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn._gradients import matching

from ..oracle import bottleneck, in_order
from ..samples import PROJECTIVE_PLANE, random_line, ring
from .cases import KINDS, Case, random_case, sliced_distance, slope

torch = pytest.importorskip("torch")

PATH = Shape([[0, 1], [1, 2]])
LOSSES = [differentiable.matching_distance, differentiable.sliced_wasserstein]


def leaves(arrays, dtype=torch.float64):
    return [torch.tensor(x, dtype=dtype, requires_grad=True) for x in arrays]


def along(loss, tensors, steps):
    gradients = torch.autograd.grad(loss, tensors)
    return sum((g.numpy() * step).sum() for g, step in zip(gradients, steps, strict=True))


def score(bars, library=np):
    """A smooth function that tells all ends apart, and is 0 for a bar of no length."""
    finite = bars[bars[:, 1] < np.inf]
    lengths = (finite[:, 1] - finite[:, 0]) * library.cos(finite[:, 0] + 2 * finite[:, 1])
    return lengths.sum() + library.sin(bars[bars[:, 1] == np.inf][:, 0]).sum()


@pytest.mark.parametrize("cap", [None, "max", 2.0])
@pytest.mark.parametrize("q", [0, 1])
@pytest.mark.parametrize("k", [2, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_a_barcodes_gradient_is_gudhis(kind, k, q, cap):
    rng, slopes = np.random.default_rng([k, q]), []
    for _ in range(4):
        case, line = random_case(rng, kind, k), (rng.uniform(0.7, 1, k), rng.uniform(0, 0.2, k))
        tensors, steps = leaves(case.arrays), [rng.normal(size=x.shape) for x in case.arrays]
        bars = differentiable.barcode(*case.pair(tensors), *line, q, infinity_values=cap)
        slopes.append(
            slope(lambda x: score(case.gudhi_barcode(*line, q, cap, x)), case.arrays, steps)  # noqa: B023
        )
        assert_allclose(along(score(bars, torch), tensors, steps), slopes[-1], atol=1e-6)
    assert np.any(slopes)


@pytest.mark.parametrize("shortcut", [True, False])
@pytest.mark.parametrize("cap", [None, "max", 2.0])
@pytest.mark.parametrize("q", [0, 1])
@pytest.mark.parametrize("kind", KINDS)
def test_the_matching_gradient_is_gudhis_on_the_best_line(kind, q, cap, shortcut, monkeypatch):
    if not shortcut:
        monkeypatch.setattr(matching, "_without_ties", lambda *_: None)
    rng, options = np.random.default_rng(q), {"homology_dimensions": q, "infinity_values": cap}
    for _ in range(3):
        a, b = random_case(rng, kind), random_case(rng, kind)
        arrays, n = a.arrays + b.arrays, len(a.arrays)
        found = matching_distance(a.plain(), b.plain(), **options)

        def on_line(moved, a=a, b=b, n=n, line=(found.direction, found.offset)):
            pair = (
                x.gudhi_barcode(*line, q, cap, own) for x, own in ((a, moved[:n]), (b, moved[n:]))
            )
            return bottleneck(*(line[0].min() * bars for bars in pair))

        tensors, steps = leaves(arrays), [rng.normal(size=x.shape) for x in arrays]
        loss = differentiable.matching_distance(a.pair(tensors[:n]), b.pair(tensors[n:]), **options)
        assert loss.item() == found.lower > 0
        assert_allclose(along(loss, tensors, steps), slope(on_line, arrays, steps), atol=1e-6)


@pytest.mark.parametrize("q", [0, 1])
@pytest.mark.parametrize("kind", KINDS)
def test_the_sliced_gradient_is_gudhis(kind, q):
    rng = np.random.default_rng(q)
    a, b = random_case(rng, kind), random_case(rng, kind)
    lines = [random_line(rng, 2), ([1, 1], [0, 0]), ([2, 1], [0, 0.3])]

    def mean(moved):
        pairs = [
            (a.gudhi_barcode(*x, q, "max", moved), b.gudhi_barcode(*x, q, "max")) for x in lines
        ]
        return np.mean([sliced_distance(*pair) for pair in pairs])

    tensors, steps = leaves(a.arrays), [rng.normal(size=x.shape) for x in a.arrays]
    options = dict(zip(("directions", "offsets"), zip(*lines, strict=True), strict=True))
    loss = differentiable.sliced_wasserstein(
        a.pair(tensors), b.plain(), homology_dimensions=q, **options
    )
    expected = slope(mean, a.arrays, steps)
    assert expected and along(loss, tensors, steps) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("q", [0, 1])
@pytest.mark.parametrize("kind", KINDS)
def test_gradcheck_passes_with_the_defaults(kind, q):
    rng = np.random.default_rng(5)
    a, b = random_case(rng, kind), random_case(rng, kind)
    n = len(a.arrays)

    def results(*tensors):
        pair = a.pair(tensors[:n]), b.pair(tensors[n:])
        bars = differentiable.barcode(*pair[0], [1, 0.9], [0, 0.1], q, infinity_values="max")
        return bars, *(loss(*pair, homology_dimensions=q) for loss in LOSSES)

    assert torch.autograd.gradcheck(results, leaves(a.arrays + b.arrays))


def test_second_derivatives_see_the_curvature_of_lengths():
    case = random_case(np.random.default_rng(0), "cloud")
    assert torch.autograd.gradgradcheck(
        lambda *x: differentiable.barcode(*x, [1, 1], [0, 0], 1), leaves(case.arrays)
    )


@pytest.mark.parametrize("q", [0, 1])
@pytest.mark.parametrize("kind", KINDS[:3])
def test_ties_are_broken_as_if_later_vertices_and_parameters_were_a_little_greater(kind, q):
    rng, options = np.random.default_rng(q), {"infinity_values": "max"}
    for _ in range(10):
        case = random_case(rng, kind, ties=True)
        [values] = case.arrays
        lifts = np.arange(values.size).reshape(2, -1).T.reshape(values.shape) * 1e-9
        gradients = []
        for [tensor] in leaves([values]), leaves([values + lifts]):
            bars = differentiable.barcode(case.x, tensor, [1, 1], [0, 0], q, **options)
            long = bars[bars[:, 1] - bars[:, 0] > 1e-3]
            gradients += torch.autograd.grad(score(long, torch), tensor)
        assert_allclose(*gradients, atol=1e-5)


@pytest.mark.parametrize("k", [1, 2])
def test_among_tied_costs_the_gradient_is_that_of_a_nearby_input(k):
    rng, path = np.random.default_rng(k), Shape([[i, i + 1] for i in range(8)])
    for _ in range(40):
        a, b = (Case("graph", path, [rng.integers(0, 6, (9, k)) * 1.0]) for _ in range(2))
        found, [values] = matching_distance(a.plain(), b.plain()), leaves(a.arrays)
        line = found.direction, found.offset, 0
        differentiable.matching_distance((path, values), b.plain()).backward()
        steps, fixed = (rng.normal(size=(9, k)) for _ in range(500)), b.gudhi_barcode(*line)
        # The distance is linear on each piece about the input. The gradient must be one's.
        assert any(
            line[0].min()
            * bottleneck(a.gudhi_barcode(*line, None, [a.arrays[0] + 1e-4 * step]), fixed)
            == pytest.approx(found.lower + 1e-4 * (values.grad.numpy() * step).sum(), abs=1e-11)
            for step in steps
        )


def test_a_bar_that_its_partner_needs_does_not_decide_alone():
    [values] = leaves([[0, 4, 2]])
    differentiable.matching_distance((PATH, values), (PATH, [0, 4, 1])).backward()
    assert values.grad.tolist() == [0, 0, 1]


def test_the_field_decides_which_tied_vertex_has_the_gradient():
    plane, [values] = Shape(PROJECTIVE_PLANE), leaves([[0, 0, 0, 0, 0, 1]])
    options = {"homology_dimensions": 1, "infinity_values": 3}
    for coeff, total in (2, -0.5), (3, 0):  # The loop never dies, or dies with the last vertex.
        loss = LOSSES[0]((plane, values), (PATH, [0, 0, 0]), coeff=coeff, **options)
        [gradient] = torch.autograd.grad(loss, values)
        assert gradient.sum() == total and gradient.min() == -0.5


def test_points_on_a_line_and_a_mesh_with_moving_points_are_taken():
    [line], [points] = leaves([[0, 1, 3]]), leaves([np.eye(3)])
    differentiable.barcode(line, np.zeros(3), [1, 1], [0, 0], 0)[1:, 1].sum().backward()
    assert line.grad.tolist() == [-1, 0, 1]
    bars = differentiable.barcode((points, torch.tensor([[0, 1, 2]])), -points[:, 0], 1, 0, 0)
    assert torch.autograd.grad(bars[0, 0], points)[0][:, 0].tolist() == [-1, 0, 0]


def test_a_flat_line_gives_no_nan_in_half_precision():
    [values] = leaves([[[0, 0], [4, 2**-10], [1, 0]]], torch.float16)
    assert differentiable.barcode(PATH, values, [1, 2**-17], [0, 0], 0)[1].tolist() == [1, 128]
    [values] = leaves([[[0, 0], [4, 2**-10], [1, 0]]])
    differentiable.barcode(PATH, values, [1, 2**-17], [0, 0], 0)[1, 1].backward()
    assert values.grad[1].tolist() == [0, 2**17]


@pytest.mark.parametrize("cap", [None, 4.0])
def test_a_tied_value_elsewhere_gets_none_of_the_gradient(cap):
    path = Shape([[i, i + 1] for i in range(5)])
    [values] = leaves([[0, 1, 4, 4, 1, 4]])
    slope_only = path, [0, 1, 2, 3, 4, 4]
    differentiable.matching_distance((path, values), slope_only, infinity_values=cap).backward()
    assert values.grad.tolist() == [0, 0, 0, 0.5, -0.5, 0]


def test_a_fixed_cap_has_no_gradient_even_at_the_greatest_value():
    [values] = leaves([[1, 0, 0]])
    apart = Shape([[0, 1], [2]])
    loss = differentiable.matching_distance((apart, values), (PATH, [0, 0, 0]), infinity_values=1)
    loss.backward()
    assert values.grad[0] == 0 and values.grad.sum() == -0.5


def test_equal_lengths_and_repeated_points_give_the_gradient_of_a_real_loop():
    points, values = leaves([np.vstack([ring(12), ring(12)[:3]]).round(12), np.zeros(15)])
    [[birth, death]] = differentiable.barcode(points, values, [1, 1], [0, 0], 1)
    for end in birth, death:
        [gradient] = torch.autograd.grad(end, points, retain_graph=True)
        assert (gradient * points).sum().item() == pytest.approx(end.item())  # It scales.
    differentiable.matching_distance((points, values), (1.2 * ring(12), np.zeros(12))).backward()
    assert points.grad.isfinite().all() and (points.grad * points).sum() < 0


def test_masked_pixels_may_hold_nan():
    image = np.array([[np.nan, 0, 3], [2, 4, 1]])
    [grid] = ImageBifiltration(None, channel_axis=None).transform([np.ma.masked_invalid(image)])
    [values] = leaves([image])
    bars = differentiable.barcode(grid, values, 1, 0, 0)
    bars[1:].sum().backward()
    assert in_order(bars.detach().numpy()).tolist() == [[1, 3], [2, 4], [0, np.inf]]
    assert values.grad.tolist() == [[0, 0, 1], [1, 1, 1]]


@pytest.mark.parametrize("seed", range(6))
def test_a_simplified_target_keeps_the_gradient(seed):
    rng = np.random.default_rng(seed)
    a, b = random_case(rng, "mesh"), random_case(rng, "mesh")
    rough = rank_invariant(b.plain(), tolerance=0.05)
    found, [values] = matching_distance(a.plain(), rough), leaves(a.arrays)
    line, step = (found.direction, found.offset, found.dimension), rng.normal(size=values.shape)

    def on_line(moved):
        return line[0].min() * bottleneck(a.gudhi_barcode(*line, None, moved), rough.barcode(*line))

    expected = slope(on_line, a.arrays, [step])
    loss = differentiable.matching_distance((a.x, values), rough)
    assert along(loss, [values], [step]) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("dtype", [torch.float16, torch.bfloat16, torch.float32, torch.float64])
@pytest.mark.parametrize("kind", ["image", "cloud"])
def test_the_dtype_and_the_device_are_kept(kind, dtype):
    rng = np.random.default_rng(0)
    a, b = random_case(rng, kind), random_case(rng, kind)
    tensors = leaves(a.arrays, dtype)
    with torch.device("meta"):  # A constant that was made on the default device would fail.
        results = [differentiable.barcode(*a.pair(tensors), [1, 1], [0, 0], 0)]
        results += [loss(b.pair(), a.pair(tensors)) for loss in LOSSES]
    for found in results:
        assert (found.dtype, found.device) == (dtype, tensors[0].device)
        assert all(x.isfinite().all() for x in torch.autograd.grad(found.sum(), tensors))


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_no_length_overflows_in_single_precision(scale):
    [points] = leaves([scale * np.array([[0, 0], [3, 4]])], torch.float32)
    differentiable.barcode(points, np.zeros(2), [1, 1], [0, 0], 0)[1, 1].backward()
    assert_allclose(points.grad, [[-0.6, -0.8], [0.6, 0.8]], rtol=1e-5)


@pytest.mark.parametrize("loss", LOSSES)
def test_equal_samples_and_empty_barcodes_have_the_gradient_zero(loss):
    [values] = leaves([[0, 4, 1]])
    for other, q in (values.detach(), 0), (torch.tensor([1, 2, 3]), 1):
        found = loss((PATH, values), (PATH, other), homology_dimensions=q)
        assert found == 0 and not torch.autograd.grad(found, values)[0].any()


def test_an_infinite_distance_is_refused_as_a_loss():
    [values] = leaves([[0, 4, 1]])
    with pytest.raises(ValueError, match="no gradient; pass infinity_values"):
        differentiable.matching_distance((PATH, values), (Shape([[0], [1]]), [0, 1]))


def test_misplaced_tensors_are_refused_with_the_cause():
    [values] = leaves([[0, 4, 1]])
    for call, message in [
        (lambda: differentiable.barcode(PATH, [values, values], 1, 0, 0), "stack them"),
        (
            lambda: differentiable.barcode(PATH, values, values[1:2], 0, 0),
            "direction is a constant",
        ),
        (lambda: LOSSES[0]((PATH, values), (PATH, values), infinity_values=values.max()), "'max'"),
        (lambda: differentiable.barcode(PATH, values * 1j, 1, 0, 0), "real numbers"),
        (lambda: differentiable.barcode(PATH, values.to("meta"), 1, 0, 0), "cannot be read"),
        (lambda: differentiable.matching_distance(values, values), r"pair \(x, values\)"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
