"""What `matching_distance` returns."""

from dataclasses import dataclass

from ..._arrays import Floats


@dataclass(frozen=True, eq=False)
class MatchingResult:
    """A proven interval around the matching distance, and the line that attains its lower end.

    Attributes
    ----------
    lower, upper : float
    direction, offset : ndarray of shape (k,)
        The line ``offset + t * direction``; `direction` adds up to 1 and `offset` to 0. The
        bottleneck distance between the barcodes on it, times ``direction.min()``, is `lower`.
        (For simplified samples it is the value before their errors are subtracted.)
    dimension : int
        The homology dimension of those barcodes.
    n_lines : int
        How many lines were tried.
    """

    lower: float
    upper: float
    direction: Floats
    offset: Floats
    dimension: int
    n_lines: int
