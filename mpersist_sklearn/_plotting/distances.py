"""Figures of distances: on every line, on the best line, and as a matrix."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from plotly import graph_objects as go

from .._distance.line.distances import distances_on_lines
from .._distance.pair.matching import PAIR_NAMES, matching_distance
from .._distance.reports.result import MatchingResult
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.samples import comparable
from .diagrams import DiagramAxes, optimal_matching
from .style import (
    BLUE,
    GREY,
    ORANGE,
    Params,
    broken_line,
    colour_axis,
    finished,
    window,
)
from .text import texts


def _compare(
    a: Any, b: Any, homology_dimensions: Any = None, **options: Any
) -> tuple[list[RankInvariant], tuple[int, ...], MatchingResult]:
    reduction = {name: options.pop(name, None) for name in ("coeff", "infinity_values")}
    pair, dimensions = comparable((a, b), homology_dimensions, names=PAIR_NAMES, **reduction)
    result = matching_distance(*pair, homology_dimensions=dimensions, **options)
    if result.lower == np.inf:
        raise ValueError(
            f"the distance is infinite: the Betti numbers differ in H{result.dimension}; "
            "pass infinity_values='max' to compare them all the same"
        )
    return pair, dimensions, result


def _pair_names(names: Any) -> list[str]:
    """Return what a plot of two shapes calls them."""
    return ["a", "b"] if names is None else texts(names, "names", 2, "shapes")


def _title(result: MatchingResult, names: Any) -> str:
    pair = "" if names is None else " and ".join(_pair_names(names)) + "<br>"
    bounds = f"[{result.lower:.4g}, {result.upper:.4g}]"
    return f"{pair}matching distance in {bounds}, from H{result.dimension}"


def plot_line_distances(
    a: Any,
    b: Any,
    *,
    names: Sequence[str] | None = None,
    plotly_params: Params = None,
    **options: Any,
) -> go.Figure:
    """Show the rescaled bottleneck distance on every line, for k = 2, with the best line marked.

    A line has the direction ``(s, 1 - s)`` and passes through the centre of the values moved by
    ``(offset, -offset)``. `names` are those of the two shapes, and `options` go to
    `matching_distance`.
    """
    _pair_names(names)  # Refuses bad ones before the search.
    pair, dimensions, result = _compare(a, b, **options)
    low, high = window(*pair)
    centre = (low + high) / 2
    on_line = result.offset + (centre.sum() - result.offset.sum()) * result.direction
    best = float(on_line[0] - centre[0])
    reach = 1.05 * max(float((high - low).max()) / 2, abs(best))
    shares, shifts = (np.arange(101) + 0.5) / 101, np.linspace(-reach, reach, 101)
    s, shift = (grid.ravel() for grid in np.meshgrid(shares, shifts))
    lines = np.column_stack([s, 1 - s]), centre + np.column_stack([shift, -shift])
    first, second = (x._content.presentations for x in pair)
    found = [distances_on_lines(first[q], second[q], *lines) for q in dimensions]
    z = np.max(found, axis=0).reshape(len(shifts), -1)
    colours = colour_axis("distance on the line")
    figure = go.Figure(go.Heatmap(x=shares, y=shifts, z=z, zmin=0, **colours))
    star = {"symbol": "star", "size": 18, "color": ORANGE, "line": {"color": "white", "width": 1}}
    figure.add_scatter(x=result.direction[:1], y=[best], mode="markers", marker=star)
    figure.data[-1].update(name="best line", showlegend=True, cliponaxis=False)
    figure.update_xaxes(title="s, for the direction (s, 1 - s)", range=[0, 1])
    figure.update_yaxes(title="offset from the centre", range=[-reach, reach])
    legend = {"orientation": "h", "y": -0.2}
    return finished(figure, plotly_params, title=_title(result, names), legend=legend)


def plot_matching(
    a: Any,
    b: Any,
    *,
    names: Sequence[str] | None = None,
    plotly_params: Params = None,
    **options: Any,
) -> go.Figure:
    """Show the two rescaled diagrams on the best line, and an optimal matching between them.

    The pair that sets the distance is drawn heavily. `names` are those of the two shapes, and
    `options` go to `matching_distance`.
    """
    first, second = _pair_names(names)
    pair, _, result = _compare(a, b, **options)
    # The same line, rescaled, and starting where it first passes the least values.
    direction = result.direction / result.direction.min()
    start = ((np.minimum(*(x.value_range[0] for x in pair)) - result.offset) / direction).max()
    bars = [x.barcode(direction, result.offset, result.dimension) - start for x in pair]
    axes = DiagramAxes(bars)
    segments = np.minimum(optimal_matching(*bars), axes.infinity)
    order = np.argsort(np.abs(segments[:, 0] - segments[:, 1]).max(axis=1, initial=0.0))
    for name, chosen, line in [
        ("matching", order[:-1], {"color": GREY, "width": 1}),
        ("costliest pair", order[-1:], {"color": "black", "width": 3}),
    ]:
        x, y = broken_line(segments[chosen])
        axes.figure.add_scatter(x=x, y=y, mode="lines", name=name, line=line)
    axes.add_bars(bars[0], first, color=BLUE)
    axes.add_bars(bars[1], second, color=ORANGE, symbol="diamond")
    return finished(axes.figure, plotly_params, title=_title(result, names))


def plot_matrix(distances: Any, *, plotly_params: Params = None) -> go.Figure:
    """Show a distance matrix."""
    figure = go.Figure(go.Heatmap(z=distances, **colour_axis("distance")))
    figure.update_xaxes(title="fitted sample", constrain="domain")
    figure.update_yaxes(title="sample", autorange="reversed", scaleanchor="x", constrain="domain")
    return finished(figure, plotly_params, width=640, height=600)
