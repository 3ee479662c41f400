"""The signed barcode, with one rectangle to stand for each piece or loop."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from plotly import graph_objects as go

from .. import _validation as check
from .._arrays import Floats, Ints
from .._persistence.invariants.invariant import Grid
from .._persistence.invariants.samples import comparable
from .style import BLUE, ORANGE, Params, broken_line, finished, window
from .text import function_names

_MOST_FILLED, _MOST_DIAGONALS, _N_PIXELS = 30, 500, 300


def plot_signed_barcode(
    x: Any,
    *,
    dimension: int = 0,
    grid: Grid = None,
    names: Sequence[str] | None = None,
    plotly_params: Params = None,
) -> go.Figure:
    """Show the signed barcode of a shape, invariant or row, for k = 2.

    A piece or loop with a ragged outline is a sum of many rectangles that nearly cancel. So only
    the thickest positive ones are filled, and no more at any point than the Betti number there.
    The legend switches on the diagonals of the 500 thickest of each sign. `grid` is that of
    `RankInvariant.signed_barcode`, and `names` are those of the two functions.
    """
    [invariant], [q] = comparable([x], check.integer(dimension, "dimension"))
    low, high = window(invariant)
    first, second = function_names(names, 2)
    births, deaths, weights = invariant.signed_barcode(q, grid)
    corners = np.stack([births, deaths], axis=1).clip(low, high)
    thickness, length = np.sort((corners[:, 1] - corners[:, 0]) / (high - low)).T
    order = np.lexsort([-length, -thickness])
    corners, weights, thickness = corners[order], weights[order], thickness[order]
    figure = go.Figure()
    for i, row in enumerate(_filled((corners - low) / (high - low), weights)):
        (left, bottom), (right, top) = corners[row]
        figure.add_scatter(
            x=[left, right, right, left, left],
            y=[bottom, bottom, top, top, bottom],
            mode="lines",
            line={"color": BLUE, "width": 1},
            fill="toself",
            fillcolor=BLUE,
            opacity=0.1 + 0.5 * thickness[row] / thickness[0],
            name="pieces" if q == 0 else "loops" if q == 1 else "cavities",
            legendgroup="filled",
            showlegend=i == 0,
        )
    for name, colour, own in ("positive", BLUE, weights > 0), ("negative", ORANGE, weights < 0):
        u, v = broken_line(corners[own][:_MOST_DIAGONALS])
        style = {"mode": "lines", "line": {"color": colour, "width": 1}, "opacity": 0.4}
        figure.add_scatter(x=u, y=v, name=f"{name} ({own.sum():,})", visible="legendonly", **style)
    figure.update_xaxes(title=first, range=[low[0], high[0]])
    figure.update_yaxes(title=second, range=[low[1], high[1]])
    return finished(figure, plotly_params, title=f"H{q}: the signed barcode", showlegend=True)


def _filled(corners: Floats, weights: Ints) -> list[int]:
    """Take each positive rectangle in the unit square, in turn, that fits under the sum of all."""
    pixels = np.round(corners * _N_PIXELS).astype(np.int64)
    steps = np.zeros((_N_PIXELS + 1, _N_PIXELS + 1), np.int64)
    for i, j in product((0, 1), repeat=2):
        np.add.at(steps, (pixels[:, i, 0], pixels[:, j, 1]), (-1) ** (i + j) * weights)
    room = steps.cumsum(axis=0).cumsum(axis=1)
    filled: list[int] = []
    for row in np.repeat(np.arange(len(weights)), weights.clip(0)).tolist():
        under = room[slice(*pixels[row, :, 0]), slice(*pixels[row, :, 1])]
        if under.size and under.min() > 0:
            under -= 1
            filled.append(row)
            if len(filled) == _MOST_FILLED:
                break
    return filled
