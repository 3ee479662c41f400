"""Draw the pictures in this folder: ``python docs/pictures/draw.py``.

Most are those of ideas.md, from its snippets. Two are drawn by the examples that need PyTorch.
"""

import subprocess
import sys
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from gudhi.hera import bottleneck_distance
from matplotlib.colors import ListedColormap
from PIL import Image, ImageOps

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    Shape,
    SlicedWassersteinFeatures,
    matching_distance,
    paper,
    rank_invariant,
)

BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#bbbbbb"
SHADES = ["white", "#dbe9f6", "#a9cce8", "#6baed6"]
PLANE = {"xlabel": "first threshold", "ylabel": "second threshold", "aspect": 1}
HEIGHTS = np.array([0, 5, 1, 4, 2])


def chain(*functions: Any) -> Shape:
    values = np.column_stack(functions)
    return Shape([[i, i + 1] for i in range(len(values) - 1)], values=values)


A, B = chain(HEIGHTS, HEIGHTS), chain(HEIGHTS, HEIGHTS[::-1])


def barcode(*values: float) -> Any:
    return rank_invariant(chain(values)).barcode([1], [0], 0)


def draw_bars(ax: Any, bars: Any, end: float, colour: str = BLUE, shift: float = 0) -> None:
    """Draw bars from the top down, with an arrow on those that never die."""
    y = -np.arange(len(bars)) - shift
    endless = np.isinf(bars[:, 1])
    ax.plot(np.full(endless.sum(), end), y[endless], ">", color=colour, ms=11)
    ax.set(yticks=[], ylim=(-len(bars) + 0.3, 0.6))
    ax.spines["left"].set_visible(False)
    ax.hlines(y, bars[:, 0], np.minimum(bars[:, 1], end), colour, lw=6)


def draw_chain(ax: Any, shape: Shape, alpha: Any, y: Any) -> None:
    """Draw a chain at the heights y, and its sublevel complex in colour."""
    ax.plot(y, "o-", color=GREY)
    ax.plot(np.where((shape.values <= alpha).all(1), y, np.nan), "o-", color=BLUE, lw=3, ms=9)


def draw_counts(ax: Any, shape: Shape, title: str) -> None:
    """Shade each pair of thresholds by its number of pieces."""
    counts = rank_invariant(shape).hilbert_function([np.arange(-1, 6)] * 2, 0)
    ax.pcolormesh(*[np.arange(-1, 7)] * 2, counts.T, cmap=ListedColormap(SHADES))
    for (i, j), count in np.ndenumerate(counts):
        ax.text(i - 0.5, j - 0.5, count or "", ha="center", va="center", size=8, color="#444")
    ax.set(title=title, xticks=range(6), yticks=range(6), **PLANE)


def sublevel(*axes: Any) -> None:
    for ax, level in zip(axes, (1.5, 2.5, 4.5), strict=False):
        ax.axhspan(-0.5, level, color=SHADES[1])
        draw_chain(ax, chain(HEIGHTS), level, HEIGHTS)
        pieces = rank_invariant(chain(HEIGHTS)).rank([level], [level], 0)
        ax.set(title=f"At {level}: {pieces} pieces", xlabel="vertex", ylim=(-0.5, 5.5))
        ax.set_xticks(range(5))
        axes[3].axvline(level, color=GREY, ls=":")
    axes[0].set_ylabel("value")
    draw_bars(axes[3], barcode(*HEIGHTS), 6)
    axes[3].set(title="The barcode", xlabel="threshold", xticks=range(7))


def two_parameters(*axes: Any) -> None:
    for ax, plane, shape, name in zip(axes[::2], axes[1::2], (A, B), "ab", strict=True):
        ax.plot(shape.values[:, 0], "o-", color=BLUE, lw=3, ms=8, label="first")
        ax.plot(shape.values[:, 1], "s--", color=ORANGE, ms=4, label="second")
        ax.set(title=f"The functions on {name}", xlabel="vertex", xticks=range(5), ylim=(-0.3, 6.3))
        ax.legend(ncols=2, loc="upper center", borderpad=0, columnspacing=0.8, handlelength=1.5)
        draw_counts(plane, shape, f"Pieces of {name}")


def rank(plane: Any, ax: Any) -> None:
    alpha, beta = (1.2, 2.2), (5.2, 4.2)
    draw_counts(plane, B, "Pieces of b")
    plane.annotate("", beta, alpha, arrowprops={"arrowstyle": "->", "color": ORANGE, "lw": 2})
    plane.plot(*np.transpose([alpha, beta]), "o", color=ORANGE)
    for y, name, at in ((0, "alpha", alpha), (1, "beta", beta)):
        draw_chain(ax, B, at, np.full(5, y))
        ax.text(-0.3, y, f"{name} = {at}", ha="right", va="center")
    for vertex in np.flatnonzero((B.values <= alpha).all(1)):
        ax.arrow(vertex, 0.15, 0, 0.55, color=ORANGE, width=0.015, head_width=0.1)
    title = f"Two pieces, then two pieces, but rank {rank_invariant(B).rank(alpha, beta, 0)}"
    ax.set(title=title, xlim=(-2.3, 4.3), ylim=(-0.5, 1.5))
    ax.axis("off")


def line(plane: Any, ax: Any) -> None:
    direction, offset = np.array([1, 0.8]), np.array([0, 0.7])
    bars = rank_invariant(B).barcode(direction, offset, 0)
    draw_counts(plane, B, "A line across the pieces of b")
    plane.axline(offset, offset + direction, color=ORANGE, lw=2)
    for t in np.unique(bars[np.isfinite(bars)]):
        plane.plot(*(offset + t * direction), "o", color=ORANGE)
        ax.axvline(t, color=ORANGE, ls=":")
    draw_bars(ax, bars, 6)
    ax.set(title="Its barcode", xlabel="t, the position along the line", xlim=(0, 6.3))


