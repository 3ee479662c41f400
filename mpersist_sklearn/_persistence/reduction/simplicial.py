"""The presentations of a filtered simplicial complex."""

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
    faces, copies = sample._for_homology(dimensions[-1])
    copies, boundaries = copies[: top + 1], boundaries_of(faces.facets[: top + 1], prime)
    if not all(block.single for block in copies):
        return {q: present_copies(copies, boundaries, q, prime) for q in dimensions}
    chains = from_matrices([block.grades.T for block in copies], boundaries)
    del boundaries  # So that each matrix is freed as soon as it is reduced.
    return present(chains, dimensions, prime)
