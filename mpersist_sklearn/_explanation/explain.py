"""Where two samples differ."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import Bools, Floats, Ints, joint_range
from .._complexes.kinds import Sample, range_of
from .._complexes.stand_in import StandIn, graph_of, nearest_rows
from .._distance.pair.matching import matching_distance
from .._distance.reports.result import MatchingResult
from .blame import blame
from .cells import Line
from .deciding import Pair, deciding_pair
from .samples import named_samples, vertex_noun
from .summary import summarize
from .tracing import Side, Trace


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """What `explain` returns. Each pair holds one item for `a`, and one for `b`.

    Attributes
    ----------
    distance : MatchingResult
        What `matching_distance` returns.
    regions : pair of ndarray of bool, of shape (n_vertices,)
        Where the samples differ. All False on a sample that has no counterpart.
    summary : str
        The same in plain words. `print` shows it.
    names : pair of str
    barcodes : pair of ndarray of shape (n_bars, 2)
        Births and deaths on the best line, in ``distance.dimension``, in order of birth. They are
        ``t * distance.direction.min()``, so their bottleneck distance is ``distance.lower``.
    deciding : pair of int or None
        The rows of the bars that cost ``distance.lower``. None stands for no partner.
    traced : pair of int or None
        The rows of the bars that `regions` show. They are the deciding ones, unless another
        component is clearly the one that changed.
    cycles : pair of ndarray of shape (n_edges, 2)
        In dimension 1, the edges of the loop in each region, as vertex indices. Otherwise empty.
    """

    distance: MatchingResult
    regions: tuple[Bools, Bools]
    summary: str
    names: tuple[str, str]
    barcodes: tuple[Floats, Floats]
    deciding: Pair
    traced: Pair
    cycles: tuple[Ints, Ints]

    def __repr__(self) -> str:
        return self.summary


def explain(
    a: Any, b: Any, *, names: Sequence[str] = ("shape a", "shape b"), **options: Any
) -> Explanation:
    """Find where two samples differ, by tracing their matching distance back to vertices.

    On the line that attains the distance, one bar decides it, alone or with a partner. A bar of
    dimension 0 is traced to its component shortly before that merges, one of dimension 1 to a
    short loop, and a higher one to a cycle.

    Parameters
    ----------
    a, b : Shape with values, Multifiltration, or an item of `ImageBifiltration`'s output
        So meshes and scans come from `MeasuringFunctions` or `RigidBifiltration`, and images,
        graphs and clouds from their own first step, or from `inputs`. Rows and invariants have no
        vertices.
    names : pair of str, default=("shape a", "shape b")
        What the summary calls them.
    **options
        Those of `matching_distance`, such as `homology_dimensions`, `atol` and `infinity_values`.
        For the shapes of `RigidBifiltration`, the first and the last default to 0 and "max".

    Returns
    -------
    Explanation
        With ``distance``, ``regions`` and ``summary``. A region is a boolean mask over the
        vertices, the nodes, the points, or the pixels in the order of ``image.ravel()``.

    Examples
    --------
    >>> from mpersist_sklearn import Shape, explain
    >>> path = [[0, 1], [1, 2], [2, 3], [3, 4]]
    >>> slope, dip = Shape(path, values=[0, 2, 4, 5, 6]), Shape(path, values=[0, 2, 4, 1, 2])
    >>> result = explain(slope, dip)
    >>> result.distance.lower, result.regions[1].tolist()
    (1.5, [False, False, False, True, True])
    """
    labels, given = named_samples(a, b, names)
    if any(isinstance(x, StandIn) for x in given):  # As the rows of rigid objects have it.
        options = {"infinity_values": "max"} | options
    samples: list[Sample] = [graph_of(x) if isinstance(x, StandIn) else x for x in given]
    distance = matching_distance(*samples, **options)
    line, prime = Line(distance.direction, distance.offset), int(options.get("coeff") or 2)
    sides = [Side(x, line, distance.dimension, prime, _cap(x, line, options)) for x in samples]
    barcodes = sides[0].barcode, sides[1].barcode
    deciding = deciding_pair(*barcodes, distance.lower) if distance.lower else (None, None)
    spans = np.ptp(joint_range(map(range_of, samples)), axis=0)
    traced, traces = blame(sides, deciding, distance, spans)
    bars = [None if i is None else barcode[i] for barcode, i in zip(barcodes, traced, strict=True)]
    units = [vertex_noun(x) for x in given]
    regions, cycles = zip(*map(_on_given, given, traces), strict=True)
    return Explanation(
        distance=distance,
        regions=regions,
        summary=summarize(distance, labels, units, traces, bars, traced != deciding),
        names=labels,
        barcodes=barcodes,
        deciding=deciding,
        traced=traced,
        cycles=cycles,
    )


def _on_given(sample: Sample, trace: Trace) -> tuple[Bools, Ints]:
    """Return a trace's region and loop, by the rows of the sample that the caller gave."""
    if not isinstance(sample, StandIn):
        return trace.region, trace.edges
    n = sample.original.n_vertices
    return trace.region[nearest_rows(sample, sample) - n], trace.edges + n


def _cap(sample: Sample, line: Line, options: dict[str, Any]) -> float:
    """Return when the line passes ``infinity_values``, which `matching_distance` has checked."""
    grade = options.get("infinity_values")
    if grade is None:
        return np.inf
    last = range_of(sample)[1] if isinstance(grade, str) else np.asarray(grade, np.float64)
    return float(line.times(last))
