"""The two functions behind the rows of a rigid object."""

import numpy as np

from .._complexes.shape import Shape
from .._complexes.stand_in import StandIn, stand_in
from .cells import cells_of, local_form
from .surface import in_space, surface_of

#: Added to a distance before its root is taken, which is too steep at 0.
_NEAR = 0.05


def bifiltered(shape: Shape, n_points: int, cell_size: float) -> StandIn:
    """Return the graph of a surface, with its values, in the shape's own coordinates."""
    shape = in_space(shape)
    surface = surface_of(shape, n_points)
    cells = cells_of(surface.points, cell_size)
    thickness, width = local_form(cells).T
    radii, off_axis = (np.linalg.norm(cells.points[:, i:], axis=1) for i in (0, 1))
    # The weights were chosen by retrieval. Stored rows depend on them, so they cannot change.
    values = np.column_stack(
        [-np.sqrt(radii + _NEAR) - width / 4, -0.75 * np.sqrt(off_axis + _NEAR) + thickness / 2]
    )
    loops = np.repeat(np.arange(len(cells.points))[:, None], 2, axis=1)  # For lone vertices.
    points = cells.points @ surface.frame + surface.centre
    return stand_in(shape, np.concatenate([cells.edges, loops]), points, values)
