"""What readers return and raise."""

from typing import NamedTuple

from ..._arrays import Bools, Floats, Ints


class RawMesh(NamedTuple):
    """What a mesh reader returns."""

    points: Floats
    #: The vertices of all polygons in turn, from 0. A polygon of two vertices is an edge.
    corners: Ints
    sizes: Ints
    #: Named numbers on the vertices.
    properties: dict[str, Floats] | None = None
    #: Which cells are simplices and not polygons, where the format tells them apart.
    whole: Bools | None = None


class NotAMeshError(ValueError):
    """A sound file of a general-purpose format that holds something else."""


def truncated(promised: str, found: str) -> ValueError:
    """Make the error for a file that is shorter than its header says."""
    return ValueError(
        f"the header claims {promised} but the file holds {found}: it is truncated, or the "
        "header is wrong"
    )


def surplus() -> ValueError:
    """Make the error for a file that is longer than its header says."""
    return ValueError("the file holds more data than its header claims; correct the counts")
