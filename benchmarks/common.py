"""The data and the stopwatches that all benchmarks share."""

import sys
import time
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from mpersist_sklearn import MeasuringFunctions, Shape, load_shapes, make_shapes, shape_pipeline

PAPER = MeasuringFunctions(("axis_distance", "plane_distance"), normalize=None)
RECOMMENDED = shape_pipeline("rows")[0]


class Collection:
    """A folder of meshes, or generated ones; measured when first needed."""

    def __init__(self, folder: Path | None, limit: int | None = None) -> None:
        shapes = load_shapes(folder) if folder else make_shapes(120, random_state=0)
        self.name = folder.name if folder else "generated"
        self.shapes, self.target = shapes.data[:limit], shapes.target[:limit]
        paths = shapes.get("filenames", [""] * len(shapes.data))[:limit]
        self.is_test = np.array([Path(path).parent.name == "test" for path in paths])
        self.has_split = self.is_test.any() and not self.is_test.all()
        if not self.has_split:
            self.is_test = np.arange(len(paths)) % 5 == 4

    @cached_property
    def measured(self) -> list[Shape]:
        """With the default functions."""
        return MeasuringFunctions().transform(self.shapes)

    def pairs(self, count: int) -> list[tuple[int, int]]:
        """Seeded random pairs of different meshes."""
        rng = np.random.default_rng(0)
        return [tuple(rng.choice(len(self.shapes), 2, replace=False)) for _ in range(count)]


def turned(shapes: Sequence[Shape]) -> list[Shape]:
    """Turn each mesh at random, so that no method gains from how the files are aligned."""
    turns = Rotation.random(len(shapes), random_state=0).as_matrix()
    return [Shape(x.simplices, points=x.points @ r) for x, r in zip(shapes, turns, strict=True)]


def taken_apart(shape: Shape, gap: float) -> Shape:
    """Give each triangle its own vertices, and shrink it by a share of its size."""
    corners = shape.points[shape.simplices]
    points = (corners - gap * (corners - corners.mean(axis=1, keepdims=True))).reshape(-1, 3)
    return Shape(np.arange(len(points)).reshape(-1, 3), points=points)


def timed(
    function: Callable[..., Any], *args: Any, repeats: int = 5, **kwargs: Any
) -> tuple[float, Any]:
    """Return the median time in seconds, and the result. Callers warm the kernels up first."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function(*args, **kwargs)
        times.append(time.perf_counter() - start)
    return float(np.median(times)), result


def cpu_timed(function: Callable[..., Any], *args: Any, **kwargs: Any) -> tuple[float, Any]:
    """Return the CPU seconds of one call, and the result."""
    start = time.process_time()
    result = function(*args, **kwargs)
    return time.process_time() - start, result


def peak_bytes() -> int:
    """Return the most memory that this process has held."""
    if sys.platform == "linux":  # Where `ru_maxrss` starts at the peak of the parent process.
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak


def geometric_mean(values: Sequence[float]) -> float:
    return float(np.exp(np.mean(np.log(values))))
