"""The degree-Rips bifiltration (Lesnick and Wright, 2015).

At scale r and level d it is the Rips complex of the points that have at least d others within r.
So a simplex has one grade for each level: the least scale at which it is there.
"""

import numpy as np

from ..._arrays import Floats, Ints, offsets
from ..._complexes.antichains import Copies
from ..._complexes.multifiltration import Graded, Multifiltration, built
from . import limits
from .adjacency import Entries
from .cliques import has_larger
from .forecast import check_edges, forecast
from .rips import short_edges, small_rips_complex
from .spaces import Points


def degree_rips(
    space: Points,
    radius: float,
    top: int,
    degrees: Ints | None = None,
    as_lengths: bool = False,
    scale_last: bool = False,
) -> Multifiltration:
    """Build it at ascending `degrees` from 0, or at all. Grades are (diameter, -degree).

    With `as_lengths`, degrees are scaled so that the greatest possible is the cloud's diameter.
    Simplices that change no homology below dimension `top` are left out.
    """
    n = len(space)
    levels = np.arange(n) if degrees is None else degrees

    def entries_of(rows: Ints, edges: Ints, lengths: Floats, thinning: float) -> Entries:
        thinned = np.unique(np.ceil(levels * thinning)).astype(np.int64)
        most = np.bincount(edges.ravel(), minlength=1).max()
        return Entries(_entries(len(rows), edges, lengths, thinned[thinned <= most]), True)

    check_edges(space, radius, top, len(levels))
    forecast(space, radius, top, len(levels), entries_of)
    edges, lengths = short_edges(space, radius, top, len(levels))
    levels = levels[: np.bincount(edges.ravel(), minlength=1).max() + 1]
    if n * len(levels) > limits.MAX_GRADES:
        raise limits.too_large(space, top, f"{limits.MAX_GRADES:,} grades", len(levels))
    entries = _entries(n, edges, lengths, levels)
    if len(edges) > 2 * (few := 4 * limits.most_simplices(len(levels))):
        # Long edges take most of the time and are nearly all removed. So a complex that is too
        # large is refused much sooner on its short ones.
        short = lengths < np.partition(lengths, few)[few]
        small_rips_complex(space, edges[short], lengths[short], top, Entries(entries, True))
    faces, diameters = small_rips_complex(space, edges, lengths, top, Entries(entries, True))
    unit = space.diameter() / max(n - 1, 1) if as_lengths else 1.0
    copies = [
        _grades(block, scales, entries, 0.0 - levels * unit, scale_last)
        for block, scales in zip(faces.simplices, diameters, strict=True)
    ]
    points = space.table if type(space) is Points else None
    cut = top if has_larger(n, edges, top + 1) else None
    reach = None if scale_last else lengths.max(initial=0)
    filtration = built(Graded(faces, copies), points, cut, reach)
    if radius == np.inf and not scale_last:
        vars(filtration)["_model"] = ("degree-Rips", *levels.tolist()), levels * unit
    return filtration


def _entries(n: int, edges: Ints, lengths: Floats, levels: Ints) -> Floats:
    """Return the scale from which each point has each degree, or ``inf``."""
    ends, both = edges.ravel(), np.repeat(lengths, 2)
    starts = offsets(np.bincount(ends, minlength=n))
    ascending = np.append(both[np.lexsort([both, ends])], np.inf)
    places = starts[:-1, None] + levels - 1
    return np.where(levels > 0, ascending[np.where(places < starts[1:, None], places, -1)], 0.0)


def _grades(
    simplices: Ints, diameters: Floats, entries: Floats, values: Floats, scale_last: bool
) -> Copies:
    """Of the levels at which a simplex enters at one scale, keep the highest."""
    scales = np.repeat(diameters[:, None], len(values), axis=1)
    for vertices in simplices.T:
        np.maximum(scales, entries[vertices], out=scales)
    least = scales < np.inf
    least[:, :-1] &= scales[:, :-1] < scales[:, 1:]
    if scale_last:  # Each simplex's grades stay in lexicographic order.
        scales, least, values = scales[:, ::-1], least[:, ::-1], values[::-1]
    columns = [scales[least], values[np.nonzero(least)[1]]]
    return Copies(np.column_stack(columns[:: 1 - 2 * scale_last]), offsets(least.sum(axis=1)))
