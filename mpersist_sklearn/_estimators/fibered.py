"""Barcodes on chosen lines, for the one-parameter tools of giotto-tda and gudhi."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as check
from .._arrays import Floats
from .._persistence.barcodes.queries import line_barcodes
from .._persistence.invariants.invariant import RankInvariant, check_lines
from .base import Intermediate, Plotter, Summarizer, plots


class FiberedBarcodes(Plotter, Intermediate, Summarizer):
    """Restrict each sample to lines ``offset + t * direction``, and return the barcodes in t.

    There is one *block* for each line and homology dimension, line by line.

    Parameters
    ----------
    directions, offsets : array-like of shape (k,) or (n_lines, k), optional
        By default all ones and all zeros: the diagonal, which filters by the largest coordinate.
    homology_dimensions : int or sequence of int, optional
        By default all that the invariants hold; (0, 1) for shapes.
    format : {"giotto", "gudhi"}, default="giotto"
        "giotto" gives an ``(n_samples, n_points, 3)`` array of birth, death and label, padded as
        giotto-tda pads. On the first line the label is the homology dimension; each further line
        adds the highest dimension plus one, so that giotto-tda keeps all blocks apart. Bars that
        never die end where the line passes the largest values of the training set and the sample.

        "gudhi" gives, for each sample, a list with one ``(n, 2)`` array for each block, for
        ``DimensionSelector``. A single block is not wrapped in a list, unless
        `homology_dimensions` is a sequence. Deaths may be ``inf``.

    Attributes
    ----------
    directions_, offsets_ : ndarray of shape (n_lines, k)
    homology_dimensions_ : tuple of int
    value_range_ : ndarray of shape (2, k)

    Examples
    --------
    >>> from mpersist_sklearn import FiberedBarcodes, Shape
    >>> path = Shape([[0, 1], [1, 2]], values=[[0, 0], [3, 2], [1, 0]])
    >>> FiberedBarcodes().fit_transform([path]).tolist()
    [[[0.0, 3.0, 0.0], [1.0, 3.0, 0.0], [0.0, 0.0, 1.0]]]
    """

    def __init__(
        self,
        directions: ArrayLike | None = None,
        offsets: ArrayLike | None = None,
        *,
        homology_dimensions: int | Sequence[int] | None = None,
        format: str = "giotto",
    ) -> None:
        self.directions = directions
        self.offsets = offsets
        self.homology_dimensions = homology_dimensions
        self.format = format

    def _prepare(self, invariants: list[RankInvariant], ranges: Floats) -> None:
        check.choice(self.format, "format", ("giotto", "gudhi"))
        k = self.value_range_.shape[1]
        self.directions_, self.offsets_ = check_lines(
            np.ones(k) if self.directions is None else self.directions,
            np.zeros(k) if self.offsets is None else self.offsets,
            k,
        )

    def _summarize(self, invariants: list[RankInvariant]) -> Any:
        samples = [self._blocks(invariant) for invariant in invariants]
        if self.format == "gudhi":
            bare = len(samples[0]) == 1 and not np.iterable(self.homology_dimensions)
            return [blocks[0] for blocks in samples] if bare else samples
        dimensions = self.homology_dimensions_
        lines = range(len(self.directions_))
        labels = [line * (dimensions[-1] + 1) + q for line in lines for q in dimensions]
        padded = [_padded([s[i] for s in samples], label) for i, label in enumerate(labels)]
        return np.concatenate(padded, axis=1)

    def _blocks(self, invariant: RankInvariant) -> list[Floats]:
        lines = self.directions_, self.offsets_
        found = [
            line_barcodes(invariant._presentation(q), *lines) for q in self.homology_dimensions_
        ]
        top = np.maximum(self.value_range_[1], invariant.value_range[1])
        ends = ((top - self.offsets_) / self.directions_).max(axis=1)
        blocks = []
        for line, end in enumerate(ends):
            for bars in (barcodes[line] for barcodes in found):
                if self.format == "giotto":
                    bars = np.where(np.isinf(bars), np.maximum(bars[:, :1], end), bars)
                blocks.append(bars)
        return blocks

    @staticmethod
    def plot(
        Xt: Any,
        sample: int = 0,
        homology_dimensions: Sequence[int] | None = None,
        plotly_params: Mapping[str, Any] | None = None,
    ) -> Any:
        """Plot one sample of the output, in either format, as a persistence diagram."""
        return plots().plot_diagram(
            Xt[sample], homology_dimensions=homology_dimensions, plotly_params=plotly_params
        )


def _padded(barcodes: list[Floats], label: int) -> Floats:
    """Stack one block of every sample, padded with points on the diagonal at the least birth."""
    least = min((bars[:, 0].min() for bars in barcodes if len(bars)), default=0.0)
    block = np.tile([least, least, label], (len(barcodes), max(1, *map(len, barcodes)), 1))
    for row, bars in zip(block, barcodes, strict=True):
        row[: len(bars), :2] = bars
    return block
