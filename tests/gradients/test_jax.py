"""JAX gives what PyTorch does."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mpersist_sklearn import Shape, differentiable

from .cases import KINDS, random_case

jax, torch = pytest.importorskip("jax"), pytest.importorskip("torch")


@pytest.mark.parametrize("kind", KINDS)
def test_values_and_gradients_are_those_of_pytorch(kind):
    rng = np.random.default_rng(0)
    a, b = random_case(rng, kind), random_case(rng, kind)

    def loss(arrays):
        pair = a.pair(arrays), b.pair()
        bars = differentiable.barcode(*pair[0], [1, 1], [0, 0], 0, infinity_values="max")
        distances = (
            differentiable.matching_distance(*pair),
            differentiable.sliced_wasserstein(*pair),
        )
        return (bars**2).sum() + sum(distances)

    tensors = [torch.tensor(x, dtype=torch.float32, requires_grad=True) for x in a.arrays]
    value, gradients = jax.value_and_grad(loss)([jax.numpy.asarray(x) for x in a.arrays])
    assert value.dtype == np.float32 and value == pytest.approx(loss(tensors).item())
    for ours, theirs in zip(gradients, torch.autograd.grad(loss(tensors), tensors), strict=True):
        assert_allclose(ours, theirs, atol=1e-5)


def test_half_precision_is_kept_and_jit_and_mixing_are_refused():
    edge, values = Shape([[0, 1]]), jax.numpy.array([0, 1], "bfloat16")
    assert differentiable.barcode(edge, values, 1, 0, 0).dtype == values.dtype
    with pytest.raises(ValueError, match="outside jit"):
        jax.jit(lambda x: differentiable.barcode(edge, x, 1, 0, 0))(values)
    with pytest.raises(ValueError, match="both PyTorch and JAX"):
        differentiable.matching_distance((edge, values), (edge, torch.ones(2)))


@pytest.mark.parametrize("name", ["direction", "offset", "infinity_values"])
def test_a_gradient_for_a_constant_is_refused_as_in_pytorch(name):
    def total(x):
        given = {"direction": 1, "offset": 0, "infinity_values": 9, name: x}
        return differentiable.barcode(Shape([[0, 1], [1, 2]]), values, dimension=0, **given).sum()

    values = jax.numpy.array([0.0, 4, 1])
    assert np.isfinite(total(jax.numpy.array([5.0])))
    with pytest.raises(ValueError, match=f"{name} is a constant"):
        jax.grad(total)(jax.numpy.array([5.0]))
