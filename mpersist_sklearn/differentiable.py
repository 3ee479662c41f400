"""Barcodes and distances as losses, for PyTorch and JAX arrays. Neither library is imported.

Each end of a bar is one number of the input: a vertex's value, or the length of an edge. These
functions find which, and your library differentiates through that number. The result has your
arrays' library, dtype and device. With NumPy arrays it has no gradient.
"""

from ._gradients.barcode import barcode
from ._gradients.matching import matching_distance
from ._gradients.sliced import sliced_wasserstein
from ._pickling import publish as _publish

__all__ = ["barcode", "matching_distance", "sliced_wasserstein"]
_publish(__name__, __all__)
