import numpy as np
import pytest
from numpy.testing import assert_array_equal

from mpersist_sklearn import Shape
from mpersist_sklearn._persistence.barcodes.graphs import vertex_barcodes

from ...oracle import Oracle, in_order
from ...samples import random_values


@pytest.mark.parametrize("ties", [False, True])
@pytest.mark.parametrize("n_edges", [0, 10, 60])
def test_the_barcodes_of_functions_on_a_graph_are_gudhis(n_edges, ties):
    rng = np.random.default_rng(n_edges)
    edges = np.array([rng.permutation(20)[:2] for _ in range(n_edges)], np.int64).reshape(-1, 2)
    values = random_values(rng, 5, 20, ties)
    for bars, function in zip(vertex_barcodes(edges, values), values, strict=True):
        graph = Shape([*np.arange(20)[:, None], *edges], values=function)
        bars = np.where(bars > 1e9, np.inf, bars)[bars[:, 0] < bars[:, 1]]
        assert_array_equal(in_order(bars), Oracle(graph).barcode(np.ones(1), np.zeros(1), 0))
