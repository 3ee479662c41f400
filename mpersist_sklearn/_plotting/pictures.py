"""What there is to draw of a mesh, a cloud, a graph or an image."""

import math
from typing import Any, NamedTuple

import numpy as np

from .. import _validation as check
from .._arrays import Floats, Ints, joint_range
from .._complexes.convert import as_complex
from .._complexes.cubical import CubicalComplex
from .._complexes.kinds import Sample, grades_at, n_vertices, own_points
from .._complexes.multifiltration import Multifiltration
from .._complexes.shape import Shape
from .._complexes.simplices import skeleton
from .._complexes.stand_in import StandIn, painted
from .._filtrations.images.triangulated import from_image
from .._filtrations.raw import refuse_raw_data
from .._measuring.geometry import loose_edges, mesh_of, vertex_masses
from .graph_layout import graph_layout
from .pose import standing

_MOST_NODES = 300_000


class Picture(NamedTuple):
    """A sample's geometry. Row i of `points` and `values` is its vertex i."""

    #: ``(n_vertices, 3)``, posed, with x and y in [-1, 1].
    points: Floats
    triangles: Ints
    #: Those in no triangle.
    edges: Ints
    #: The vertices in no edge.
    dots: Ints
    #: ``(n_vertices, k)``, or None if the vertices have none.
    values: Floats | None
    #: The height and width, if it is an image and is drawn as pixels.
    grid: tuple[int, ...] | None = None
    #: Whether the dots are the voxels of a volume.
    is_volume: bool = False

    @property
    def used(self) -> Ints:
        """The vertices that are drawn."""
        return np.unique(np.concatenate([self.triangles, self.edges, self.dots], axis=None))


def as_sample(x: Any) -> Sample:
    """Return anything that is a complex as one of ours."""
    if isinstance(x, CubicalComplex):
        return x
    refuse_raw_data(x)
    return as_complex(x)


def coordinates(sample: Shape | Multifiltration, points: Any = None) -> Floats:
    """Return the given coordinates, once checked; else the sample's own, or a graph's layout."""
    if points is None:
        own = own_points(sample)
        if own is None and (not _is_graph(sample) or n_vertices(sample) > _MOST_NODES):
            raise ValueError(
                "plotting a shape needs coordinates; pass points= to Shape, to plot_sublevel or "
                "to plot_difference"
            )
        return _laid_out(sample) if own is None else own
    table, count = check.table(points, "points"), n_vertices(sample)
    if len(table) != count:
        raise ValueError(f"points has {len(table)} rows; give one for each of {count} vertices")
    return table


def _is_graph(sample: Shape | Multifiltration) -> bool:
    if isinstance(sample, Shape):
        return max(sample._blocks) <= 2
    is_plain = type(sample) is Multifiltration and len(sample._graded.copies) <= 2
    return is_plain or sample._has_apex


def _laid_out(graph: Shape | Multifiltration) -> Floats:
    """Place the nodes. Ids that are not in use take no room."""
    (nodes, edges), places = _nodes_and_edges(graph), np.zeros((n_vertices(graph), 2))
    places[nodes[:, 0]] = graph_layout(np.searchsorted(nodes[:, 0], edges), len(nodes))
    return places


def _nodes_and_edges(sample: Shape | Multifiltration) -> tuple[Ints, Ints]:
    """Return the user's vertices, as a column, and the edges between them."""
    if isinstance(sample, Shape):
        faces = skeleton(sample._blocks, 1)
    else:
        faces = sample._for_homology().faces
    edges = faces.simplices[1] if len(faces.simplices) > 1 else np.empty((0, 2), np.int64)
    nodes, count = faces.simplices[0], n_vertices(sample)
    return nodes[nodes[:, 0] < count], edges[edges[:, 1] < count]


