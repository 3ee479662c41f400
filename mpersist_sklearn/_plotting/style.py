"""What all figures share."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from plotly import graph_objects as go

from .._arrays import Floats, joint_range
from .._persistence.invariants.invariant import RankInvariant
from .text import without_links

Params = Mapping[str, Any] | None

BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#888888"


def finished(figure: go.Figure, plotly_params: Params, **layout: Any) -> go.Figure:
    """Apply our layout, and then the user's."""
    margin = {"l": 60, "r": 30, "t": 70, "b": 60, **figure.layout.margin.to_plotly_json()}
    figure.update_layout(template="plotly_white", margin=margin)
    figure.update_layout(**layout)
    params = without_links(dict(plotly_params or {}))
    figure.update_traces(params.pop("traces", params.pop("trace", None)))
    figure.update_layout(params.pop("layout", None))
    if params:
        raise ValueError(f"plotly_params may hold 'layout' and 'traces', not {list(params)}")
    return figure


def colour_bar(title: str, **more: Any) -> dict[str, Any]:
    """Return a colour bar whose title, which is markup, runs along it."""
    return {"title": {"text": title, "side": "right"}, "thickness": 14, **more}


def colour_axis(title: str) -> dict[str, Any]:
    """Return the usual colours, with a titled bar."""
    return {"colorscale": "Viridis", "colorbar": colour_bar(title)}


def slider(name: str, steps: list[tuple[str, list[Any]]], active: int, **place: Any) -> Any:
    """Return a slider. Each step is a label, and the arguments of ``Plotly.restyle``."""
    return {
        "steps": [{"label": label, "method": "restyle", "args": args} for label, args in steps],
        "active": active,
        "currentvalue": {"prefix": name},
        **place,
    }


def padded_range(points: Iterable[Floats]) -> Floats:
    """Return a ``(2, k)`` window that shows the points with a margin."""
    low, high = joint_range(points)
    margin = 0.06 * np.where(high > low, high - low, 1.0)
    return np.array([low - margin, high + margin])


def window(*invariants: RankInvariant) -> Floats:
    """Return a window on all grades of some two-parameter invariants."""
    if invariants[0].n_parameters != 2:
        raise ValueError(f"this plot is for k = 2, not {invariants[0].n_parameters}")
    caps = [x.infinity_values[None] for x in invariants if x.infinity_values is not None]
    return padded_range([x.value_range for x in invariants] + caps)


def broken_line(segments: Any) -> Floats:
    """Turn ``(n, 2, d)`` segments into the d coordinate arrays of one trace with gaps."""
    ends = np.asarray(segments, dtype=np.float64)
    gaps = np.full((len(ends), 1, ends.shape[2]), np.nan)
    return np.concatenate([ends, gaps], axis=1).reshape(-1, ends.shape[2]).T
