"""Leaving out a distant ``infinity_values`` grade, where it cannot change the distance.

Such a grade would stretch the space of lines, and the search and its rounding with it. Leaving it
out never lowers a distance, and changes none on a line that meets it late enough. See
docs/proofs.md.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ..._arrays import Bools, Floats, joint_range
from ..._persistence.algebra.matrix import select
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.invariants.row import Content
from ..line.distances import distances_on_lines
from ..line.frame import Line, admissible_pair

#: How many times the range of all other grades the cap must lie above their least.
_FAR = 10


class Uncapped(NamedTuple):
    """Two presentations without the relations at their cap."""

    pair: list[Presentation]
    cap: Floats
    #: ``(2, k)``: the least and the greatest of the grades that are left.
    ends: Floats


def has_far_cap(x: Content) -> bool:
    """Is the sample killed far above its values, in any coordinate?"""
    return x.infinity_values is not None and _is_far(max, x.infinity_values, x.value_range)


def uncapped(a: Content, b: Content, q: int) -> Uncapped | None:
    """Leave out a cap that both share in dimension q, if it is far in any coordinate."""
    pair, cap = [a.presentations[q], b.presentations[q]], a.infinity_values
    if cap is None or b.infinity_values is None or cap.tolist() != b.infinity_values.tolist():
        return None
    if not (has_far_cap(a) and has_far_cap(b)):
        return None
    # Above all values only the added relations stand, one for each essential class.
    kept = [(p.grades != cap[:, None]).any(axis=0) for p in pair]
    others = np.concatenate([p.grades.T[keep] for p, keep in zip(pair, kept, strict=True)])
    same_betti = (~kept[0]).sum() == (~kept[1]).sum()
    born_below = all(keep[: p.relations.n_rows].all() for p, keep in zip(pair, kept, strict=True))
    if not (len(others) and same_betti and born_below):
        return None
    ends = joint_range([others])
    if not _is_far(max, cap, ends):
        return None
    return Uncapped([_without(p, keep) for p, keep in zip(pair, kept, strict=True)], cap, ends)


def distance_with_cap(left_out: Uncapped, line: Line, distance: float) -> tuple[float, Line]:
    """Turn the distance on a line without the cap into one with it; 0 if that cannot be done.

    If the line is flat where the cap is far, the result is for another one, which ignores those
    coordinates of all other grades.
    """
    pair, cap, ends = left_out
    if not distance or _is_far(min, cap, ends) or _meets_cap_late(left_out, line, distance):
        return distance, line
    far = cap - ends[0] > _FAR * np.ptp(ends, axis=0).max()
    slopes = np.where(far, 1.0, line.slopes)
    line = Line(slopes, np.where(far, line.origin - ends[1], line.intercepts), line.origin)
    direction, offset = admissible_pair(line)
    [distance] = distances_on_lines(pair[0], pair[1], direction[None], offset[None]).tolist()
    return (distance if _meets_cap_late(left_out, line, distance) else 0.0), line


def _meets_cap_late(left_out: Uncapped, line: Line, distance: float) -> bool:
    slopes, intercepts, origin = line
    last, cap = (
        (slopes * (x - origin) + intercepts).max() for x in (left_out.ends[1], left_out.cap)
    )
    return bool(cap - last >= 2 * distance)


def _is_far(among: Callable[[Iterable[float]], float], cap: Floats, ends: Floats) -> bool:
    """Is the cap far in some coordinate (`max`), or in all (`min`)?"""
    triples = list(zip(cap.tolist(), *ends.tolist(), strict=True))
    return among(c - low for c, low, _ in triples) > _FAR * max(hi - lo for _, lo, hi in triples)


def _without(presentation: Presentation, kept: Bools) -> Presentation:
    columns = np.flatnonzero(kept[presentation.relations.n_rows :])
    relations = select(presentation.relations, columns=columns)
    return presentation._replace(grades=presentation.grades.compress(kept, 1), relations=relations)