def pixels_of(sample: Sample) -> Floats | None:
    """Return the ``(*grid, k)`` values of an image or a volume, NaN where masked; else None."""
    if isinstance(sample, CubicalComplex):
        return sample.values
    if not isinstance(sample, Shape) or sample.points is None or sample.values is None:
        return None
    grid = [int(last) + 1 for last in sample.points[-1]]
    if len(grid) not in (2, 3) or min(grid) < 2 or math.prod(grid) != sample.n_vertices:
        return None
    if not np.array_equal(sample.points, np.indices(grid).reshape(len(grid), -1).T):
        return None
    cells = from_image(np.zeros(grid), channel_axis=None)._blocks[len(grid) + 1]
    is_whole = np.array_equal(sample._blocks.get(len(grid) + 1, []), cells)
    return sample.values.reshape(*grid, -1) if is_whole else None


def picture_of(x: Any, *, points: Any = None, up: Any = None) -> Picture:
    """Pose a sample. `points` places its vertices; `up` is a direction in their coordinates.

    Of a cloud's complex only the points are drawn, and of any other Multifiltration the edges too.
    """
    sample = painted(x) if isinstance(x, StandIn) and points is None else as_sample(x)
    if isinstance(sample, CubicalComplex):
        if points is not None:
            raise ValueError("an image is drawn on its grid; leave out points")
        return picture_of_pixels(sample.values)
    places = coordinates(sample, points)
    if isinstance(sample, Multifiltration):
        (vertices, edges), values = _nodes_and_edges(sample), None
        if _is_graph(sample) and sample._points is None and len(vertices) == len(places):
            values = grades_at(sample, vertices[:, 0])
        edges = edges if sample._points is None else edges[:0]
        sample = Shape([*vertices, *edges], points=places, values=values)
    elif places is not sample.points:
        sample = Shape(sample.simplices, points=places, values=sample.values)
    return _of_shape(sample, None if up is None else _direction(up))


def picture_of_pixels(pixels: Floats) -> Picture:
    """Place ``(*grid, k)`` values as they are read, with the first row on top."""
    grid, values = pixels.shape[:-1], pixels.reshape(-1, pixels.shape[-1])
    points = np.indices(grid, np.float64).reshape(len(grid), -1).T[:, ::-1]
    points[:, 1:] *= -1
    dots, none = np.flatnonzero(~np.isnan(values[:, 0])), np.empty((0, 3), np.int64)
    flat = grid if len(grid) == 2 else None
    return Picture(fitted(points, dots), none, none[:, :2], dots, values, flat, len(grid) > 2)


def _direction(up: Any) -> Floats:
    direction = check.finite_array(up, "up")
    if direction.shape != (3,) or not direction.any():
        raise ValueError(f"up must be a direction in space, such as (0, 0, 1), not {up!r}")
    return np.asarray(direction / np.abs(direction).max())


def _of_shape(shape: Shape, up: Floats | None) -> Picture:
    mesh = mesh_of(shape)
    assert mesh.points is not None
    masses = vertex_masses(mesh) if len(mesh.edges) else np.ones(len(mesh.rows))
    masses = masses / masses.sum()
    posed = mesh.points - masses @ mesh.points
    if posed.shape[1] > 3:
        posed = posed @ np.linalg.eigh((posed.T * masses) @ posed)[1][:, :-4:-1]
    if posed.shape[1] == 3:
        posed = posed @ standing(posed, masses, mesh.edges, up).T
    points = np.zeros((shape.n_vertices, posed.shape[1]))
    points[mesh.rows] = posed
    # A surface's own triangles have the orientation that smooth shading needs.
    triangles = shape._blocks[3] if max(shape._blocks) == 3 else mesh.rows[mesh.triangles]
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    edges = mesh.rows[mesh.edges[loose_edges(mesh)[0]]]
    dots = np.delete(mesh.rows, mesh.edges.ravel())
    return Picture(fitted(points, mesh.rows), triangles, edges, dots, shape.values)


def fitted(points: Floats, used: Ints) -> Floats:
    """Centre the points in space, and let those that are used fill the square in x and y."""
    points = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
    points = points - joint_range([points[used]]).mean(axis=0)
    return np.asarray(points / (np.abs(points[used, :2]).max() or 1.0))
