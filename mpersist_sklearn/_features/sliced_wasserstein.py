"""Vectors whose city-block distance is a sliced Wasserstein distance (Carriere et al., 2017).

Project a diagram's points, and their feet on the diagonal, onto one direction. Let F(s) count the
points at or below s, less the feet. The cost between two diagrams in that direction is the integral
of ``|F_a - F_b|``. A feature is the integral of F over one bin, so the city-block distance never
exceeds the cost, and equals it if ``F_a - F_b`` keeps its sign within each bin.
"""

from itertools import combinations

import numpy as np

from .._arrays import Floats
from .._jit import kernel
from .._persistence.algebra.presentation import Presentation
from .._persistence.barcodes.queries import padded_line_barcodes

#: A parameter that starts this many ranges ahead on a line never holds anything back, and a death
#: this far beyond a sample's values is as good as infinite.
_FAR = 1e6
#: Added to a bar's length before damping, so that weights are bounded and features stable.
_SHORT = 0.005


def line_shifts(k: int, n_offsets: int) -> Floats:
    """Return where each diagonal line starts, in ranges from the centre of the values.

    One line sees each parameter alone, `n_offsets` see each pair, and for k > 2 one sees them all.
    """
    shifts = list(np.where(np.eye(k, dtype=bool), 0.0, _FAR))
    for pair in combinations(range(k), 2):
        for gap in np.linspace(-0.5, 0.5, n_offsets + 2)[1:-1]:
            shifts.append(np.full(k, _FAR))
            shifts[-1][list(pair)] = -gap / 2, gap / 2
    return np.array(shifts + [np.zeros(k)] * (k > 2))


def slicing_angles(n_directions: int) -> Floats:
    """Return the directions onto which diagrams are projected."""
    return np.pi * (np.arange(n_directions) / n_directions - 0.5)


def sliced_features(
    presentation: Presentation,
    top: Floats,
    *,
    directions: Floats,
    offsets: Floats,
    spans: Floats,
    n_directions: int,
    n_bins: int,
    damping: float,
) -> Floats:
    """Return ``(n_lines, n_directions, n_bins)`` features.

    Bars that never die end where their line passes `top`. The bins of a line cover the diagrams
    whose values of t lie in its row of `spans`; the first and the last reach to infinity.
    """
    blocks = []
    ends, start = ((top - offsets) / directions).max(axis=1), 0
    for bars in padded_line_barcodes(presentation, directions, offsets):
        lines = slice(start, start + len(bars))
        options = n_directions, n_bins, damping, len(offsets)
        blocks.append(binned(bars, ends[lines], spans[lines], *options))
        start += len(bars)
    return np.concatenate(blocks)


def binned(
    bars: Floats,
    ends: Floats,
    spans: Floats,
    n_directions: int,
    n_bins: int,
    damping: float,
    n_lines: int = 1,
) -> Floats:
    """Return the features of padded barcodes, each with its end and span, out of `n_lines`."""
    features = np.zeros((len(bars), n_directions, n_bins))
    angles = slicing_angles(n_directions)
    births, end = bars[..., 0], ends[:, None]
    deaths = np.where(bars[..., 1] > end + _FAR, np.maximum(end, births), bars[..., 1])
    weights = (deaths - births + _SHORT) ** -damping / (n_lines * n_directions)
    low, high = spans[:, :1], spans[:, 1:]
    _integrate(births - low, deaths - low, weights, (high - low).ravel(), angles, features)
    return features


@kernel
def _integrate(
    births: Floats, deaths: Floats, weights: Floats, widths: Floats, angles: Floats, out: Floats
) -> None:
    """Add, for each bar, the signed stretch from its point to its foot to the bins it crosses."""
    n_lines, n_directions, n_bins = out.shape
    for line in range(n_lines):
        for d in range(n_directions):
            cos, sin = np.cos(angles[d]), np.sin(angles[d])
            # The diagrams fill a triangle, whose corners project to 0, sin and cos + sin.
            first = widths[line] * min(0.0, sin, cos + sin)
            size = (widths[line] * max(0.0, sin, cos + sin) - first) / n_bins
            for bar in range(births.shape[1]):
                birth, death, weight = births[line, bar], deaths[line, bar], weights[line, bar]
                if not death > birth:  # Padding.
                    continue
                here = cos * birth + sin * death - first
                stop = (cos + sin) * (birth + death) / 2 - first
                if here > stop:
                    here, stop, weight = stop, here, -weight
                place = int(min(max(here / size, 0.0), n_bins - 1.0))
                while place < n_bins - 1 and (place + 1) * size < stop:
                    out[line, d, place] += weight * ((place + 1) * size - here)
                    place += 1
                    here = place * size
                out[line, d, place] += weight * (stop - here)
