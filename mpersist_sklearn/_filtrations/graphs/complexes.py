"""A graded graph as a complex: as it is, or coned off so that its cycles die.

The cone on a cell with least value v enters at ``apex + (top - v)``, where ``apex = top + gap``.
Each rounded operation is monotone, so no cone precedes a face. Below the apex the complex is the
graph's own. From there on it is the whole graph G with a cone on a high part S, so by excision its
reduced homology is that of (G, S). At last S is G, and one component is left.

The sum rounds in the last digit of the values. If that loses 2^-10 of both the gap and the values'
range without fill values, the graph is refused.
"""

import numpy as np

from ..._arrays import Floats, Ints, spread_beside_fill, unique_rows
from ..._complexes.antichains import one_each
from ..._complexes.multifiltration import Graded, Multifiltration, built
from ..._complexes.simplices import skeleton
from .grades import Grades

#: Detail is lost if rounding exceeds this share of it.
_LOST = 2.0**-10


def plain(edges: Ints, grades: Grades) -> Multifiltration:
    """Return the graph itself. `edges` is in lexicographic order."""
    return _filtration([np.arange(len(grades.nodes))[:, None], edges], [grades.nodes, grades.edges])


def coned(edges: Ints, grades: Grades, gap: float) -> Multifiltration:
    """Sweep the graph upwards, and then cone it off from the top down.

    This is extended persistence (Cohen-Steiner, Edelsbrunner and Harer, 2009) in each parameter. An
    apex enters `gap` above the greatest values, and the cone on a cell as far above the apex as
    the cell's least value is below the greatest. An edge's least value is at most its ends', so
    the cone on it comes after its faces. In the end the complex is contractible.
    """
    apex, from_edges = len(grades.nodes), np.array(grades.from_edges)
    top = np.vstack([grades.nodes, grades.edges]).max(axis=0)
    # Where values belong to edges, the downward sweep meets a node with its highest edge.
    highest = grades.nodes.copy()
    np.maximum.at(highest, edges, grades.edges[:, None])
    at_nodes = np.where(from_edges, highest, grades.nodes)
    at_edges = np.where(from_edges, grades.edges, grades.nodes[edges].min(axis=1))
    _check_digits(np.vstack([at_nodes, at_edges]), top, gap)
    vertices = np.arange(apex + 1)[:, None]
    spokes, triangles = (np.insert(x, x.shape[1], apex, axis=1) for x in (vertices[:-1], edges))
    segments, place = unique_rows(np.vstack([edges, spokes]))
    entering = np.vstack([grades.edges, (top + gap) + (top - at_nodes)])[np.argsort(place)]
    cone = _filtration(
        [vertices, segments, triangles],
        [np.vstack([grades.nodes, top + gap]), entering, (top + gap) + (top - at_edges)],
    )
    vars(cone)["_has_apex"] = True
    return cone


def _check_digits(values: Floats, top: Floats, gap: float) -> None:
    """Refuse values so large that, in their mirror image, rounding erases the gap or the detail."""
    apex = top + gap
    errors = np.abs((apex + (top - values) - apex - top) + values).max(axis=0)
    errors += np.abs(apex - top - gap)
    for column, error, greatest in zip(values.T, errors, top, strict=True):
        if error > _LOST * gap and error > _LOST * (detail := max(spread_beside_fill(column), gap)):
            raise ValueError(
                f"values from {column.min():.6g} to {greatest:.6g} leave no digits for the cone "
                f"above them, whose detail is {detail:.2g}; drop fill values, subtract a common "
                "offset, or pass cycles='keep'"
            )


def _filtration(simplices: list[Ints], grades: list[Floats]) -> Multifiltration:
    """Wrap all faces of each dimension, which are in lexicographic order."""
    faces = skeleton({block.shape[1]: block for block in simplices if len(block)})
    return built(Graded(faces, [one_each(block) for block in grades if len(block)]), None, None)
