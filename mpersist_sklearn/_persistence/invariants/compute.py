"""Computing invariants from samples."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _validation as check
from ..._arrays import Floats
from ..._complexes.convert import as_complex
from ..._complexes.cubical import CubicalComplex
from ..._complexes.multifiltration import Multifiltration, grade_range
from ..._complexes.shape import NeighborGraph
from ..._costs import explaining_memory
from ..._filtrations.raw import as_raw_array, refuse_raw_data
from ..reduction.grids.cubical import present_cubical
from ..reduction.presenting import kill_at
from ..reduction.simplicial import present_simplicial
from .invariant import RankInvariant
from .row import Content, has_mark
from .simplify import simplified


def rank_invariant(
    x: Any,
    *,
    homology_dimensions: int | Sequence[int] = (0, 1),
    coeff: int = 2,
    infinity_values: ArrayLike | None = None,
    tolerance: float = 0.0,
) -> RankInvariant:
    """Compute the rank invariant of a filtered complex, for any number k of parameters.

    Parameters
    ----------
    x : Shape with values, Multifiltration, gudhi.SimplexTree or RankInvariant
        Or one item of the output of `ImageBifiltration`. An invariant is cut down to the
        dimensions asked for, killed and simplified.
    homology_dimensions : int or sequence of int, default=(0, 1)
        A scan, or an output of `RigidBifiltration`, gets dimension 0 alone.
    coeff : int, default=2
        A prime: homology is taken over the field of that size.
    infinity_values : "max", float or array-like of shape (k,), optional
        A grade at or above all values, where every class is killed. It makes distances finite
        between complexes with different Betti numbers. "max" is each sample's own greatest values,
        and suits any data; 1.0 suits values in [0, 1].
    tolerance : float, default=0.0
        Simplify by moving each grade at most this far. The error is kept as ``.error``, and every
        later interval includes it.

    Returns
    -------
    RankInvariant

    Examples
    --------
    >>> from mpersist_sklearn import Shape, rank_invariant
    >>> loop = Shape([[0, 1], [1, 2], [0, 2]], values=[[0, 0], [1, 0], [0, 1]])
    >>> rank_invariant(loop, infinity_values=3).barcode([1, 1], [0, 0], 1).tolist()
    [[1.0, 3.0]]
    """
    dimensions, prime = check.dimensions(homology_dimensions), check.prime(coeff)
    tolerance = check.non_negative(tolerance, "tolerance")
    if (array := as_raw_array(x)) is not None and has_mark(array):
        raise ValueError("x is a row; read it with RankInvariant.from_row first")
    refuse_raw_data(x)
    return invariant_of(x, dimensions, prime, infinity_values, tolerance)


@explaining_memory("the sample")
def invariant_of(
    x: Any,
    dimensions: tuple[int, ...],
    prime: int,
    infinity_values: ArrayLike | None,
    tolerance: float,
) -> RankInvariant:
    """Do the work of `rank_invariant`, on checked options."""
    if isinstance(x, RankInvariant):
        if x.coeff != prime:
            raise ValueError(f"the invariant was computed with coeff={x.coeff}; pass that value")
        content = x._content._replace(presentations={q: x._presentation(q) for q in dimensions})
        last = last_grade(infinity_values, content.value_range)
    elif isinstance(x, CubicalComplex):
        value_range = x.value_range
        last = last_grade(infinity_values, value_range)
        content = Content(present_cubical(x, dimensions, prime), prime, value_range, None, 0.0)
    else:
        sample = as_complex(x)
        if isinstance(sample, Multifiltration):
            sample._check_holds(dimensions[-1])
        elif isinstance(sample, NeighborGraph):
            if 0 not in dimensions:
                raise ValueError("a scan or a rigid graph has H0 alone; pass homology_dimensions=0")
            dimensions = (0,)
        value_range = grade_range(sample)
        last = last_grade(infinity_values, value_range)
        presentations = present_simplicial(sample, dimensions, prime)
        content = Content(presentations, prime, value_range, None, 0.0)
    if last is not None:
        content = _killed(content, last)._replace(own_cap=isinstance(infinity_values, str))
    if tolerance:
        content = simplified(content, tolerance)
    return RankInvariant(content)


def last_grade(infinity_values: ArrayLike | None, value_range: Floats) -> Floats | None:
    """Check `infinity_values`, and return the grade that it stands for."""
    if infinity_values is None:
        return None
    if isinstance(infinity_values, str):
        check.choice(infinity_values, "infinity_values that is not a number", ("max",))
        return value_range[1] + 0.0
    grade, highest = check.finite_array(infinity_values, "infinity_values"), value_range[1]
    if grade.shape not in ((), highest.shape):
        raise ValueError(f"infinity_values must be one number, or {len(highest)} numbers")
    if (grade < highest).any():
        raise ValueError(
            f"infinity_values={grade.tolist()} is below the largest values {highest.tolist()}; "
            "raise it, pass 'max', or normalise the values"
        )
    return np.broadcast_to(grade, highest.shape) + 0.0


def _killed(content: Content, grade: Floats) -> Content:
    if content.infinity_values is not None:
        if (content.infinity_values != grade).any():
            raise ValueError(
                f"the invariant already has infinity_values={content.infinity_values.tolist()}; "
                "pass that value, or None"
            )
        return content
    # Simplification may have lifted grades above the values. Lowering them again undoes error.
    presentations = {
        q: kill_at(p._replace(grades=np.minimum(p.grades, grade[:, None])), grade)
        for q, p in content.presentations.items()
    }
    return content._replace(presentations=presentations, infinity_values=grade)
