import contextlib
import os
import pickle
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from mpersist_sklearn import RankInvariant, Shape, matching_distance, rank_invariant
from mpersist_sklearn._persistence.invariants.row import _checksum

from ...oracle import Oracle, in_order
from ...samples import PROJECTIVE_PLANE, mutated, random_line, random_sample, random_torus

STORED = Path(__file__).parents[1] / "stored"

#: What the stored files were made from. Never regenerate or edit them: users have such files.
STORED_VALUES = [[0, 5, 2], [3, 1, 4], [1, 3, 0], [5, 0, 3], [2, 4, 5], [4, 2, 1]]
STORED_CASES = {"v1_planar": (2, 2, None), "v1_spatial": (3, 3, 7.0), "v1_max": (2, 2, "max")}


@pytest.mark.parametrize("name", STORED_CASES)
def test_rows_and_files_from_earlier_releases_open_whole(name):
    k, coeff, last = STORED_CASES[name]
    shape = Shape(PROJECTIVE_PLANE, values=np.array(STORED_VALUES)[:, :k])
    oracle, rng = Oracle(shape, coeff, 5.0 if last == "max" else last), np.random.default_rng(0)
    row, file = np.loadtxt(STORED / f"{name}.txt"), STORED / f"{name}.mpr"
    for invariant in (RankInvariant.from_row(row), RankInvariant.load(file)):
        assert (invariant.homology_dimensions, invariant.coeff) == ((0, 1, 2), coeff)
        assert invariant.value_range.tolist() == [[0] * k, [5] * k]
        assert (invariant.error, invariant.infinity_values is None) == (0, last is None)
        assert_array_equal(invariant.to_row(), row[: int(row[2])])
        assert invariant._content.own_cap == (last == "max")
        for _, q in product(range(10), range(3)):
            direction, offset = random_line(rng, k)
            found = in_order(invariant.barcode(direction, 5 * offset, q))
            assert_array_equal(found, oracle.barcode(direction, 5 * offset, q))


def test_a_simplified_row_from_an_earlier_release_keeps_its_error():
    invariant = RankInvariant.from_row(np.loadtxt(STORED / "v1_simplified.txt"))
    assert invariant.error == pytest.approx(1.001, abs=1e-2)
    assert matching_distance(invariant, invariant).upper == 2 * invariant.error


@pytest.mark.parametrize(("k", "coeff"), list(product((1, 2, 3), (2, 5))))
def test_writing_then_reading_is_the_identity(k, coeff, tmp_path):
    rng = np.random.default_rng([k, coeff])
    for last, tolerance in product((None, 1.5), (0, 0.1)):
        options = {"coeff": coeff, "infinity_values": last, "tolerance": tolerance}
        invariant = rank_invariant(random_sample(rng, k), homology_dimensions=(0, 1, 3), **options)
        invariant.save(tmp_path / "a.mpr")
        row, line = invariant.to_row(), random_line(rng, k)
        for copy in (
            RankInvariant.from_row(np.append(row, np.zeros(9))),
            RankInvariant.from_row(row.astype(">f8")),
            RankInvariant.load(tmp_path / "a.mpr"),
            pickle.loads(pickle.dumps(invariant)),
        ):
            assert_array_equal(copy.to_row(), row)
            assert_array_equal(copy.barcode(*line, 1), invariant.barcode(*line, 1))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda row: 2 * row, "mark"),
        (lambda row: row.astype(np.float32), "float32"),
        (lambda row: row.astype(np.float32).astype(float), "mark"),
        (lambda row: np.concatenate([row[:20], (row[20:] + row[19:-1]) / 2]), "checksum"),
        (lambda row: np.append(row[:-1], np.nan), "checksum"),
        (lambda row: row[:-1], "cut short"),
        (lambda row: np.append(row, [0, 1]), "padding"),
        (lambda row: row[None], "shape"),
    ],
)
def test_a_changed_row_is_refused(change, cause):
    row = rank_invariant(random_torus(np.random.default_rng(0))).to_row()
    RankInvariant.from_row(row)
    with pytest.raises(ValueError, match=f"damaged row: .*{cause}.*BifiltrationRankInvariant"):
        RankInvariant.from_row(change(row))


def test_a_row_from_a_later_release_asks_for_an_upgrade():
    row = np.loadtxt(STORED / "v1_planar.txt")
    row[1] = 2
    with pytest.raises(ValueError, match="version 2.*upgrade"):
        RankInvariant.from_row(row)


@pytest.mark.long
@pytest.mark.filterwarnings("ignore:max_lines")
@pytest.mark.parametrize("k", [2, 3])
def test_a_mutated_row_with_a_fresh_checksum_cannot_harm_a_kernel(k):
    rng, n_accepted = np.random.default_rng(k), 0
    original = rank_invariant(random_torus(rng, k, side=3), coeff=3)
    for _ in range(1500):
        row = original.to_row()
        row[rng.integers(4, len(row))] = rng.choice([-1, 0, 0.5, 1, 2, 3, 7, 1e9, 1e300, np.nan])
        row[3] = _checksum(row[4:])
        with contextlib.suppress(ValueError):
            result = matching_distance(original, row, max_lines=100)
            assert 0 <= result.lower <= result.upper
            n_accepted += 1
    assert 100 < n_accepted < 1000


def test_a_mutated_file_is_refused_or_unchanged(tmp_path):
    rng, data = np.random.default_rng(0), (STORED / "v1_planar.mpr").read_bytes()
    for _ in range(300):
        (tmp_path / "a.mpr").write_bytes(mutated(rng, data))
        try:
            row = RankInvariant.load(tmp_path / "a.mpr").to_row()
        except ValueError as error:
            assert "a.mpr" in str(error)
        else:
            assert row.tobytes() == data[8:]


def test_a_failed_save_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError("no space left")

    (tmp_path / "a.mpr").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        RankInvariant.load(STORED / "v1_planar.mpr").save(tmp_path / "a.mpr")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
