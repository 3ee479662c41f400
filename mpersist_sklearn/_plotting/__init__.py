"""Figures. Nothing imports this until a plot is asked for."""

# ruff: noqa: F401 (`plotting` lists what is public, and the estimators use the rest.)

try:
    import plotly
except ImportError as error:
    raise ImportError("plots need Plotly: install it, or this package's 'plot' extra") from error

from .diagrams import plot_diagram
from .difference.figure import plot_difference
from .distances import plot_line_distances, plot_matching, plot_matrix
from .invariants import plot_barcode, plot_hilbert_function, plot_landscapes
from .retrieval import plot_precision_recall
from .shapes import plot_interpolants, plot_neighbors, plot_shape
from .signed import plot_signed_barcode
from .sublevel.figure import plot_sublevel
