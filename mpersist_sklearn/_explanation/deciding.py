"""The bar that decides a bottleneck distance d, and its partner.

A pair that costs d in an optimal matching may be innocent: a cheaper partner may be free. Just
below d, though, some set of long bars has too few partners in reach (Hall's theorem), and that
crowd does not depend on any matching. The deciding pair is its cheapest way out. Of several that
tie, one may take a bar that another bar needs, so only those in some optimal matching count.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow
from scipy.spatial import cKDTree

from .._arrays import Floats, Ints

#: A row of each barcode, or None for a bar's missing partner.
Pair = tuple[int | None, int | None]


class _Way(NamedTuple):
    """A bar of a crowd, alone or with a partner that is not taken."""

    cost: float
    pair: Pair
    #: Whether the partner only stands by for another one that is as near.
    is_reserve: bool = False


def deciding_pair(first: Floats, second: Floats, distance: float) -> Pair:
    """Return the rows of the two bars. They swap when the barcodes do."""
    if distance == np.inf:
        return _surplus(first, second)
    rounding = 2.0**-48 * _size(first, second)
    # The search rounded in its own way, so its distance may be a little above ours.
    for margin in (2.0**-40, 2.0**-30, 2.0**-20, 2.0**-10, 1.0):
        reach = max(distance * (1 - margin) - rounding, 0.0)
        ways = _ways_out(first, second, reach, rounding)
        for way in _ways_out(second, first, reach, rounding):
            ways.append(way._replace(pair=way.pair[::-1]))
        if ways:
            least = min(way.cost for way in ways)
            tied = [way for way in ways if way.cost <= least + rounding]
            tied.sort(key=lambda way: (way.is_reserve, _precedence(first, second, way.pair)))
            pairs = [way.pair for way in tied]
            if len(set(pairs)) > 1:
                limit = max(least, distance) * (1 + margin) + rounding
                pairs = _in_some_matching(pairs, first, second, reach, limit) or pairs
            return pairs[0]
    return None, None


def _precedence(first: Floats, second: Floats, pair: Pair) -> tuple[int, list[tuple[float, ...]]]:
    """Prefer a bar alone, then long bars, then early ones, whichever side they are on."""
    bars = [side[i] for side, i in zip((first, second), pair, strict=True) if i is not None]
    return len(bars), sorted((birth - death, birth, death) for birth, death in bars)


def _in_some_matching(
    pairs: list[Pair], first: Floats, second: Floats, reach: float, limit: float
) -> list[Pair]:
    """Keep the pairs that some matching holds in which nothing costs more than `limit`.

    Each side gets a last node, which takes the other's bars that stay alone. Given one perfect
    matching, an edge is in some other if it lies on a cycle along which flow can be moved.
    Two bars that both cost at most `reach` alone need no edge.
    """
    (ours, our_nodes, counts), (theirs, their_nodes, room) = (
        np.unique(bars, axis=0, return_inverse=True, return_counts=True)
        for bars in _finite(first, second, limit)
    )
    n, m = len(ours), len(theirs)
    edges = [np.array([[n], [m]])]
    for own, others, flip in ((ours, theirs, 1), (theirs, ours, -1)):
        halves = (own[:, 1] - own[:, 0]) / 2
        long, short = np.flatnonzero(halves > reach), np.flatnonzero(halves <= limit)
        tails, heads = _near(own[long], others, limit)
        edges.append(np.array([long[tails], heads])[::flip])
        edges.append(np.array([short, np.full_like(short, len(others))])[::flip])
    spare = _spare(np.append(counts, len(second)), np.append(room, len(first)), np.hstack(edges))
    cycle = connected_components(spare, connection="strong")[1]
    return [
        (i, j)
        for i, j in pairs
        if cycle[n if i is None else our_nodes.flat[i]]
        == cycle[n + 1 + (m if j is None else their_nodes.flat[j])]
    ]


def _surplus(first: Floats, second: Floats) -> Pair:
    """Of the endless bars on the side with more, take the one born least like the other side's."""
    rows = [np.flatnonzero(bars[:, 1] == np.inf) for bars in (first, second)]
    if len(rows[0]) < len(rows[1]):
        return None, _surplus(second, first)[0]
    own, others = first[rows[0], :1], second[rows[1], :1]
    gaps = cKDTree(others).query(own)[0] if len(others) else np.zeros(len(own))
    return int(rows[0][np.lexsort([rows[0], gaps])[-1]]), None


