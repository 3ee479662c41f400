"""Other libraries' meshes and complexes as ours. They are recognised without being imported."""

import os
from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np

from .._arrays import Bools, Ints
from .._validation import DROP_ROWS, table
from .cubical import CubicalComplex
from .mending.polygons import look_like_tetrahedra, polygon_shape, segments
from .mending.scenes import flatten
from .multifiltration import Multifiltration, graded_skeleton
from .shape import Shape
from .simplices import parse_simplices, vertex_ids

_MESHIO_SIMPLICES = ("vertex", "line", "triangle", "tetra")
_MESHIO_POLYGONS = ("quad", "polygon")
_VTK_CELLS = {1: "vertex", 3: "line", 5: "triangle", 7: "polygon", 9: "quad", 10: "tetra"}

#: The vertices of all cells in turn, their sizes, and which cells are simplices and not polygons.
Cells = tuple[Ints, Ints, Bools]


def as_complex(x: Any) -> Shape | Multifiltration:
    """Return any supported mesh or filtered complex as a `Shape` or a `Multifiltration`."""
    if isinstance(x, Shape | Multifiltration):
        return x
    if isinstance(x, CubicalComplex):
        raise ValueError(
            "this needs a simplicial complex, and ImageBifiltration makes cubical ones; pass them "
            "straight to BifiltrationRankInvariant, or triangulate the image with inputs.from_image"
        )
    if hasattr(x, "get_simplices"):
        return from_simplex_trees(x)
    if hasattr(x, "geometry") and hasattr(x, "graph"):
        points, triangles = flatten(x)
        if not len(triangles):
            raise ValueError("the Scene holds no triangles; pass a scan as an array of points")
        return Shape(triangles, points=points)
    if is_point_cloud(x):
        points = x.vertices if hasattr(x, "vertices") else x.points
        return from_points(table(points, "points", DROP_ROWS))
    if hasattr(x, "vertices") and hasattr(x, "faces"):
        return _from_faces(x.vertices, x.faces)
    if hasattr(x, "points") and hasattr(x, "strips"):
        return _from_cells(x.points, polydata_cells(x.faces, x.strips, x.lines, x.verts))
    if hasattr(x, "points") and hasattr(x, "celltypes"):
        kinds = [_VTK_CELLS.get(int(kind), f"VTK type {kind}") for kind in x.celltypes]
        blocks = zip(kinds, ([cell] for cell in _vtk_lists(x.cells)), strict=True)
        return _from_cells(x.points, _cells(blocks))
    if hasattr(x, "points") and isinstance(getattr(x, "cells", None), list):
        return _from_cells(x.points, meshio_cells(x))
    if isinstance(x, tuple | list) and len(x) == 2 and all(map(np.iterable, x)):
        return _from_faces(*x)
    if isinstance(x, str | os.PathLike):
        raise ValueError(
            f"cannot use a {type(x).__name__} as a shape here; only shape_pipeline and its first "
            "steps take paths. Pass their output, or read the file with load_shape"
        )
    raise ValueError(
        f"cannot use a {type(x).__name__} as a shape; pass a Shape, a Multifiltration, a "
        "(points, faces) pair, a trimesh, meshio or PyVista mesh, or a gudhi SimplexTree"
    )


def as_shape(x: Any) -> Shape:
    """Return a mesh as a `Shape`.

    Parameters
    ----------
    x : Shape, (points, faces) pair, a trimesh, meshio or PyVista mesh, or a trimesh Scene
        Vertex order is kept. Polygons are cut into triangles inside their outline. The parts of
        a Scene are put in their places, and rejoined at seams.
    """
    sample = as_complex(x)
    if isinstance(sample, Multifiltration):
        raise ValueError(
            "this step works on the vertices of a Shape, but a Multifiltration is already graded; "
            "pass it straight to BifiltrationRankInvariant"
        )
    return sample


def is_point_cloud(x: Any) -> bool:
    """Is it the ``PointCloud`` of trimesh, or of a library like it?"""
    return type(x).__name__ == "PointCloud" and (hasattr(x, "vertices") or hasattr(x, "points"))


def from_points(points: Any) -> Shape:
    """Return points as a `Shape` that has vertices and nothing else."""
    return Shape(np.arange(len(points))[:, None], points=points)


