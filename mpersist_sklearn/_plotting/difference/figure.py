"""The figure of an explanation: two shapes with their regions, above their barcodes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from plotly import graph_objects as go
from plotly.subplots import make_subplots

from ..._arrays import Bools, Ints
from ..._complexes.stand_in import StandIn, nearest_rows, painted
from ..._explanation.explain import Explanation, explain
from ..._explanation.samples import named_samples
from ..._explanation.summary import amount, ceiling
from ..panels import scene
from ..style import Params, finished
from ..text import literal
from .barcodes import add_barcodes
from .highlights import frame_flat, highlighted, is_flat
from .pairs import picture_pair
from .viewpoint import facing

#: In pixels: the side of a shape's panel, the height of a barcode, and the gap between them.
_SIDE, _BARS, _GAP = 390, 135, 30
#: Plotly's toolbar lies over this many pixels at the top, so the title starts below them.
_TOOLBAR = 30
_MARGIN = {"l": 10, "r": 10, "t": 62 + _TOOLBAR, "b": 84}


def plot_difference(
    a: Any,
    b: Any,
    *,
    names: Sequence[str] = ("shape a", "shape b"),
    points: Sequence[Any] | None = None,
    up: Sequence[float] | None = None,
    plotly_params: Params = None,
    **options: Any,
) -> go.Figure:
    """Show where two samples differ: the regions of `explain`, above the two barcodes.

    The regions and their bars are orange. The bars that decide the distance have a black outline.

    Parameters
    ----------
    a, b : what `explain` takes
        Meshes or scans with values, or the complexes of images, volumes, clouds or graphs.
    names : pair of str, default=("shape a", "shape b")
    points : pair of array-like of shape (n_vertices, 2 or 3), optional
        Where to draw the vertices of each. By default at their own coordinates; a graph without
        any is laid out by its shortest paths.
    up : array-like of shape (3,), optional
        The direction that is drawn upwards. By default the shapes are stood on their legs. From
        there, both are turned so that the regions can be seen.
    plotly_params : dict, optional
    **options
        Those of `explain`, such as `homology_dimensions`, `atol` and `infinity_values`.
    """
    labels, samples = named_samples(a, b, names)
    shown = [painted(x) if isinstance(x, StandIn) and points is None else x for x in samples]
    pictures = picture_pair(shown, labels, points, up)
    result = explain(*samples, names=labels, **options)
    regions, cycles = zip(
        *map(_on_shown, samples, shown, result.regions, result.cycles), strict=True
    )
    pictures = facing(pictures, regions, result.distance.dimension == 1)
    height = _SIDE + _GAP + _BARS
    figure = make_subplots(
        2,
        2,
        specs=[[{"type": "xy" if is_flat(p) else "scene"} for p in pictures], [{}, {}]],
        row_heights=[_SIDE, _BARS],
        horizontal_spacing=0,
        vertical_spacing=_GAP / height,
        subplot_titles=[f"<b>{literal(name)}</b>" for name in labels],
    )
    figure.update_annotations(font_size=17)
    both = np.vstack([p.points if p.is_volume else p.points[p.used] for p in pictures])
    for i, picture in enumerate(pictures):
        region = regions[i]
        see_through = result.distance.dimension > 0 and bool(region.any())
        figure.add_traces(highlighted(picture, region, cycles[i], see_through), 1, i + 1)
        if is_flat(picture):
            frame_flat(figure.get_subplot(1, i + 1), picture)
        else:
            figure.get_subplot(1, i + 1).update(scene(both))
    add_barcodes(figure, result, row=2)
    whole = _MARGIN["t"] + height + _MARGIN["b"]
    top = 1 - (_TOOLBAR + 4) / whole
    figure.update_layout(
        width=_MARGIN["l"] + 2 * _SIDE + _MARGIN["r"],
        height=whole,
        margin=_MARGIN,
        title={"text": _title(result), "x": 0.5, "y": top, "yanchor": "top", "font_size": 17},
        legend={"orientation": "h", "x": 0.5, "xanchor": "center", "y": -0.09, "itemclick": False},
    )
    return finished(figure, plotly_params, font_size=14)


def _on_shown(sample: Any, shown: Any, region: Bools, cycle: Ints) -> tuple[Bools, Ints]:
    """Carry a region from a stand-in to the mesh that is drawn, which lacks the graph's edges."""
    return (region, cycle) if shown is sample else (region[nearest_rows(sample, shown)], cycle[:0])


def _title(result: Explanation) -> str:
    if result.distance.lower:
        return f"The distance is {amount(result.distance)}"
    return f"No difference was found: the distance is {ceiling(result.distance)}"