def _ways_out(own: Floats, others: Floats, reach: float, rounding: float) -> list[_Way]:
    """List what each bar of the crowd costs alone, and with the nearest bars that are not taken."""
    halves = (own[:, 1] - own[:, 0]) / 2
    long = np.flatnonzero(halves > reach)
    if not len(long):
        return []
    own, others = _finite(own, others, reach)
    points, rows, counts = _distinct(own[long])
    targets, target_rows, room = _distinct(others)
    crowd, taken = _crowd(points, counts, targets, room, reach)
    bars, free = long[rows[crowd]].tolist(), np.delete(np.arange(len(targets)), taken)
    ways = [_Way(halves[i], (i, None)) for i in bars]
    if bars and len(free):
        tree, partners = cKDTree(targets[free]), target_rows[free].tolist()
        costs, nearest = tree.query(points[crowd], p=np.inf)
        as_near = tree.query_ball_point(points[crowd], costs + rounding, p=np.inf)
        for i, cost, best, every in zip(bars, costs, nearest, as_near, strict=True):
            ways += [_Way(cost, (i, partners[j]), j != best) for j in {best, *every}]
    return ways


def _size(first: Floats, second: Floats) -> float:
    ends = np.concatenate([first, second])
    return float(np.abs(ends[np.isfinite(ends)]).max(initial=0.0))


def _finite(first: Floats, second: Floats, reach: float) -> tuple[Floats, Floats]:
    """End the endless bars far out of reach, since a tree cannot hold inf."""
    never = 8 * (_size(first, second) + reach) + 1
    return np.minimum(first, never), np.minimum(second, never)


def _distinct(bars: Floats) -> tuple[Floats, Ints, Ints]:
    """Return the distinct bars, the last row of each, and their counts. Images repeat many."""
    distinct, rows, counts = np.unique(bars[::-1], axis=0, return_index=True, return_counts=True)
    return distinct, len(bars) - 1 - rows, counts


def _crowd(
    points: Floats, counts: Ints, targets: Floats, room: Ints, reach: float
) -> tuple[Ints, Ints]:
    """Return the points that some largest matching leaves out, and the targets in their reach.

    They are the source's side of the smallest minimum cut.
    """
    n, m = len(points), len(targets)
    spare = _spare(counts, room, _near(points, targets, reach))
    reached = np.sort(breadth_first_order(spare, n + m, return_predecessors=False))[:-1]
    return reached[reached < n], reached[reached >= n] - n


def _near(points: Floats, targets: Floats, reach: float) -> Ints:
    """Return the ``(2, n_edges)`` pairs of a point and a target in its reach."""
    if not (len(points) and len(targets)):
        return np.empty((2, 0), np.int64)
    near = cKDTree(points).sparse_distance_matrix(
        cKDTree(targets), reach, p=np.inf, output_type="ndarray"
    )
    return np.array([near["i"], near["j"]])


def _spare(counts: Ints, room: Ints, edges: Ints) -> sparse.csr_matrix:
    """Match as many points with targets as can be, and return where there is room for more flow.

    The nodes are the points, the targets, the source and the sink.
    """
    n, m = len(counts), len(room)
    source, sink = n + m, n + m + 1
    tails = np.concatenate([np.full(n, source), edges[0], n + np.arange(m)])
    heads = np.concatenate([np.arange(n), n + edges[1], np.full(m, sink)])
    capacities = np.concatenate([counts, counts[edges[0]] + 1, room]).astype(np.int32)
    network = sparse.csr_matrix((capacities, (tails, heads)), shape=(sink + 1, sink + 1))
    return network - maximum_flow(network, source, sink).flow > 0
