"""A simplicial complex whose simplices enter at grades of their own."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Ints, frozen, joint_range, unique_rows
from .._validation import table
from .antichains import Copies, copies_below, least_grades, one_each
from .shape import Immutable, Shape, value_range, values_of
from .simplices import Simplices, Skeleton, facets_of, parse_simplices, skeleton


class Graded(NamedTuple):
    """Every face of a complex, and its grades in the same order."""

    faces: Skeleton
    copies: list[Copies]


class Multifiltration(Immutable):
    """An immutable simplicial complex in which each simplex enters at its own grade in R^k.

    It goes wherever a `Shape` with values does, except into the interpolator.

    Parameters
    ----------
    simplices : ragged list of vertex lists
        Every simplex with all its faces, in any order.
    grades : array-like of shape (n_simplices, k) or (n_simplices,)
        No simplex may be there before one of its faces. A *multi-critical* simplex, which is there
        from any of several grades on, is listed once for each, or has a list of grades as its row.

    Attributes
    ----------
    simplices : tuple of ndarray, or one 2-D ndarray if all are vertices
        A multi-critical simplex stands once for each of its grades.
    grades : ndarray of shape (n_simplices, k)

    Examples
    --------
    >>> from mpersist_sklearn import Multifiltration
    >>> Multifiltration([[0], [1], [0, 1]], [[0, 1], [1, 0], [2, 2]])
    Multifiltration(3 simplices, k=2)
    >>> Multifiltration([[0]], [[[0, 1], [1, 0]]]).grades.tolist()
    [[0.0, 1.0], [1.0, 0.0]]
    """

    _graded: Graded
    #: If this stands for a larger complex, the dimension above which it was cut off. Its homology
    #: from there up is an artefact, and is refused.
    _truncated_at: int | None = None
    #: The coordinates of the vertices, for plots, if it was built from a cloud.
    _points: Floats | None = None
    #: If it has the homology of a complex on those points with no cutoff and the scale first: what
    #: defines that complex, and the numbers from which its other coordinates are taken.
    _model: tuple[tuple[Any, ...], Floats] | None = None
    #: Whether the last vertex is the apex of a cone on a graph, and so is not one of the user's.
    _has_apex: bool = False

    def __init__(self, simplices: Any, grades: ArrayLike) -> None:
        simplices, blocks = parse_simplices(simplices)
        given, counts = _flattened(grades)
        if len(counts) != len(simplices):
            raise ValueError(
                f"grades has {len(counts)} rows for {len(simplices)} simplices; "
                "give one grade for each simplex"
            )
        if len(given) > len(counts):
            places = np.repeat(np.arange(len(counts)), counts)
            simplices, blocks = parse_simplices([simplices[i] for i in places])
        sizes = np.array([len(simplex) for simplex in simplices])
        graded = Graded(Skeleton([], []), [])
        for size, block in sorted(blocks.items()):
            _add_dimension(graded, np.sort(block, axis=1), given[sizes == size])
        vars(self).update(simplices=simplices, grades=frozen(given), _graded=graded)

    @cached_property
    def simplices(self) -> Simplices:
        faces, copies = self._graded
        blocks = [frozen(b[c.owners]) for b, c in zip(faces.simplices, copies, strict=True)]
        return blocks[0] if len(blocks) == 1 else tuple(row for block in blocks for row in block)

    @cached_property
    def grades(self) -> Floats:
        return frozen(np.concatenate([copies.grades for copies in self._graded.copies]))

    @cached_property
    def _range(self) -> Floats:
        ends = ([c.grades.min(axis=0), c.grades.max(axis=0)] for c in self._graded.copies)
        return joint_range(map(np.array, ends))

    def _check_holds(self, dimension: int) -> None:
        if (cut := self._truncated_at) is not None and cut <= dimension:
            raise ValueError(
                f"the complex was cut off at max_dimension={cut}, so its homology in dimension "
                f"{dimension} would be spurious. Build it with max_dimension={dimension + 1}, or "
                f"keep homology_dimensions below {cut}; to study the cut complex x itself, pass "
                "Multifiltration(x.simplices, x.grades)"
            )

    def _for_homology(self) -> Graded:
        """Return a complex with the same homology below any cut, which may be smaller."""
        return self._graded

    def __getstate__(self) -> dict[str, Any]:
        return dict(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "simplices" in state and "grades" in state:  # Also makes them read-only again.
            Multifiltration.__init__(self, state["simplices"], state["grades"])
        else:  # They are listed again, read-only, when asked for.
            vars(self).pop("simplices", None)
            vars(self).pop("grades", None)

    def __repr__(self) -> str:
        count = sum(map(len, self._graded.faces.simplices))
        return f"Multifiltration({count} simplices, k={self._range.shape[1]})"


def built(
    graded: Graded, points: Floats | None, truncated_at: int | None, reach: float | None = None
) -> Multifiltration:
    """Wrap a complex that is known to be sound. Its simplices are listed only when asked for.

    Its range of scales, in the first coordinate, extends to `reach`. That keeps the range, and so
    ``infinity_values="max"``, free of the choices that were made in building the complex.
    """
    filtration = Multifiltration.__new__(Multifiltration)
    vars(filtration).update(_graded=graded, _points=points, _truncated_at=truncated_at)
    if reach is not None:
        filtration._range[1, 0] = max(filtration._range[1, 0], reach)
    return filtration


def _flattened(grades: Any) -> tuple[Floats, Ints]:
    """Return all grades in turn, and how many each simplex has."""
    is_table = isinstance(grades, np.ndarray) and grades.dtype != object and grades.ndim < 3
    if (
        is_table
        or not isinstance(grades, list | tuple | np.ndarray)
        or not any(map(_nests, grades))
    ):
        given = table(grades, "grades")
        return given, np.ones(len(given), np.int64)
    lists = [list(row) if _nests(row) else [row] for row in grades]
    return table([g for row in lists for g in row], "grades"), np.array(list(map(len, lists)))


def _nests(row: Any) -> bool:
    return np.iterable(row) and np.iterable(next(iter(row), None))


def _add_dimension(graded: Graded, block: Ints, grades: Floats) -> None:
    """Check the simplices of one size against those below them, and append them."""
    (faces, known), size = graded, block.shape[1]
    repeats = (np.diff(block, axis=1) == 0).any(axis=1)
    if repeats.any():
        raise ValueError(f"simplex {block[repeats][0].tolist()} repeats a vertex; list each once")
    if size != len(known) + 1:
        raise ValueError(
            f"a simplex has {size} vertices but none has {size - 1}; list every face with its grade"
        )
    simplices, place = unique_rows(block)
    copies = least_grades(place, grades, len(simplices))
    facets = np.empty((len(simplices), 0), np.int64)
    if known:
        below = faces.simplices[-1]
        union, place = unique_rows(np.concatenate([below, facets_of(simplices)]))
        if len(union) > len(below):
            missing = np.delete(union, place[: len(below)], axis=0)[0]
            raise ValueError(f"face {missing.tolist()} is missing; list every face with its grade")
        facets = place[len(below) :].reshape(-1, size)
        cells, rows = facets[copies.owners].ravel(), np.repeat(np.arange(len(copies.grades)), size)
        for i in np.flatnonzero(copies_below(known[-1], cells, copies.grades, rows) < 0)[:1]:
            theirs = known[-1].grades[known[-1].owners == cells[i]].tolist()
            raise ValueError(
                f"simplex {simplices[copies.owners[rows[i]]].tolist()} is graded "
                f"{copies.grades[rows[i]].tolist()}, below its face {below[cells[i]].tolist()} at "
                f"{' or '.join(map(str, theirs))}; raise it to at least the maximum of its faces"
            )
    faces.simplices.append(simplices)
    faces.facets.append(facets)
    known.append(copies)


def graded_faces(sample: Shape | Multifiltration) -> Graded:
    """Return every simplex of a filtered complex, with its grades."""
    if isinstance(sample, Multifiltration):
        return sample._graded
    values = values_of(sample)
    faces = skeleton(sample._blocks)
    return Graded(faces, [one_each(values[block].max(axis=1)) for block in faces.simplices])


def graded_skeleton(sample: Shape | Multifiltration) -> tuple[Skeleton, list[Floats]]:
    """Return every simplex and its one grade, dimension by dimension."""
    faces, copies = graded_faces(sample)
    if not all(block.single for block in copies):
        raise ValueError(
            "this needs one grade for each simplex, and the filtration is multi-critical; "
            "use its rank_invariant instead"
        )
    return faces, [block.grades for block in copies]


def grade_range(sample: Shape | Multifiltration) -> Floats:
    """Return the least and the greatest grade in each coordinate, as ``(2, k)``."""
    ends = value_range(sample) if isinstance(sample, Shape) else sample._range
    return ends + 0.0  # Makes -0.0 into 0.0.
