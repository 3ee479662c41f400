"""The presentations of a filtered simplicial complex."""

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._complexes.multifiltration import Multifiltration
from ..._complexes.shape import Shape, values_of
from ..algebra.presentation import Presentation
from .chains import boundaries_of, from_matrices, from_shape
from .multicritical import present_copies
from .presenting import present


def present_simplicial(
    sample: Shape | Multifiltration, dimensions: tuple[int, ...], prime: int
) -> dict[int, Presentation]:
    """Present the homology in each of some ascending dimensions."""
    k = (values_of(sample) if isinstance(sample, Shape) else sample._range).shape[1]
    # For k >= 3 nothing else removes the edges that triangles make redundant.
    top = max(dimensions[-1] + 1, 2 if k > 2 else 1)
    if isinstance(sample, Shape):
        return present(from_shape(sample, top, prime), dimensions, prime)
    faces, copies = sample._for_homology()
    facets, grades = faces.facets[: top + 1], [block.grades for block in copies[: top + 1]]
    if not all(block.single for block in copies[: top + 1]):
        boundaries = boundaries_of(facets, prime)
        return {q: present_copies(copies[: top + 1], boundaries, q, prime) for q in dimensions}
    if top > 1 and len(copies) > top + 1 and copies[top + 1].single:
        kept = _not_spanned(grades[top], faces.facets[top + 1], copies[top + 1].grades)
        facets[top], grades[top] = facets[top][kept], grades[top][kept]
    chains = from_matrices([block.T for block in grades], boundaries_of(facets, prime))
    del facets, grades  # So that each matrix is freed as soon as it is reduced.
    return present(chains, dimensions, prime)


def _not_spanned(grades: Floats, facets: Ints, above: Floats) -> Bools:
    """Mark all simplices but, for each one dimension up, the last facet that has its grade.

    The boundary of such a facet is a sum of those of the others, which are lower or earlier.
    """
    last = np.full(len(facets), -1)
    for facet in facets.T:
        same = (grades.take(facet, axis=0) == above).all(axis=1)
        np.maximum(last, facet, out=last, where=same)
    kept = np.ones(len(grades) + 1, bool)
    kept[last] = False
    return kept[:-1]
