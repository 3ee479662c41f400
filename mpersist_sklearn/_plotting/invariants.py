"""Figures of one sample's homology."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from plotly import graph_objects as go
from plotly.subplots import make_subplots

from .. import _validation as check
from .._arrays import Floats
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.samples import comparable
from .style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    Params,
    broken_line,
    colour_axis,
    colour_bar,
    finished,
    slider,
    window,
)
from .text import function_names

_ANGLES = range(5, 90, 10)
_SHIFTS = np.linspace(-0.45, 0.45, 19)
_MOST_BARS = 60


def _add_hilbert(
    figure: go.Figure, invariant: RankInvariant, q: int, column: int, names: Any
) -> int:
    """Draw the Hilbert function with the generators and relations; return its maximum."""
    low, high = window(invariant)
    x, y = np.linspace(low, high, 200).T
    ranks = invariant.hilbert_function([x, y], q).T.astype(np.int32)
    hover = "rank %{z}<extra></extra>"
    heatmap = go.Heatmap(x=x, y=y, z=ranks, coloraxis="coloraxis", hovertemplate=hover)
    figure.add_trace(heatmap, 1, column)
    born, killed, _ = invariant.betti_numbers(q)
    for name, grades, marker in [
        ("relations", killed, {"color": ORANGE, "symbol": "x"}),
        ("generators", born, {"color": GREEN}),
    ]:
        points = go.Scatter(x=grades[:, 0], y=grades[:, 1], mode="markers", marker=marker)
        points.update(name=name, legendgroup=name, showlegend=column == 1, marker_size=7)
        figure.add_trace(points, 1, column)
    first, second = function_names(names, 2)
    figure.update_xaxes(title=first, range=[low[0], high[0]], row=1, col=column)
    figure.update_yaxes(title=second, range=[low[1], high[1]], row=1, col=column)
    return int(ranks.max())


def _rank_colours(most: int, x: float = 1.02) -> dict[str, Any]:
    bar = colour_bar("rank", dtick=max(1, most // 6), x=x)
    scale = [[0, "#ffffff"], [1, "#4a5f80"]]
    return {"colorscale": scale, "cmin": 0, "cmax": max(most, 1), "colorbar": bar}


def plot_hilbert_function(
    x: Any,
    *,
    homology_dimensions: int | Sequence[int] | None = None,
    names: Sequence[str] | None = None,
    plotly_params: Params = None,
) -> go.Figure:
    """Show the Hilbert function of a shape, invariant or row, with generators and relations.

    `names` are those of the two functions.
    """
    [invariant], dimensions = comparable([x], homology_dimensions)
    figure = make_subplots(1, len(dimensions), subplot_titles=[f"H{q}" for q in dimensions])
    most = max(_add_hilbert(figure, invariant, q, i + 1, names) for i, q in enumerate(dimensions))
    legend = {"orientation": "h", "y": -0.2}
    return finished(figure, plotly_params, coloraxis=_rank_colours(most), legend=legend)


def _slice(invariant: RankInvariant, q: int, angle: float, shift: float) -> tuple[Floats, Floats]:
    """Return a line across the window, and its longest bars against the distance along it."""
    low, high = window(invariant)
    cosine, sine = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    direction = np.array([cosine, sine]) * (high - low)
    direction /= np.linalg.norm(direction)
    offset = (low + high) / 2 + shift * np.array([-1, 1]) * (high - low)
    reach = float(np.linalg.norm(high - low))
    bars = invariant.barcode(direction, offset, q)
    bars = np.minimum(bars[np.argsort(bars[:, 0] - bars[:, 1])[:_MOST_BARS]], 1e3 * reach)
    heights = np.repeat(1 + np.arange(len(bars)), 2).reshape(-1, 2)
    line = offset + np.outer([-reach, reach], direction)
    return line.T, broken_line(np.stack([bars, heights], axis=2))


def plot_barcode(
    x: Any, *, dimension: int = 0, names: Sequence[str] | None = None, plotly_params: Params = None
) -> go.Figure:
    """Show the barcode on a line, longest bars first, with sliders for its angle and its offset.

    `names` are those of the two functions.
    """
    [invariant], _ = comparable([x], check.integer(dimension, "dimension"))
    titles = [f"H{dimension} and the line", "the barcode on it"]
    figure = make_subplots(1, 2, subplot_titles=titles, horizontal_spacing=0.18)
    most = _add_hilbert(figure, invariant, dimension, 1, names)
    # Plotly's sliders cannot read each other. So there are traces for every angle: one slider
    # chooses which are visible, and the other rewrites the data of them all.
    data = [[part for a in _ANGLES for part in _slice(invariant, dimension, a, s)] for s in _SHIFTS]
    moving = list(range(len(figure.data), len(figure.data) + len(data[0])))
    angles = [angle for angle in _ANGLES for _ in range(2)]
    for i, (u, v) in enumerate(data[len(data) // 2]):
        trace = go.Scatter(x=u, y=v, mode="lines", line={"color": BLUE, "width": 2 + 4 * (i % 2)})
        figure.add_trace(trace.update(visible=angles[i] == 45, showlegend=False), 1, 1 + i % 2)
    steps = {
        "angle": [(f"{a}°", {"visible": [b == a for b in angles]}) for a in _ANGLES],
        "offset": [
            (f"{s:.2f}", {"x": [p[0].tolist() for p in at], "y": [p[1].tolist() for p in at]})
            for s, at in zip(_SHIFTS.round(2) + 0.0, data, strict=True)
        ],
    }
    sliders = [
        slider(f"{name}: ", [(t, [c, moving]) for t, c in changes], len(changes) // 2)
        | {"x": 0.55 * i, "y": -0.12, "len": 0.45}
        for i, (name, changes) in enumerate(steps.items())
    ]
    reach = 0.75 * float(np.linalg.norm(np.diff(window(invariant), axis=0)))
    n_bars = max(len(part[0]) // 3 for at in data for part in at[1::2])
    figure.update_xaxes(title="distance along the line", range=[-reach, reach], row=1, col=2)
    figure.update_yaxes(range=[n_bars + 1, 0], visible=False, row=1, col=2)
    figure.update_xaxes(zerolinecolor=GREY, zerolinewidth=1, row=1, col=2)
    legend = {"orientation": "h", "y": 1.16}
    colours = _rank_colours(most, 0.42)
    return finished(
        figure, plotly_params, sliders=sliders, coloraxis=colours, legend=legend, height=620
    )


def plot_landscapes(
    layers: Mapping[int, Floats], grid: Floats, *, plotly_params: Params = None
) -> go.Figure:
    """Show ``(n_layers, n_points)`` landscapes for each homology dimension, on a planar grid."""
    if len(grid) != 2 or not layers:
        raise ValueError("this plot is for k = 2, and for homology dimensions that were fitted")
    n_layers = len(next(iter(layers.values())))
    panels = list(product(layers, range(n_layers)))
    titles = [f"H{q}, layer {j + 1}" for q, j in panels]
    figure = make_subplots(len(layers), n_layers, subplot_titles=titles, shared_yaxes=True)
    for i, (q, j) in enumerate(panels):
        z = layers[q][j].reshape(grid.shape[1], -1).T
        heatmap = go.Heatmap(x=grid[0], y=grid[1], z=z, coloraxis="coloraxis")
        figure.add_trace(heatmap, i // n_layers + 1, j + 1)
    figure.update_xaxes(title="function 1", row=len(layers))
    figure.update_yaxes(title="function 2", col=1)
    colours = colour_axis("height of the landscape")
    return finished(figure, plotly_params, coloraxis=colours, height=130 + 220 * len(layers))
