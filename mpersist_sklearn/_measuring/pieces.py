"""Which components of a mesh are measured, and when that cannot describe the mesh."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._arrays import Floats, Ints
from .._complexes.mending.welding import looks_like_soup
from .._complexes.shape import Shape, used_vertices, value_range
from .geometry import TIE, Mesh, components, mesh_of, submeshes

#: A component is a speck if its area is below this share of the largest one's, or of the whole.
_SHARE_OF_LARGEST, _SHARE_OF_WHOLE = 0.1, 0.001
#: Each costs a few milliseconds, and a soup can have millions.
_MAX_PARTS = 2000


def parts_of(mesh: Mesh) -> list[Mesh]:
    """Return the components that are not specks. Specks are born last, and so disturb nothing."""
    labels, areas = components(mesh)
    return submeshes(mesh, labels, _large(areas)[0])


def _large(areas: Floats) -> tuple[Ints, bool]:
    """Choose among the components, and say whether they are a crowd.

    In a crowd, most of the area is in like components that are each a tiny share of the whole.
    There is no body for them to be specks beside, so that share is not held against them.
    """
    like = (areas >= _SHARE_OF_LARGEST * areas.max() * (1 - TIE)) & (areas > 0)
    large = like & (areas >= _SHARE_OF_WHOLE * areas.sum() * (1 - TIE))
    if 2 * areas[large].sum() >= areas[like].sum():
        return np.flatnonzero(large), False
    order = np.argsort(-np.round(areas / areas.max(), 6), kind="stable")
    return order[like[order]][:_MAX_PARTS], True


def fragmentation(given: Shape, result: Shape, piecewise: bool) -> str | None:
    """Say how the pieces of a shape keep its measured `result` from describing it, if they do.

    `piecewise` says that some function was computed on each component alone.
    """
    n_pieces = _count(given)
    if n_pieces == 1:
        return None
    if looks_like_soup(given):
        return f"looks like a triangle soup: its faces form {n_pieces:,} separate pieces"
    if not piecewise or (n_measured := _count(result)) == 1:
        return None
    if not np.ptp(value_range(result), axis=0).any():
        return f"is in {n_pieces:,} separate pieces, and every function is constant on it"
    if n_measured * _SHARE_OF_WHOLE >= 1 and _large(components(mesh_of(result))[1])[1]:
        return (
            f"is in {n_pieces:,} small pieces, which are measured one by one "
            f"(at most the {_MAX_PARTS:,} largest), with no regard to how they are arranged"
        )
    return None


def _count(shape: Shape) -> int:
    """Count the components, without listing the faces."""
    blocks = shape._blocks.values()
    firsts = np.concatenate([np.repeat(block[:, 0], block.shape[1]) for block in blocks])
    others = np.concatenate([block.ravel() for block in blocks])
    links = sparse.coo_matrix((np.ones(len(firsts)), (firsts, others)), (shape.n_vertices,) * 2)
    n_unused = np.count_nonzero(~used_vertices(shape))
    return int(connected_components(links, directed=False)[0] - n_unused)
