"""Plots, as Plotly figures. They need the ``plot`` extra.

Each takes ``plotly_params``, a dict whose "layout" and "traces" update the figure.
"""

from ._pickling import publish as _publish
from ._plotting import (
    plot_barcode,
    plot_difference,
    plot_hilbert_function,
    plot_interpolants,
    plot_line_distances,
    plot_matching,
    plot_neighbors,
    plot_precision_recall,
    plot_shape,
    plot_signed_barcode,
    plot_sublevel,
)

__all__ = [
    "plot_barcode",
    "plot_difference",
    "plot_hilbert_function",
    "plot_interpolants",
    "plot_line_distances",
    "plot_matching",
    "plot_neighbors",
    "plot_precision_recall",
    "plot_shape",
    "plot_signed_barcode",
    "plot_sublevel",
]
_publish(__name__, __all__)
