import numpy as np
import pytest

from mpersist_sklearn import RankInvariant, Shape, rank_invariant
from mpersist_sklearn._persistence.invariants.recent import read


@pytest.fixture
def row():
    values = np.random.default_rng(0).random((4, 2))
    path = Shape([[0, 1], [1, 2], [2, 3]], values=values)
    return rank_invariant(path).to_row()


def test_a_row_is_decoded_once_however_it_is_padded_or_held(row):
    content = read(row)
    padded = np.pad(row, (0, 7))
    others = padded, padded.tolist(), np.append(row, -0.0), row.astype(">f8"), row.repeat(2)[::2]
    assert all(read(other) is content for other in others)
    assert read(np.pad(row, (0, 100_000))) is content


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda row: np.append(row, [0.0, 1.0]), "padding is not zero"),
        (lambda row: row[:-1], "cut short"),
        (lambda row: np.append(row[:-1], row[-1] + 1), "checksum"),
        (lambda row: row.view(np.int64), "dtype"),
        (lambda row: row[None], "shape"),
    ],
)
def test_a_damaged_row_is_refused_though_the_sound_one_was_just_read(row, change, cause):
    RankInvariant.from_row(row)
    with pytest.raises(ValueError, match=cause):
        RankInvariant.from_row(change(row))


def test_changing_the_array_later_does_not_change_what_was_read(row):
    given = row.copy()
    read(given)
    given[4:] = 0
    assert RankInvariant.from_row(row).to_row().tolist() == row.tolist()