def _from_faces(points: Any, faces: Any) -> Shape:
    listed, _ = parse_simplices(faces)
    if isinstance(listed, np.ndarray):
        corners, sizes = listed.ravel(), np.full(len(listed), listed.shape[1])
    else:
        corners, sizes = np.concatenate(listed), np.array([len(face) for face in listed])
    if look_like_tetrahedra(corners, sizes, points):
        raise ValueError(
            "faces are read as polygons, but these share triangles as tetrahedra do; "
            "pass Shape(tetrahedra, points=points), or triangulate the polygons"
        )
    return polygon_shape(corners, sizes, points)


def _from_cells(points: Any, cells: Cells) -> Shape:
    corners, sizes, whole = cells
    return polygon_shape(corners, sizes, points, whole=whole)


def _cells(blocks: Iterable[tuple[str, list[list[int]]]]) -> Cells:
    listed: list[list[int]] = []
    whole: list[bool] = []
    for kind, cells in blocks:
        if kind not in (*_MESHIO_SIMPLICES, *_MESHIO_POLYGONS):
            raise ValueError(f"cells of kind {kind} are not supported; triangulate the mesh first")
        listed += cells
        whole += [kind in _MESHIO_SIMPLICES] * len(cells)
    sizes = np.array([len(cell) for cell in listed], np.int64)
    if not sizes.all():
        raise ValueError("a cell is empty; list at least one vertex")
    return vertex_ids(list(chain.from_iterable(listed))), sizes, np.array(whole, bool)


def meshio_cells(mesh: Any) -> Cells:
    """Return the cells of a meshio mesh."""
    return _cells((block.type, np.asarray(block.data).tolist()) for block in mesh.cells)


def polydata_cells(faces: Any, strips: Any, lines: Any, verts: Any) -> Cells:
    """Return the cells in the four packed arrays of VTK's polygonal data."""
    triangles = [s[i : i + 3] for s in _vtk_lists(strips) for i in range(len(s) - 2)]
    blocks = [
        ("polygon", _vtk_lists(faces)),
        ("triangle", triangles),
        ("line", list(chain.from_iterable(map(segments, _vtk_lists(lines))))),
        ("vertex", [[vertex] for cell in _vtk_lists(verts) for vertex in cell]),
    ]
    return _cells(blocks)


def _vtk_lists(packed: Any) -> list[list[int]]:
    """Unpack VTK's ``[n, id_1, ..., id_n, m, ...]``."""
    flat, cells, start = vertex_ids(packed).tolist(), [], 0
    while start < len(flat):
        stop = start + 1 + flat[start]
        if stop > len(flat):
            raise ValueError(f"the last cell lacks some of its {flat[start]} vertices")
        cells.append(flat[start + 1 : stop])
        start = stop
    return cells


def from_simplex_trees(*trees: Any) -> Multifiltration:
    """Make a multifiltration from one gudhi ``SimplexTree`` for each parameter, on one complex."""
    if not trees:
        raise ValueError("pass at least one SimplexTree")
    filtrations = [{tuple(s): value for s, value in tree.get_simplices()} for tree in trees]
    simplices = filtrations[0].keys()
    if any(filtration.keys() != simplices for filtration in filtrations):
        raise ValueError("the SimplexTrees differ in their simplices; give them all one complex")
    grades = [[filtration[simplex] for filtration in filtrations] for simplex in simplices]
    return Multifiltration(simplices, grades)


def to_simplex_trees(x: Any) -> list[Any]:
    """Return one gudhi ``SimplexTree`` for each parameter of a `Shape` or a `Multifiltration`."""
    import gudhi  # Slow to import, and seldom needed.

    faces, grades = graded_skeleton(as_complex(x))
    if faces.simplices[0].max() >= 2**31:
        raise ValueError("gudhi needs vertex ids below 2**31; number the vertices from 0")
    trees = [gudhi.SimplexTree() for _ in range(grades[0].shape[1])]
    for i, tree in enumerate(trees):
        for simplices, block in zip(faces.simplices, grades, strict=True):
            tree.insert_batch(simplices.T.astype(np.int32), block[:, i].copy())
    return trees
