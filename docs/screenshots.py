"""Draw difference.png, neighbors.png and signed.png: ``python -m docs.screenshots``.

It needs the plot extra, Pillow, Playwright, and Chromium on the path or from Playwright.
"""

import shutil
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright
from scipy import sparse

from benchmarks.variants import limb_variants
from mpersist_sklearn import (
    MatchingDistance,
    PointCloudBifiltration,
    Shape,
    make_shapes,
    plotting,
    shape_pipeline,
)

measuring, reducing = shape_pipeline("rows")


def rounded(mesh: Any) -> Shape:
    """Twice cut each triangle into four, and move each vertex towards its neighbours."""
    points, triangles = mesh.points, mesh.simplices
    for _ in range(2):
        sides = np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
        edges, places = np.unique(sides, axis=0, return_inverse=True)
        (a, b, c), (ab, bc, ca) = triangles.T, len(points) + places.reshape(-1, 3).T
        triangles = np.hstack([[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]).T
        points = np.vstack([points, points[edges].mean(axis=1)])
        ends = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
        near = sparse.csr_matrix((np.ones(triangles.size), ends))
        points = points / 4 + 3 / 4 * (near @ points) / np.bincount(ends[0])[:, None]
    return Shape(triangles, points=points)


def difference() -> Any:
    pair = measuring.transform([rounded(mesh) for mesh in limb_variants("added", 21).shapes])
    names = "A creature", "The same, with one more limb"
    return plotting.plot_difference(
        *pair, names=names, homology_dimensions=0, infinity_values="max"
    )


def neighbors() -> Any:
    """The figure of plotting.md."""
    shapes = make_shapes(12, n_classes=3, random_state=0)
    classes, measured = shapes.target_names[shapes.target], measuring.transform(shapes.data)
    distances = MatchingDistance().fit_transform(reducing.fit_transform(measured))[0]
    nearest = distances.argsort()[1:4]
    return plotting.plot_neighbors(
        measured[0],
        [measured[i] for i in nearest],
        distances[nearest],
        labels=classes[nearest],
        query_label=classes[0],
        colorbar_title="heat, short time",
    )


def signed() -> Any:
    """The figure of signed.md."""
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 2 * np.pi, 150)
    ring = rng.normal(np.column_stack([np.cos(angles), np.sin(angles)]), 0.05)
    [cloud] = PointCloudBifiltration().transform([np.vstack([ring, rng.uniform(-1, 1, (20, 2))])])
    figure = plotting.plot_signed_barcode(cloud, dimension=1, names=["scale", "sparseness"])
    return figure.update_layout(width=800, height=420)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--enable-unsafe-swiftshader", "--disable-background-networking"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        for draw in (difference, neighbors, signed):
            page = browser.new_page(device_scale_factor=2, viewport={"width": 1100, "height": 800})
            page.set_default_timeout(120_000)
            done = "document.body.className = 'drawn'"
            page.set_content(draw().to_html(config={"displayModeBar": False}, post_script=done))
            shot = page.locator(".drawn .svg-container").screenshot()
            picture = Image.open(BytesIO(shot)).convert("RGB")
            # A palette keeps the file small.
            picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)
            picture.save(Path(__file__).with_name(f"{draw.__name__}.png"), optimize=True)
            page.close()
