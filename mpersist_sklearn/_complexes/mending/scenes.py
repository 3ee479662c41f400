"""A trimesh ``Scene`` as one mesh."""

from typing import Any

import numpy as np

from ..._arrays import Floats, Ints
from ..._validation import table
from ..simplices import vertex_ids
from .seams import first_joined


def flatten(scene: Any) -> tuple[Floats, Ints]:
    """Return the points and triangles of every instance, in its place and rejoined at seams.

    Loose points count only in a scene that has no triangles.
    """
    points, triangles, loose, count = [], [], [np.zeros((0, 3))], 0
    for node in scene.graph.nodes_geometry:
        matrix, name = scene.graph[node]
        part = scene.geometry[name]
        if hasattr(part, "entities") or not hasattr(part, "vertices"):
            raise ValueError(f"{name!r} in the scene is a {type(part).__name__}; keep only meshes")
        if not len(part.vertices):
            continue
        placed = table(part.vertices, "points") @ matrix[:3, :3].T + matrix[:3, 3]
        if not len(getattr(part, "faces", ())):
            loose.append(placed)
            continue
        faces = vertex_ids(part.faces)
        if faces.max() >= len(placed):
            raise ValueError(f"vertex index {faces.max()} of {name!r} is out of range")
        mirrored = np.linalg.det(matrix[:3, :3]) < 0
        triangles.append(count + (faces[:, ::-1] if mirrored else faces))
        points.append(placed)
        count += len(placed)
    if not triangles:
        return np.concatenate(loose), np.zeros((0, 3), np.int64)
    everything, corners = table(np.concatenate(points), "points"), np.concatenate(triangles).ravel()
    first = first_joined(everything, corners, np.full(len(corners) // 3, 3))
    rows, place = np.unique(first, return_inverse=True)
    return everything[rows], place[corners].reshape(-1, 3)
