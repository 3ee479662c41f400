"""Compare shapes by multiparameter persistent homology, with a certified matching distance."""

from . import functions, stored  # noqa: F401 (Our objects may hold theirs, and be pickled.)
from ._complexes.multifiltration import Multifiltration
from ._complexes.shape import Shape
from ._distance.pair.matching import matching_distance
from ._estimators.clouds import PointCloudBifiltration
from ._estimators.distance import MatchingDistance
from ._estimators.fibered import FiberedBarcodes
from ._estimators.graphs import GraphBifiltration
from ._estimators.images import ImageBifiltration
from ._estimators.interpolator import AxiswiseInterpolator
from ._estimators.landscapes import MultiparameterLandscapes
from ._estimators.measuring import MeasuringFunctions
from ._estimators.neighbors import MatchingDistanceNeighbors
from ._estimators.rank_invariant import BifiltrationRankInvariant
from ._estimators.recipes import shape_pipeline
from ._estimators.rigid import RigidBifiltration, RigidFeatures
from ._estimators.signed_measures import SignedMeasureFeatures
from ._estimators.sliced_wasserstein import SlicedWassersteinFeatures
from ._estimators.stacking import stack_rows
from ._estimators.whitening import NeighborWhitening
from ._explanation.explain import explain
from ._generated.creatures import make_shapes
from ._meshfiles.loading import load_shape, load_shapes
from ._persistence.invariants.compute import rank_invariant
from ._persistence.invariants.invariant import RankInvariant
from ._pickling import publish as _publish
from ._validation import MpersistWarning

__version__ = "0.4.0"

__all__ = [
    "AxiswiseInterpolator",
    "BifiltrationRankInvariant",
    "FiberedBarcodes",
    "GraphBifiltration",
    "ImageBifiltration",
    "MatchingDistance",
    "MatchingDistanceNeighbors",
    "MeasuringFunctions",
    "MpersistWarning",
    "Multifiltration",
    "MultiparameterLandscapes",
    "NeighborWhitening",
    "PointCloudBifiltration",
    "RankInvariant",
    "RigidBifiltration",
    "RigidFeatures",
    "Shape",
    "SignedMeasureFeatures",
    "SlicedWassersteinFeatures",
    "explain",
    "load_shape",
    "load_shapes",
    "make_shapes",
    "matching_distance",
    "rank_invariant",
    "shape_pipeline",
    "stack_rows",
]
_publish(__name__, __all__)
