"""The homology of cubical complexes, against gudhi's."""

from itertools import permutations, product

import gudhi
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

from mpersist_sklearn import ImageBifiltration, matching_distance, rank_invariant
from mpersist_sklearn._persistence.reduction.grids.cubical import _critical_chains
from mpersist_sklearn.inputs import from_image

from ..oracle import in_order

GRIDS = [(1, 1), (1, 7), (6, 1), (2, 2), (9, 12), (4, 1, 5), (2, 2, 2), (6, 7, 5), (10, 9, 11)]


def complex_of(values, mask=None):
    return ImageBifiltration(None, channel_axis=-1, mask=mask).transform([values])[0]


def random_values(rng, grid, k, kind):
    values = rng.random((*grid, k))
    if kind in ("smooth", "terraces"):
        values = 8 * ndimage.gaussian_filter(values, [1] * len(grid) + [0])
    return np.floor(3 * values) if kind in ("ties", "terraces") else values


def gudhis_barcodes(values, mask, direction, offset, coeff):
    times = np.where(mask, np.inf, ((values - offset) / direction).max(axis=-1))
    cubical = gudhi.CubicalComplex(vertices=times)
    cubical.compute_persistence(coeff)
    found = [cubical.persistence_intervals_in_dimension(q).reshape(-1, 2) for q in range(4)]
    return [in_order(bars[np.isfinite(bars[:, 0])], 1e-9) for bars in found]


@pytest.mark.parametrize("kind", ["noise", "ties", "smooth", "terraces"])
@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("masked", [0, 0.15])
def test_barcodes_on_a_line_equal_gudhis(kind, k, masked):
    rng = np.random.default_rng([k, len(kind)])
    for grid, coeff in product(GRIDS, (2, 3, 11)):
        values, mask = random_values(rng, grid, k, kind), rng.random(grid) < masked
        mask.flat[rng.integers(mask.size)] = False
        asked = [(0, 1, 2, 3), (0,), (1,), (2,)]
        sample = complex_of(values, mask)
        invariants = [rank_invariant(sample, homology_dimensions=q, coeff=coeff) for q in asked]
        for _ in range(3):
            direction, offset = rng.uniform(0.3, 1, k), rng.normal(0, 0.3, k)
            expected = gudhis_barcodes(values, mask, direction, offset, coeff)
            for invariant in invariants:
                for q in invariant.homology_dimensions:
                    found = in_order(invariant.barcode(direction, offset, q), 1e-9)
                    assert_allclose(found, expected[q], atol=1e-9)


def test_the_largest_field_gives_the_same_barcodes():
    values = random_values(np.random.default_rng(0), (7, 8, 9), 2, "smooth")
    invariant = rank_invariant(complex_of(values), homology_dimensions=(0, 1, 2), coeff=2**31 - 1)
    expected = gudhis_barcodes(values, False, 1, 0, 3)
    for q in range(3):
        assert_allclose(in_order(invariant.barcode([1, 1], [0, 0], q), 1e-9), expected[q])


@pytest.mark.parametrize("second", ["blur", "distance"])
@pytest.mark.parametrize("grid", [(7, 9), (4, 5, 3)])
def test_every_symmetry_of_the_grid_gives_the_same_row(second, grid):
    rng = np.random.default_rng(1)
    image = np.ma.masked_array(rng.integers(0, 9, grid), rng.random(grid) < 0.1)
    flips = product((slice(None), slice(None, None, -1)), repeat=len(grid))
    copies = [image[f].transpose(p) for f, p in product(flips, permutations(range(len(grid))))]
    samples = ImageBifiltration(second, channel_axis=None).transform(copies)
    assert len({rank_invariant(x).to_row().tobytes() for x in samples}) == 1


def test_a_colour_image_is_at_distance_zero_from_its_mirror():
    image = np.random.default_rng(3).integers(0, 256, (12, 12, 3))
    result = matching_distance(*ImageBifiltration().transform([image, image[:, ::-1]]))
    assert result.lower == result.upper == 0


def test_a_diagonal_stroke_is_at_distance_zero_from_its_mirror_unless_triangulated():
    stroke = 1 - np.eye(8)
    images = [stroke, stroke[:, ::-1]]
    for second in (None, "blur", "distance"):
        result = matching_distance(*ImageBifiltration(second).transform(images))
        assert result.lower == result.upper == 0
    assert matching_distance(*(from_image(x, channel_axis=None) for x in images)).lower == 0.5


@pytest.mark.parametrize("grid", [(30, 40), (9, 10, 11)])
def test_a_ramp_or_a_plateau_leaves_one_cell_to_reduce(grid):
    ramp = np.indices(grid).sum(axis=0)
    for values in (np.stack([ramp, ramp**2], axis=-1), np.zeros((*grid, 3))):
        chains = _critical_chains(complex_of(values), len(grid), 2)
        assert [block.shape[1] for block in chains.ranks] == [1] + [0] * len(grid)


@pytest.mark.parametrize("grid", GRIDS)
def test_the_listed_cells_are_unit_cubes_with_gudhis_grades(grid):
    rng = np.random.default_rng(2)
    values, mask = rng.random((*grid, 1)), rng.random(grid) < 0.1
    mask.flat[0] = False
    sample = complex_of(values, mask)
    positions = np.indices(grid).reshape(len(grid), -1).T
    assert_array_equal(sample.values[tuple(positions.T)], sample.vertex_values)
    theirs = gudhi.CubicalComplex(vertices=np.where(mask, np.inf, values[..., 0])).all_cells()
    dimensions = (np.indices(theirs.shape) % 2).sum(axis=0)
    for d in range(5):
        cells, expected = sample.cells(d), theirs[(dimensions == d) & np.isfinite(theirs)]
        assert_array_equal(np.sort(sample.vertex_values[cells, 0].max(axis=1)), np.sort(expected))
        diagonals = positions[cells[:, -1]] - positions[cells[:, 0]]
        assert np.isin(diagonals, (0, 1)).all() and (diagonals.sum(axis=1) == d).all()
