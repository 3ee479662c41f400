"""The parts of a scene as one mesh."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._arrays import Floats, Ints
from ..._validation import table
from ..simplices import vertex_ids
from .seams import first_joined

#: A 4 by 4 matrix, the points that it moves, and their triangles.
Part = tuple[Any, Any, Any]


def flatten(scene: Any) -> tuple[Floats, Ints]:
    """Return the points and triangles of all instances in a trimesh ``Scene``."""
    parts = []
    for matrix, name in (scene.graph[node] for node in scene.graph.nodes_geometry):
        part = scene.geometry[name]
        if hasattr(part, "entities") or not hasattr(part, "vertices"):
            raise ValueError(f"{name!r} in the scene is a {type(part).__name__}; keep only meshes")
        parts.append((matrix, part.vertices, getattr(part, "faces", ())))
    return assemble(parts)


def assemble(parts: Iterable[Part]) -> tuple[Floats, Ints]:
    """Place the parts and rejoin their seams. Loose points count only if there are no triangles."""
    points, triangles, count = [np.zeros((0, 3))], [np.zeros((0, 3), np.int64)], 0
    for matrix, vertices, faces in parts:
        faces = vertex_ids(faces).reshape(-1, 3)
        if (faces >= len(vertices)).any():
            raise ValueError(f"vertex index {faces.max()} of a part is out of range")
        if len(vertices) and matrix[:3, :3].any():  # A scale of zero hides a part.
            faces = faces[(faces != faces[:, [1, 2, 0]]).all(axis=1)]  # Such faces stitch strips.
            triangles.append(count + (faces[:, ::-1] if np.linalg.det(matrix) < 0 else faces))
            points.append(table(vertices, "points") @ matrix[:3, :3].T + matrix[:3, 3])
            count += len(vertices)
    everything, corners = table(np.concatenate(points), "points"), np.concatenate(triangles).ravel()
    corners = first_joined(everything, corners, np.full(len(corners) // 3, 3))[corners]
    kept = (np.bincount(corners, minlength=count) > 0) | (len(corners) == 0)
    return everything[kept], (np.cumsum(kept) - 1)[corners].reshape(-1, 3)
