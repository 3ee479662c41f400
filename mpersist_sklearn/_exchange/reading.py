"""Reading other programs' files."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import cast

from sklearn.utils import Bunch

from .. import _validation as check
from .._arrays import Floats
from .._complexes.multifiltration import Multifiltration
from .._filtrations.clouds.spaces import Distances
from .._meshfiles.formats.coordinates import chosen_columns
from .._meshfiles.formats.table import Table
from .._meshfiles.formats.text import decode
from .._persistence.invariants.compute import rank_invariant
from .._persistence.invariants.invariant import RankInvariant
from .cells import Cells, to_invariant, to_multifiltration
from .clouds import Cloud, to_rips
from .formats.common import Parsed
from .parsing import parse


def read_filtration(
    path: str | os.PathLike[str],
    *,
    index_base: int | None = None,
    max_edge_length: float | None = None,
    max_dimension: int | None = None,
) -> Multifiltration:
    """Read a simplicial complex with grades, of which a simplex may have several.

    The format is told from the content: Hera's ``bifiltration_phat_like``, RIVET's
    ``bifiltration``, or an scc2020 file that lists simplices. An axis that the file reverses is
    negated.

    RIVET's points and metrics give a function-Rips bifiltration, graded by (value, diameter), or a
    degree-Rips one, graded by (-degree, diameter). The latter leaves out edges that change no
    homology below `max_dimension`.

    Parameters
    ----------
    path : path
    index_base : {0, 1}, optional
    max_edge_length : float, optional
        Both as in `read_invariant`.
    max_dimension : int, optional
        For points or a metric, the dimension of the largest simplices. By default one more than
        the file's ``--homology``, or else 2.
    """
    top = None if max_dimension is None else check.integer(max_dimension, "max_dimension", 1)
    with check.naming(path):
        content, stated = _read(path, index_base, max_edge_length)
        if isinstance(content, Cloud):
            return to_rips(content, top or max(stated or (1,)) + 1)
        if top:
            raise ValueError("it lists its cells, and not points or a metric; omit max_dimension")
        if isinstance(content, Multifiltration):
            return content
        if content.boundaries[0].n_rows:
            raise ValueError("it holds an algebraic complex without vertices; use read_invariant")
        return to_multifiltration(content)


def read_invariant(
    path: str | os.PathLike[str],
    *,
    homology_dimensions: int | Sequence[int] | None = None,
    lowest_dimension: int = 0,
    index_base: int | None = None,
    max_edge_length: float | None = None,
) -> RankInvariant:
    """Read the homology, over Z/2, of an scc2020 file, one of Hera's, or any of RIVET's inputs.

    Parameters
    ----------
    path : path
    homology_dimensions : int or sequence of int, optional
        By default those of all blocks of graded cells but the highest, which for a presentation
        or a ``firep`` is the one module that it describes. For RIVET's other files, that of
        the ``--homology`` flag, or else (0, 1).
    lowest_dimension : int, default=0
        The dimension to call the lowest block of graded cells, since algebraic files do not say.
        Pass 1 for a file that presents an H1.
    index_base : {0, 1}, optional
        The index of the first cell of a block in an scc2020 file. By default 0, as programs write
        it, unless the indices fit only the specification's 1.
    max_edge_length : float, optional
        For points or a metric, the longest edge, in place of the file's ``--maxdist``.
    """
    lowest = check.integer(lowest_dimension, "lowest_dimension")
    asked = None if homology_dimensions is None else check.dimensions(homology_dimensions)
    with check.naming(path):
        content, stated = _read(path, index_base, max_edge_length)
        if stated and lowest:
            raise ValueError("its simplices have dimensions of their own; omit lowest_dimension")
        if isinstance(content, Cells):
            held = range(lowest, lowest + max(1, len(content.copies) - 1))
            return to_invariant(content, lowest, asked or stated or held)
        dimensions = asked or stated or (0, 1)
        if isinstance(content, Cloud):
            content = to_rips(content, dimensions[-1] + 1)
        return rank_invariant(content, homology_dimensions=dimensions)


class PointData(Bunch):
    """In a plain `Bunch` the attribute ``values`` would be the method of ``dict``."""

    @property
    def values(self) -> Floats | None:
        return cast("Floats | None", self["values"])


def read_points(
    path: str | os.PathLike[str], *, columns: Sequence[int | str] | None = None
) -> Bunch:
    """Read a table of points, such as a CSV file, or the data of RIVET's points or metrics.

    No complex is built, so they can go to `PointCloudBifiltration` or `from_point_cloud`.

    Parameters
    ----------
    path : path
    columns : sequence of str or int, optional
        The coordinates in a table without RIVET's header, by name or by place from 0.

    Returns
    -------
    Bunch
        It has these fields:

        - ``points``, of shape (n_points, n_coordinates), or None for a metric.
        - ``distances``, of shape (n_points, n_points), or None for points.
        - ``values``, of shape (n_points,), or None: the function that the file lists or names.
          One that descends is negated, so that low values always enter first.
        - ``max_edge_length``, or None if the file sets no limit.
    """
    with check.naming(path):
        if columns is not None:
            points = chosen_columns(Table(decode(Path(path).read_bytes())), columns)
            return PointData(points=points, distances=None, values=None, max_edge_length=None)
        cloud = _read(path, None, None).content
        if not isinstance(cloud, Cloud):
            raise ValueError(
                "it lists cells, and not points or a metric; use read_filtration or read_invariant"
            )
    is_metric = isinstance(cloud.space, Distances)
    return PointData(
        points=None if is_metric else cloud.space.table,
        distances=cloud.space.table if is_metric else None,
        values=cloud.values,
        max_edge_length=cloud.radius if cloud.radius < math.inf else None,
    )


def _read(path: str | os.PathLike[str], index_base: int | None, radius: float | None) -> Parsed:
    if index_base is not None and check.integer(index_base, "index_base") > 1:
        raise ValueError(f"index_base must be 0 or 1, not {index_base!r}")
    parsed = parse(Path(path).read_bytes(), index_base)
    if radius is None:
        return parsed
    if not isinstance(parsed.content, Cloud):
        raise ValueError("it lists its cells, and not points or a metric; omit max_edge_length")
    cloud = parsed.content._replace(radius=check.non_negative(radius, "max_edge_length"))
    return parsed._replace(content=cloud)
