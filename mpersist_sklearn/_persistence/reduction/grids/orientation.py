"""One way round for a grid, so that all its mirror images and right-angle turns reduce alike.

They have one rank invariant in any case. With one presentation too, their rows are equal, and a
search proves the distance 0 at once, which is otherwise its hardest case.
"""

from itertools import permutations, product
from typing import Any

import numpy as np
from numpy.typing import NDArray


def upright(ranks: NDArray[Any]) -> NDArray[Any]:
    """Return the lexicographically least view of a ``(*grid, k)`` array whose sides ascend."""
    d, least = ranks.ndim - 1, None
    for axes in permutations(range(d)):
        turned = ranks.transpose(*axes, d)
        if list(turned.shape[:d]) == sorted(ranks.shape[:d]):
            for flips in product((slice(None), slice(None, None, -1)), repeat=d):
                if least is None or _is_less(turned[flips], least):
                    least = turned[flips]
    assert least is not None
    return least


def _is_less(first: NDArray[Any], second: NDArray[Any]) -> bool:
    for ours, theirs in zip(first, second, strict=True):  # Most differ in their first slice.
        place = np.unravel_index((ours != theirs).argmax(), ours.shape)
        if ours[place] != theirs[place]:
            return bool(ours[place] < theirs[place])
    return False
