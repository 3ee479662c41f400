"""The names by which pickles know the package's other types. Programs have no use for them.

Whatever an estimator or a result can hold is listed here, unless a public module exports it. Each
must go on loading the state that any release gave it.
"""

from typing import Any

from ._complexes.antichains import Copies
from ._complexes.cubical import CubicalComplex
from ._complexes.multifiltration import Graded
from ._complexes.shape import NeighborGraph
from ._complexes.simplices import Skeleton
from ._complexes.stand_in import StandIn
from ._distance.reports.result import MatchingResult
from ._exchange.reading import PointData
from ._explanation.explain import Explanation
from ._filtrations.clouds.function_rips import FunctionRips
from ._filtrations.clouds.spaces import Distances, Points, SparseDistances
from ._frames import LabelledList, LabelledRows, labelled
from ._paper.families import RandomFunction
from ._paper.precision import ResolutionStudy
from ._pickling import publish, serve_former_paths
from ._scores.retrieval import RetrievalScores

__all__: list[str] = []


class Obsolete:
    """Stands in for state that an earlier release pickled, and that is now worked out again."""

    def __new__(cls, *fields: Any) -> "Obsolete":
        return super().__new__(cls)


_TYPES: list[Any] = [
    *(Copies, CubicalComplex, FunctionRips, Graded, Skeleton, Distances, Points, SparseDistances),
    *(Explanation, MatchingResult, PointData, RandomFunction, ResolutionStudy, RetrievalScores),
    *(LabelledList, LabelledRows, NeighborGraph, StandIn, labelled),
]
publish(__name__, (kind.__name__ for kind in _TYPES))
serve_former_paths()
