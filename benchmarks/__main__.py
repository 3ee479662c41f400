"""Print the figures of docs/performance.md and docs/accuracy.md."""

import argparse
import os
import platform
from importlib.metadata import version
from pathlib import Path

from mpersist_sklearn import matching_distance

from . import (
    accuracy,
    against_multipers,
    gradients,
    hard_pairs,
    images,
    matrices,
    measuring,
    near_copies,
    peers,
    rigid,
    scaling,
    searches,
    startup,
)
from .common import Collection

PARTS = {
    "peers": peers.run,
    "multipers": against_multipers.run,
    "searches": searches.run,
    "near-copies": near_copies.run,
    "hard-pairs": hard_pairs.run,
    "gradients": gradients.run,
    "matrices": matrices.run,
    "large-index": matrices.large_index,
    "measuring": measuring.run,
    "images": images.run,
    "reduction": scaling.reduction,
    "loading": scaling.loading,
    "simplification": scaling.simplification,
    "startup": startup.run,
    "accuracy": accuracy.run,
    "rigid": rigid.run,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "folders",
        nargs="*",
        type=Path,
        help="labelled meshes, or else generated ones; timings use the first folder",
    )
    parser.add_argument(
        "--variants",
        nargs="+",
        choices=accuracy.VARIANTS,
        default=["whole"],
        help="how to degrade the meshes for accuracy; 'decimated' needs fast_simplification",
    )
    parser.add_argument(
        "--large", type=Path, help="a folder of larger meshes, such as TOSCA's cats"
    )
    parser.add_argument("--hera", type=Path, help="Hera's matching_dist program")
    parser.add_argument("--cap", type=float, default=40, help="seconds allowed to one run of Hera")
    parser.add_argument("--pairs", type=int, default=6, help="pairs in each comparison with a peer")
    parser.add_argument(
        "--sizes",
        type=int,
        nargs="+",
        default=[10**4, 10**5, 10**6],
        help="triangles in a mesh; an index has a tenth as many shapes",
    )
    parser.add_argument(
        "--vertices",
        type=int,
        nargs="+",
        default=[252, 10_000, 50_000, 250_000],
        help="vertices in a mesh to measure",
    )
    parser.add_argument("--limit", type=int, help="use only the first meshes")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    options = parser.parse_args()
    options.hera = options.hera and options.hera.resolve(strict=True)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "gudhi"))
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()},",
        libraries,
    )
    data = Collection(next(iter(options.folders), None), options.limit)
    matching_distance(scaling.torus(100, True), scaling.torus(100, False))  # Compiles.
    for name in options.only:
        print(f"\n## {name}: {PARTS[name].__doc__}", flush=True)
        PARTS[name](options, data)


if __name__ == "__main__":
    main()
