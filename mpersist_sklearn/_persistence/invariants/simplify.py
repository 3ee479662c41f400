"""Making an invariant smaller by rounding its grades, with a record of the error."""

from ..._arrays import Floats
from ..reduction.presenting import snap
from .invariant import RankInvariant
from .row import Content, encode


def simplified(content: Content, tolerance: float) -> Content:
    """Move each grade by at most `tolerance`."""
    # A hair under twice the tolerance, so that rounding cannot take a move beyond it.
    rounded = _snapped(content, 2 * tolerance * (1 - 2**-20), content.infinity_values)
    return rounded if rounded.error <= content.error + tolerance else content


def squeezed_row(invariant: RankInvariant, width: int) -> Floats:
    """Return a row of at most `width` numbers, snapping to ever coarser grids until it fits."""
    content = invariant._content
    (low, high), cap = content.value_range, content.infinity_values
    extent = float((high - low).max()) or 1.0
    grids = [(extent * 2 ** (exponent / 2), cap) for exponent in range(-28, 5)]
    if cap is not None:  # The last grid has one point, so there the cap must move too.
        grids.append((4 * max(extent, float((cap - low).max())), None))
    for step, top in grids:
        row = encode(_snapped(content, step, top))
        if len(row) <= width:
            return row
    raise ValueError(
        f"its invariant does not fit in {width} columns, however simplified; "
        f"set n_features to at least {len(invariant.to_row())}"
    )


def _snapped(content: Content, step: float, top: Floats | None) -> Content:
    origin = content.value_range[0]
    results = {q: snap(p, origin, step, top) for q, p in content.presentations.items()}
    return content._replace(
        presentations={q: presentation for q, (presentation, _) in results.items()},
        error=content.error + max(moved for _, moved in results.values()),
    )
