"""The memory that large images and volumes take, as cubical complexes and triangulated."""

import multiprocessing
import time
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import ndimage

from mpersist_sklearn import ImageBifiltration, rank_invariant
from mpersist_sklearn.inputs import from_image

from .common import Collection, peak_bytes

#: The number of axes, the number of channels, and the second function.
LAYOUTS = {
    "RGB image": (2, 3, None),
    "grey image and blur": (2, 1, "blur"),
    "grey volume": (3, 1, None),
    "grey volume and blur": (3, 1, "blur"),
}
TEXTURES = ("smooth", "grainy", "noise")


def picture(side: int, n_axes: int, n_channels: int, texture: str) -> np.ndarray:
    """Independent channels: smooth floats, the same in 8 bits with grain, or white noise."""
    rng, grid, channels = np.random.default_rng(0), (side,) * n_axes, []
    for _ in range(n_channels):
        if texture == "noise":
            channels.append(rng.integers(0, 256, grid, np.uint8))
            continue
        field = ndimage.zoom(rng.random((8,) * n_axes, np.float32), side / 8, order=3)
        if texture == "grainy":
            grain = 4 * rng.standard_normal(grid, np.float32)
            field = np.clip(255 * field + grain, 0, 255).astype(np.uint8)
        channels.append(field)
    return np.stack(channels, axis=-1)


def _reduce(side: int, layout: str, texture: str, cubical: bool) -> str:
    n_axes, n_channels, second = LAYOUTS[layout]
    maker = ImageBifiltration(second, channel_axis=-1)
    for length in (8, side):  # The first round loads the kernels.
        image, start = picture(length, n_axes, n_channels, texture), time.process_time()
        size = rank_invariant(maker.transform([image])[0] if cubical else from_image(image)).size
    seconds, gigabytes = time.process_time() - start, peak_bytes() / 1e9
    return f"peak {gigabytes:.2f} GB, {seconds:.1f} s of CPU, presentation {size:,}"


def run(options: Namespace, data: Collection) -> None:
    """H0 and H1, each in a new process. The default sizes give 2,000^2 pixels and 128^3 voxels."""
    largest = max(options.sizes)
    sides = {2: round((4 * largest) ** (1 / 2)), 3: round((2.1 * largest) ** (1 / 3))}
    for layout, (n_axes, _, second) in LAYOUTS.items():
        for texture in TEXTURES:
            # With two functions, the cost of white noise grows much faster than its size.
            side = sides[n_axes] // (2 if second and texture == "noise" else 1)
            for cubical in (True,) if second else (True, False):
                with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                    result = pool.submit(_reduce, side, layout, texture, cubical).result()
                route = "cubical" if cubical else "from_image"
                print(f"{layout}, side {side}, {texture}, {route}: {result}", flush=True)
