from itertools import product

import numpy as np
import pytest

from mpersist_sklearn import rank_invariant
from mpersist_sklearn._distance.many.signatures import choose_probes, lower_bounds, sign

from ...oracle import Oracle, line_distance
from ...samples import random_sample, random_torus


@pytest.mark.parametrize(("k", "last"), list(product((1, 2, 3), (None, 1.0))))
def test_a_cheap_bound_never_exceeds_the_oracles_distance_on_its_lines(k, last):
    rng = np.random.default_rng(k)
    samples = [make(rng, k, ties) for make in (random_sample, random_torus) for ties in (0, 1)]
    oracles = [Oracle(sample, 2, last) for sample in samples]
    invariants = [rank_invariant(sample, infinity_values=last) for sample in samples]
    probes = choose_probes(invariants[:2])
    signatures = sign(invariants, (0, 1), probes)
    lines = list(zip(probes.directions, probes.offsets, strict=True))
    for i in range(4):
        for j, bound in enumerate(lower_bounds(signatures, i, signatures)[:i]):
            pair = oracles[i], oracles[j]
            largest = max(line_distance(*pair, *line, q) for line in lines for q in (0, 1))
            assert largest / 4 <= bound <= largest + 1e-12
