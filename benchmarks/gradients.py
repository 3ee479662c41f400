"""What gradients cost, beside the plain calls and multipers. It needs PyTorch."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.spatial import Delaunay

from mpersist_sklearn import (
    ImageBifiltration,
    Shape,
    SlicedWassersteinFeatures,
    differentiable,
    inputs,
    matching_distance,
    rank_invariant,
)

from .common import RECOMMENDED, Collection, cpu_timed
from .one_cloud import cloud

LINE = [1.0, 1.0], [0.0, 0.0]
#: ``(x, values)``, and what makes a plain sample of it.
Input = tuple[tuple[Any, np.ndarray], Callable[[], Any]]


def on_shape(shape: Shape) -> Input:
    return (shape, shape.values), lambda: shape


def on_image(image: np.ndarray) -> Input:
    [grid] = ImageBifiltration(None, channel_axis=-1).transform([image])
    return (grid, image), lambda: grid


def on_cloud(points: np.ndarray) -> Input:
    values = np.sort(np.linalg.norm(points - points[:, None], axis=2))[:, 1:11].mean(axis=1)
    return (points, values), partial(inputs.from_point_cloud, points, values=values)


def pairs(data: Collection) -> Iterator[tuple[str, list[Input], Any]]:
    """Yield a name, two inputs, and the homology dimensions."""
    rng = np.random.default_rng(0)
    meshes = RECOMMENDED.transform(data.shapes[[0, -1]])
    yield f"meshes of {meshes[0].n_vertices} vertices, H0", [*map(on_shape, meshes)], 0
    images = [gaussian_filter(rng.normal(0, 4, (64, 64, 2)), (2, 2, 0)) for _ in range(2)]
    yield "64 x 64 images", [*map(on_image, images)], (0, 1)
    yield "the same in 8 bits", [on_image(np.round(64 * x) / 64) for x in images], (0, 1)
    for name, n, draw in [
        ("graphs of 500 nodes", 500, rng.random),
        ("graphs of 30 nodes, with 8 levels", 30, lambda size: rng.integers(0, 8, size)),
    ]:
        edges = [Delaunay(rng.random((n, 2))).simplices[:, :2] for _ in range(2)]
        yield f"{name}, H0", [on_shape(Shape(e, values=draw((n, 2)))) for e in edges], 0
    yield "clouds of 200 points, H1", [on_cloud(cloud("circle", n)) for n in (200, 201)], 1


def least_times(calls: list[Callable[[], Any]], repeats: int) -> list[float]:
    """Take turns, so that a busy spell slows all alike."""
    return list(np.min([[cpu_timed(call)[0] for call in calls] for _ in range(repeats)], axis=0))


def forward_and_back(loss: Callable[..., Any], *given: Input) -> None:
    import torch

    samples = [
        [torch.tensor(x, requires_grad=True) if isinstance(x, np.ndarray) else x for x in pair]
        for pair, _ in given
    ]
    loss(*samples).sum().backward()


def ratios(a: Input, b: Input, dimensions: Any, repeats: int) -> Iterator[str]:
    options, q = {"homology_dimensions": dimensions, "infinity_values": "max"}, np.max(dimensions)
    features = SlicedWassersteinFeatures(16, homology_dimensions=dimensions)
    for name, plain, loss in [
        (
            "barcode",
            lambda: rank_invariant(a[1](), homology_dimensions=q).barcode(*LINE, q),
            partial(forward_and_back, lambda x: differentiable.barcode(*x, *LINE, q), a),
        ),
        (
            "matching",
            lambda: matching_distance(a[1](), b[1](), **options),
            partial(forward_and_back, partial(differentiable.matching_distance, **options), a, b),
        ),
        (
            "sliced",
            lambda: features.fit_transform([a[1](), b[1]()]),
            partial(forward_and_back, partial(differentiable.sliced_wasserstein, **options), a, b),
        ),
    ]:
        without, with_gradient = least_times([plain, loss], repeats)
        yield f"{name} {1e3 * with_gradient:.3g} ms, {with_gradient / without:.2f}x"


def beside_multipers(repeats: int) -> None:
    """From one cloud's coordinates and values to their gradients, in H1."""
    import multipers
    import torch

    given = on_cloud(cloud("circle", 200))
    target = rank_invariant(on_cloud(cloud("circle", 201))[1](), homology_dimensions=1)

    def their_loss(pair: list[Any]) -> Any:
        tree = multipers.filtrations.RipsLowerstar(points=pair[0], function=pair[1])
        tree.collapse_edges(-1)  # The fastest of five routes that we tried.
        tree.expansion(2)
        module = multipers.Slicer(tree).minpres(1)
        [(points, weights)] = multipers.signed_measure(module, degree=1)
        return points[:, 0] * torch.as_tensor(weights)

    losses = {
        "our barcode": lambda x: differentiable.barcode(*x, *LINE, 1),
        "our sliced Wasserstein": partial(differentiable.sliced_wasserstein, target),
        "our matching distance": partial(differentiable.matching_distance, target),
        "multipers' signed measure": their_loss,
    }
    times = least_times([partial(forward_and_back, x, given) for x in losses.values()], repeats)
    print(", ".join(f"{name} {1e3 * x:.3g} ms" for name, x in zip(losses, times, strict=True)))


def run(options: Namespace, data: Collection) -> None:
    """A forward and a backward pass, and its ratio to the plain call."""
    if not find_spec("torch"):
        return print("skipped: PyTorch is not installed")
    import torch

    torch.set_num_threads(1)
    for name, (a, b), dimensions in pairs(data):
        print(f"{name}:", "; ".join(ratios(a, b, dimensions, 3 * options.pairs)), flush=True)
    if find_spec("multipers"):
        beside_multipers(options.pairs)
