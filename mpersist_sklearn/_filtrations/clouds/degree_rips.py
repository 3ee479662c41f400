"""The degree-Rips bifiltration (Lesnick and Wright, 2015).

At scale r and level d it is the Rips complex of the points that have at least d others within r.
So a simplex has one grade for each level: the least scale at which it is there.

A point has degree d from the length of its d-th shortest edge on, taken before any edge is removed.
So at level d a simplex enters at the greatest of its diameter and those lengths of its vertices.
That rises with d, and of the levels with one scale only the highest is a least grade. The
`collapse` asks that its vertex be there by the edge's scale at every level, which is all that its
argument needs. With fewer levels, the module is by definition that of those levels.
"""

import numpy as np

from ..._arrays import Bools, Floats, Ints, offsets, stable_order
from ..._complexes.antichains import Copies
from ..._complexes.multifiltration import Graded, Multifiltration, built
from ..._complexes.simplices import Skeleton
from . import limits
from .adjacency import Entries
from .cliques import has_larger
from .collapse import needed_edges
from .forecast import check_edges, forecast
from .levels import Steps, edge_steps, simplex_steps, vertex_steps
from .rips import flag_complex, short_edges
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
    Simplices and grades that change no homology below dimension `top` are left out.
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
        _graded(space, edges[short], lengths[short], entries, top)
    faces, steps = _graded(space, edges, lengths, entries, top)
    unit = space.diameter() / max(n - 1, 1) if as_lengths else 1.0
    copies = [_copies(x, 0.0 - levels * unit, scale_last) for x in steps]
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


def _graded(
    space: Points, edges: Ints, lengths: Floats, entries: Floats, top: int
) -> tuple[Skeleton, list[Steps]]:
    """Return the simplices that have a grade, and these grades."""
    n_levels = entries.shape[1]
    kept = needed_edges(edges, lengths, Entries(entries, True))
    if len(kept) > (most := limits.most_simplices(n_levels)):
        raise limits.too_large(space, top, f"{most:,} simplices", n_levels)
    edges = edges[kept]
    used, own = _in_use(len(edges), edge_steps(edges, lengths[kept], entries))
    edges = edges[used]
    steps, tops = [vertex_steps(entries)], list[Steps]()

    def counted(more: Steps) -> Steps:
        if sum(len(x.owners) for x in (*steps[1:], *tops, more)) > limits.MAX_GRADES:
            raise limits.too_large(space, top, f"{limits.MAX_GRADES:,} grades", n_levels)
        return more

    def sieve(part: Ints) -> Bools:
        needed, found = _in_use(len(part), simplex_steps(part, edges, own, entries, True))
        before = int(tops[-1].owners.max()) + 1 if tops else 0
        if len(found.owners):
            tops.append(counted(found._replace(owners=before + found.owners)))
        return needed

    steps.append(counted(own))
    faces = flag_complex(space, edges, top, most, n_levels, sieve)
    for block in faces.simplices[2:top]:
        steps.append(counted(simplex_steps(block, edges, own, entries, False)))
    steps += [Steps(*map(np.concatenate, zip(*tops, strict=True)))] if tops else []
    return faces, steps[: len(faces.simplices)]


def _in_use(n_simplices: int, steps: Steps) -> tuple[Bools, Steps]:
    """Mark the simplices that have a grade, and number the owners among those."""
    used = np.bincount(steps.owners, minlength=n_simplices) > 0
    return used, steps._replace(owners=(used.cumsum() - 1)[steps.owners])


def _copies(steps: Steps, values: Floats, scale_last: bool) -> Copies:
    """Put each simplex's grades in lexicographic order."""
    levels = steps.levels.max() - steps.levels if scale_last else steps.levels
    order = stable_order(np.column_stack([steps.owners, levels]))
    columns = [steps.scales[order], values[steps.levels[order]]]
    starts = offsets(np.bincount(steps.owners))
    return Copies(np.column_stack(columns[:: 1 - 2 * scale_last]), starts)
