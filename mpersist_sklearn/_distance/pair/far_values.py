"""Stand-ins for two presentations with far values, on which a search ends sooner.

A far grade moves far between nearby lines, so only tiny cells close. Without it the best line is
easily found, and the true distance on any line is a lower bound. See docs/proofs.md.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Bools, Floats
from ..._persistence.algebra.matrix import column_lengths, select
from ..._persistence.algebra.presentation import Presentation, assemble
from ..._persistence.barcodes.queries import line_barcodes
from ..._persistence.invariants.row import Content
from ..line.distances import distances_on_lines
from ..line.frame import Line, admissible_pair


class Parts(NamedTuple):
    """The true distance is at most the greatest of the pairs' distances and `rest`."""

    pairs: list[list[Presentation]]
    rest: float
    has_far_values: bool


def in_parts(a: Content, b: Content, q: int, window: Floats) -> Parts:
    """Split off the grades outside a ``(2, k)`` window if they form a summand; else clip them."""
    pair = [a.presentations[q], b.presentations[q]]
    low, high = window[:, :, None]
    if all(((low <= p.grades) & (p.grades <= high)).all() for p in pair):
        return Parts([pair], 0.0, False)
    summands = [_summands(x.presentations[q], x.infinity_values, window) for x in (a, b)]
    if not all(summands):
        margin = (high - low).max() / 2
        clipped = [p._replace(grades=p.grades.clip(low - margin, high + margin)) for p in pair]
        return Parts([clipped], np.inf, True)
    caps = [x.infinity_values for x in (a, b) if x.infinity_values is not None]
    rest = float(np.ptp(caps, axis=0).max()) if caps else 0.0
    return Parts(list(map(list, zip(*summands, strict=True))), rest, True)


def _summands(p: Presentation, cap: Floats | None, window: Floats) -> list[Presentation]:
    """Return the near and the far summand of a graph without its cap, as for a cloud; or none."""
    n, grades = p.relations.n_rows, p.grades.T
    kept = np.ones(len(grades), bool)
    if cap is not None:
        kept[n:] = (grades[n:] != cap).any(axis=1)
    is_far = (grades > window[1]).any(axis=1)
    near, far = kept & ~is_far, kept & is_far
    is_plain = p.graph and (column_lengths(p.relations)[kept[n:]] == 2).all()
    if not is_plain or not near[:n].any() or (grades < window[0]).any():
        return []
    first, root = _part(p, near), grades[:n][near[:n]].sum(axis=1).argmin()
    [bars] = line_barcodes(first, np.ones((1, len(window.T))), window[:1])
    is_connected = np.isinf(bars[:, 1]).sum() == 1
    come_last = (grades[n:][far[n:]] >= first.grades.max(axis=1)).all()
    follow_root = (grades[:n][far[:n]] >= first.grades[:, root]).all()
    return [first, _part(p, far)] if is_connected and come_last and follow_root else []


def _part(p: Presentation, chosen: Bools) -> Presentation:
    n = p.relations.n_rows
    rows, columns = np.flatnonzero(chosen[:n]), np.flatnonzero(chosen[n:])
    relations = select(p.relations, rows=rows, columns=columns)
    return assemble(p.grades[:, chosen], relations, select(p.boundaries, columns=rows), p.prime)


def distance_on(pair: tuple[Presentation, Presentation], line: Line, width: float) -> float:
    """Return the distance on a line. Values are clamped where they would swamp the others' digits.

    Grades that are clipped to two points of the line have clamped values, which raises no distance.
    """
    direction, offset = admissible_pair(line)
    limits = np.array([[-(2.0**26)], [2.0**26]]) * width - line.intercepts
    low, high = (line.origin + limits * direction / direction.min())[:, :, None]
    first, second = (p._replace(grades=p.grades.clip(low, high)) for p in pair)
    return float(distances_on_lines(first, second, direction[None], offset[None])[0])
