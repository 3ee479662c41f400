"""Samples against changed copies of themselves, and dense graphs: the lines that they need."""

import warnings
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
from scipy import ndimage
from sklearn.datasets import load_sample_image

from mpersist_sklearn import (
    GraphBifiltration,
    ImageBifiltration,
    PointCloudBifiltration,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn.inputs import from_image, from_point_cloud

from .common import Collection, cpu_timed
from .one_cloud import cloud
from .searches import CROPS

_MOST_LINES = 100_000


def relabelled(graph: nx.Graph, rng: np.random.Generator) -> nx.Graph:
    copy, names = nx.empty_graph(len(graph)), rng.permutation(len(graph))
    copy.add_edges_from(names[list(edge)] for edge in graph.edges)
    return copy


def copies(rng: np.random.Generator) -> Iterator[tuple[str, Any]]:
    def noisy(pixels: np.ndarray) -> list[np.ndarray]:
        return [pixels, pixels + rng.integers(-1, 2, pixels.shape)]

    cubical = ImageBifiltration(channel_axis=-1).transform
    for name, step, y, x, _ in CROPS:
        pixels = load_sample_image(f"{name}.jpg")[::step, ::step][y : y + 32, x : x + 32]
        yield f"{name}, 32 x 32, noise", [*map(from_image, noisy(pixels))]
    yield "the last as a cubical complex", cubical(noisy(pixels))
    yield "the last, upside down", [from_image(pixels), from_image(pixels[::-1, ::-1])]
    volume = (255 * ndimage.zoom(rng.random((4, 4, 4, 2)), (4, 4, 4, 1))).round()
    yield "a volume of 16^3 in two channels, noise", cubical(noisy(volume))
    points, values = rng.random((2, 100, 2))
    clouds = [from_point_cloud(points[::i], values=values[::i]) for i in (1, -1)]
    yield "100 points with two functions, reversed", clouds
    points, delaunay = cloud("circle", 150), PointCloudBifiltration().transform
    moved = rng.permutation(points) + 1e-6 * rng.normal(size=points.shape)
    yield "a circle, shuffled and moved by 1e-6", delaunay([points, moved])
    yield "a circle, moved by 1e-3", delaunay([points, rng.normal(points, 1e-3)])
    club = nx.Graph(list(nx.karate_club_graph().edges))
    three = GraphBifiltration(("degree", "heat:10", "closeness"))
    yield "the karate club, relabelled", three.transform([club, relabelled(club, rng)])


def cost(pair: Any) -> str:
    seconds, found = cpu_timed(matching_distance, *pair, max_lines=_MOST_LINES)
    return (
        f"{found.n_lines:,} lines in {seconds:.2g} s, {1e3 * seconds / max(found.n_lines, 1):.2g} "
        f"ms each, [{found.lower:.3g}, {found.upper:.3g}]"
    )


def run(options: Namespace, data: Collection) -> None:
    """The default tolerance, H0 and H1, with at most 100,000 lines. Times are CPU times."""
    warnings.simplefilter("ignore")
    for name, pair in copies(np.random.default_rng(0)):
        rows = [rank_invariant(x).to_row() for x in pair]
        from_rows = cost(rows)
        print(f"{name}: {cost(pair)}; from rows {from_rows}", flush=True)
    for n_edges in 248, 2_475:
        for seed in range(0, 8, 2):
            graphs = [nx.gnm_random_graph(100, n_edges, seed=seed + i) for i in (0, 1)]
            rows = [rank_invariant(x).to_row() for x in GraphBifiltration().transform(graphs)]
            print(f"100 nodes, {n_edges:,} edges, from rows: {cost(rows)}", flush=True)