def matching(ax: Any) -> None:
    first, second = barcode(*HEIGHTS), barcode(0.5, 6.5, 1)
    draw_bars(ax, second, 7.5, ORANGE, shift=0.3)
    draw_bars(ax, first, 7.5)
    ax.text(-0.2, 0, "chain", color=BLUE, ha="right", va="center")
    ax.text(-0.2, -0.3, "other", color=ORANGE, ha="right", va="center")
    ax.text(7.9, -0.15, f"paired: births differ by {second[0, 0] - first[0, 0]:g}", va="center")
    worst = matching_distance(chain(HEIGHTS), chain([0.5, 6.5, 1])).lower
    ax.text(7.9, -1.15, f"paired: deaths differ by {worst:g}", va="center", weight="bold")
    ax.text(7.9, -2, f"left over: half its length is {np.ptp(first[2]) / 2:g}", va="center")
    ax.set(xlabel="threshold", xlim=(-1, 11.5), xticks=range(8))


def worst_line(plane: Any, ax: Any) -> None:
    pair = rank_invariant(A), rank_invariant(B)
    for y, atol in enumerate((0.5, 0.1, 0.01)):
        found = matching_distance(*pair, atol=atol)
        ax.plot([found.lower, found.upper], [-y, -y], "|-", color=BLUE, lw=3, ms=14, mew=2)
        ax.text(found.lower, 0.25 - y, f"atol={atol}")
    ax.set(title="The proven interval", xlabel="distance", yticks=[], ylim=(-2.5, 0.7))
    ax.spines["left"].set_visible(False)

    def distance(share: float, shift: float) -> float:
        bars = (x.barcode([share, 1 - share], [shift, -shift], 0) for x in pair)
        return min(share, 1 - share) * bottleneck_distance(*bars, delta=0)

    shares, shifts = np.linspace(0.02, 0.98, 49), np.linspace(-3, 3, 49)
    shading = plane.contourf(shares, shifts, np.vectorize(distance)(shares, shifts[:, None]))
    plane.plot(found.direction[0], found.offset[0], "*", color=ORANGE, mec="white", ms=17)
    plane.figure.colorbar(shading, label="weighted bottleneck distance")
    plane.set(title="Each point is a line", xlabel="direction[0]", ylabel="offset[0]")


def interpolation(*axes: Any) -> None:
    edge, s = chain([0, 1], [1, 0]), np.linspace(0, 1, 201)
    for ax, method in zip(axes, ("linear", "axiswise"), strict=True):
        values = paper.Interpolant(edge, method)([0, 1], np.column_stack([1 - s, s]))
        ax.fill_between([-0.15, 0.7], -0.15, 0.7, color=SHADES[1], lw=0)
        ax.text(-0.1, -0.08, "at or below\n(0.7, 0.7)")
        ax.plot(*values.T, "o-", color=GREY, lw=3, ms=9, markevery=200)
        ax.plot(*values[(values <= 0.7).all(1)].T, color=ORANGE, lw=5)
        ax.set(xlabel="first value", ylabel="second value", aspect=1, xticks=[0, 1], yticks=[0, 1])
    axes[0].set_title("Linear: a false piece")
    axes[1].set_title("Axis-wise: none")


def rows_and_features(*axes: Any) -> None:
    values = [[0, 8, 1, 8, 2, 8, 3], [0, 8, 2, 8, 2, 8, 3], [0, 8, 2, 8, 3, 8, 4]]
    shapes, names = [chain(v) for v in values], ["one bar\nchanged", "three bars\nchanged"]
    for ax, changed, name in zip(axes, values[1:], names, strict=False):
        draw_bars(ax, barcode(*changed), 9, ORANGE, shift=0.3)
        draw_bars(ax, barcode(*values[0]), 9)
        ax.set(title=name.replace("\n", " ").capitalize(), xlabel="threshold", xticks=[0, 4, 8])
    rows = BifiltrationRankInvariant(0, infinity_values="max").fit_transform(shapes)
    features = SlicedWassersteinFeatures().fit_transform(rows)
    largest = [matching_distance(rows[0], row).lower for row in rows[1:]]
    summed = np.abs(features[1:] - features[0]).sum(1)
    titles = ("Rows: the largest", "Features: the sum")
    for ax, apart, title in zip(axes[2:], (largest, summed), titles, strict=True):
        ax.bar_label(ax.bar(names, apart, 0.6, color=ORANGE), fmt="%.2f")
        ax.set(title=title, ylabel="distance", yticks=[], ylim=(0, 1.15 * max(apart)))


PANELS = {sublevel: [1] * 4, two_parameters: [1] * 4, rank: [1, 2], line: [1, 2], matching: [1]}
PANELS |= {worst_line: [4, 3], interpolation: [1, 1], rows_and_features: [1] * 4}

if __name__ == "__main__":
    plt.rcParams.update({"axes.spines.top": False, "axes.spines.right": False})
    plt.rcParams.update({"axes.titlesize": 11, "legend.frameon": False})
    for draw, widths in PANELS.items():
        figure = plt.figure(figsize=(9, 2.8), dpi=130, layout="constrained")
        draw(*figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0])
        figure.canvas.draw()
        # White paper reads on a dark page too, and a palette keeps the file small.
        picture = Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB")
        picture = ImageOps.expand(picture, 10, "white").quantize(128)
        picture.save(Path(__file__).with_name(f"{draw.__name__}.png"), optimize=True)
    for name in ("learn_functions", "match_loop"):
        folder = Path(__file__).resolve().parent
        example = folder.parents[1] / "examples" / f"{name}.py"
        subprocess.run([sys.executable, example], cwd=folder, check=True)
