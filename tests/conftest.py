import pytest

from mpersist_sklearn import BifiltrationRankInvariant, MeasuringFunctions, make_shapes


@pytest.fixture(scope="session")
def creatures():
    return make_shapes(24, n_classes=3, random_state=0)


@pytest.fixture(scope="session")
def measured(creatures):
    return MeasuringFunctions().fit_transform(creatures.data)


@pytest.fixture(scope="session")
def rows(measured):
    rows = BifiltrationRankInvariant().fit_transform(measured)
    rows.flags.writeable = False  # Nothing may need to write to its input.
    return rows
