from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mpersist_sklearn._rigid.families import FAMILIES, features_of
from mpersist_sklearn._rigid.surface import surface_of

from .objects import table


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_sees_a_missing_leg_and_not_the_signs_of_the_axes(family):
    broken, whole = (surface_of(table(n), 20_000).points for n in (3, 4))
    expected = features_of(broken, [family], 0.07, 0.15, 16)
    for signs in product((1, -1), repeat=3):
        assert_allclose(features_of(broken * signs, [family], 0.07, 0.15, 16), expected, atol=1e-4)
    assert np.abs(features_of(whole, [family], 0.07, 0.15, 16) - expected).max() > 0.1
