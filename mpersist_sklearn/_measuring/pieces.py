"""Which components of a mesh are measured."""

import numpy as np

from .._arrays import Floats, Ints
from .geometry import TIE, Mesh, components, submeshes

#: A component is a speck if its area is below this share of the largest one's, or of the whole.
_SHARE_OF_LARGEST, _SHARE_OF_WHOLE = 0.1, 0.001
#: Each costs a few milliseconds, and a soup can have millions.
_MAX_PARTS = 2000


def parts_of(mesh: Mesh) -> list[Mesh]:
    """Return the components that are not specks. Specks are born last, and so disturb nothing."""
    labels, areas = components(mesh)
    return submeshes(mesh, labels, _large(areas))


def _large(areas: Floats) -> Ints:
    """Choose among the components.

    In a crowd, most of the area is in like components that are each a tiny share of the whole.
    There is no body for them to be specks beside, so that share is not held against them.
    """
    like = (areas >= _SHARE_OF_LARGEST * areas.max() * (1 - TIE)) & (areas > 0)
    large = like & (areas >= _SHARE_OF_WHOLE * areas.sum() * (1 - TIE))
    if 2 * areas[large].sum() >= areas[like].sum():
        return np.flatnonzero(large)
    order = np.argsort(-np.round(areas / areas.max(), 6), kind="stable")
    return order[like[order]][:_MAX_PARTS]
