"""Growth with the size of a mesh: reduction, loading and simplification."""

import math
import multiprocessing
import tempfile
import tracemalloc
from argparse import Namespace
from pathlib import Path

import numpy as np

from mpersist_sklearn import Shape, load_shape, matching_distance, rank_invariant
from mpersist_sklearn.inputs import from_image

from .common import PAPER, Collection, peak_bytes, timed


def torus(n_triangles: int, noise: bool) -> Shape:
    """A square grid glued to a torus, with a fixed smooth function or with white noise."""
    side = math.isqrt(n_triangles // 2)
    grid = from_image(np.zeros((side + 1, side + 1, 1)))
    triangles = (grid.points.astype(int) % side @ [side, 1])[grid.simplices]
    u, v = 2 * np.pi / side * np.indices((side, side)).reshape(2, -1)
    first = np.sin(u + 0.3) * np.cos(2 * v + 0.1) + 0.5 * np.sin(3 * u + v)
    second = np.cos(2 * u - v + 0.7) + 0.6 * np.sin(v + 1.1) * np.cos(u)
    values = (
        np.random.default_rng(0).random((len(u), 2)) if noise else np.transpose([first, second])
    )
    points = np.transpose([(2 + np.cos(v)) * np.cos(u), (2 + np.cos(v)) * np.sin(u), np.sin(v)])
    return Shape(triangles, points=points, values=values)


def _reduce(sizes: list[int], noise: bool, q: int) -> tuple[np.ndarray, list[int], float]:
    """The sizes take turns, so that a slow spell of the machine touches them all alike."""
    rank_invariant(torus(100, True))
    shapes = [torus(n, noise) for n in sizes]
    rounds = [
        [timed(rank_invariant, shape, homology_dimensions=q, repeats=1) for shape in shapes]
        for _ in range(1 if noise and q else 9)
    ]
    seconds = np.median([[time for time, _ in results] for results in rounds], axis=0)
    return seconds, [invariant.size for _, invariant in rounds[0]], peak_bytes() / 2**30


def reduction(options: Namespace, data: Collection) -> None:
    """Each row in a new process, so that the peak memory is its own."""
    for noise, q in np.ndindex(2, 2):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            seconds, sizes, peak = pool.apply(_reduce, (options.sizes, bool(noise), q))
        print(
            f"{'noise' if noise else 'smooth'} H{q}, triangles {options.sizes}: "
            f"seconds {seconds.round(3)}, steps {(seconds[1:] / seconds[:-1]).round(1)}, "
            f"presentations {sizes}, peak {peak:.2f} GB",
            flush=True,
        )


def loading(options: Namespace, data: Collection) -> None:
    """Files written by trimesh."""
    import trimesh

    kinds = {"obj": {}, "off": {}, "ply": {}, "text.ply": {"encoding": "ascii"}, "stl": {}}
    for suffix, settings in kinds.items():
        cells = []
        for n in options.sizes:
            shape = torus(n, False)
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, f"torus.{suffix}")
                trimesh.Trimesh(shape.points, shape.simplices, process=False).export(
                    path, **settings
                )
                seconds, _ = timed(load_shape, path, repeats=3)
                tracemalloc.start()
                load_shape(path)
                cells.append(
                    f"{n:,}: {seconds:.3f} s, {tracemalloc.get_traced_memory()[1] / 2**20:.1f} MB"
                )
                tracemalloc.stop()
        print(f"{suffix}: {'; '.join(cells)}", flush=True)


def simplification(options: Namespace, data: Collection) -> None:
    """The paper's functions, H0 and H1 together, the default atol."""
    data = Collection(options.large) if options.large else data
    shapes, pairs = PAPER.transform(data.shapes), data.pairs(3 * options.pairs)
    for tolerance in (0, 0.001, 0.005, 0.02):
        made = [timed(rank_invariant, s, infinity_values=1, tolerance=tolerance) for s in shapes]
        invariants = [invariant for _, invariant in made]
        found = [timed(matching_distance, invariants[i], invariants[j]) for i, j in pairs]
        print(
            f"{data.name}, tolerance {tolerance}: "
            f"median size {np.median([x.size for x in invariants]):.0f}, "
            f"reduction {1e3 * np.median([seconds for seconds, _ in made]):.1f} ms, "
            f"pair {1e3 * np.median([seconds for seconds, _ in found]):.2f} ms, "
            f"interval {np.median([r.upper - r.lower for _, r in found]):.4f} wide",
            flush=True,
        )
