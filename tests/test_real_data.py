"""Checks against public data, which is not part of the project."""

import csv
from itertools import product
from pathlib import Path

import gudhi
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import loadmat
from sklearn.metrics import pairwise_distances
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from mpersist_sklearn import (
    AxiswiseInterpolator,
    BifiltrationRankInvariant,
    MatchingDistance,
    MeasuringFunctions,
    Multifiltration,
    load_shape,
    load_shapes,
    matching_distance,
    rank_invariant,
    shape_pipeline,
)
from mpersist_sklearn.io import read_filtration, read_invariant, read_points
from mpersist_sklearn.metrics import retrieval_scores

from .rigid.objects import moved, subdivided
from .samples import DATA, needs_data

pytestmark = [needs_data, pytest.mark.long]
PAPER = MeasuringFunctions(("axis_distance", "plane_distance"), normalize=None)


def table(name):
    with open(DATA / name) as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_shrec11_is_classified():
    shapes = load_shapes(DATA / "shrec11")
    train = np.array([Path(name).parent.name == "train" for name in shapes.filenames])
    model = make_pipeline(
        MeasuringFunctions(),
        BifiltrationRankInvariant(homology_dimensions=0),
        KNeighborsClassifier(1, metric=MatchingDistance()),
    ).fit(shapes.data[train], shapes.target[train])
    assert model.score(shapes.data[~train], shapes.target[~train]) >= 0.98


def test_the_intervals_agree_with_heras():
    for row in table("hera_values.tsv"):
        pair = PAPER.transform([load_shape(DATA / "shrec11" / row[side]) for side in "ab"])
        result = matching_distance(*pair, homology_dimensions=int(row["dimension"]), atol=1e-4)
        assert 0.998 * float(row["value"]) <= result.upper
        assert result.lower <= 1.102 * float(row["value"])


@pytest.mark.parametrize("scale", [1, 10])
def test_heras_prisms_are_at_the_known_distance(scale):
    prisms = [read_filtration(DATA / f"bifiltrations/hera/prism_{i}.bif") for i in (1, 2)]
    prisms = [Multifiltration(prism.simplices, scale * prism.grades) for prism in prisms]
    result = matching_distance(*prisms, homology_dimensions=1, atol=scale / 1000)
    assert 0.999 * scale <= result.lower <= scale <= result.upper


def test_everyday_files_have_their_known_betti_numbers_and_finite_values():
    rows = [
        *table("formats/betti.tsv"),
        {"file": "trimesh/angle_block.STL", "b0": 1, "b1": 2, "b2": 1},
    ]
    for row in rows:
        mesh = load_shape(DATA / "formats" / row["file"])
        assert MeasuringFunctions().transform([mesh])[0].values.max() <= 1
        [shape] = MeasuringFunctions(whole_object=False).transform([mesh])
        invariant = rank_invariant(shape, homology_dimensions=(0, 1, 2))
        found = [invariant.rank([1, 1], [1, 1], q) for q in range(3)]
        assert found == [int(row[f"b{q}"]) for q in range(3)], row["file"]


def test_peers_files_are_read_or_refused_for_a_reason():
    refused = {}
    for path in sorted(p for p in (DATA / "bifiltrations").rglob("*") if p.is_file()):
        try:
            read_invariant(path)
        except ValueError as error:
            refused[path.stem] = str(error)
    assert "graded below" in refused.pop("test_3d")  # A relation at (2, 2, 1) on (1, 2, 2).
    assert refused == {}


def test_immune_cells_are_read_as_numpy_reads_them():
    paths = sorted((DATA / "immune").glob("*/*.txt"))
    assert len(paths) == 212
    for path in paths:
        data = read_points(path)
        found = np.column_stack([data.points, data.values])
        assert_array_equal(found, np.loadtxt(path, skiprows=4))
        assert data.max_edge_length == 1


def test_immune_cells_have_the_barcodes_of_gudhis_rips_complex():
    path = DATA / "immune/FoxP3/10.txt"
    cells, invariant = np.loadtxt(path, skiprows=4), read_invariant(path)
    for level in np.quantile(cells[:, 2], [0.5, 1]):
        rips = gudhi.RipsComplex(points=cells[cells[:, 2] <= level, :2], max_edge_length=1)
        tree = rips.create_simplex_tree(2)
        tree.compute_persistence(2)
        for q, scale in product((0, 1), np.linspace(0.0123, 0.9, 20)):
            expected = tree.persistent_betti_numbers(scale, 1.1 * scale)[q]
            assert invariant.rank([level, scale], [level, 1.1 * scale], q) == expected


def test_tosca_files_are_read_as_scipy_reads_them():
    cats = load_shapes(DATA / "tosca_cats")
    assert len(cats.data) == 9
    for name, shape in zip(cats.filenames, cats.data, strict=True):
        surface = loadmat(name, simplify_cells=True)["surface"]
        assert_array_equal(shape.points.T, [surface[axis] for axis in "XYZ"])
        assert_array_equal(shape.simplices, surface["TRIV"] - 1)
    from_text = load_shape(DATA / "tosca_cats/cat0.vert")
    assert_array_equal(from_text.simplices, cats.data[0].simplices)
    assert_allclose(from_text.points, cats.data[0].points, atol=1e-6)


def test_on_cats_only_linear_subdivision_moves_the_distance():
    cats = PAPER.transform([load_shape(DATA / f"tosca_cats/cat{i}.mat") for i in (2, 10)])
    versions = [cats, *(AxiswiseInterpolator(m).transform(cats) for m in ("axiswise", "linear"))]
    plain, axiswise, linear = (
        [
            matching_distance(
                *pair, homology_dimensions=q, coeff=11, method="lattice", atol=9 / 16
            ).lower
            for q in (0, 1)
        ]
        for pair in versions
    )
    assert plain == axiswise != linear


@pytest.mark.parametrize("folder", ["shrec11", "tosca"])
def test_no_mesh_of_the_articulated_collections_is_refined(folder):
    shapes = load_shapes(DATA / folder).data
    measured = MeasuringFunctions("axis_distance", None, refine=True).transform(shapes)
    assert [x.n_vertices for x in measured] == [x.n_vertices for x in shapes]


@pytest.mark.parametrize("objects", ["articulated", "rigid"])
def test_stl_parts_find_their_own_finer_copies(objects):
    paths = sorted((DATA / "formats/trimesh").glob("*.[sS][tT][lL]"))
    finer = [subdivided(load_shape(path), 0, 2) for path in paths]
    pipeline = shape_pipeline("rows", objects=objects)
    distance = MatchingDistance().fit(pipeline.fit_transform(finer))
    assert distance.transform(pipeline.transform(paths)).argmin(axis=1).tolist() == [*range(7)]


def test_rigid_objects_are_retrieved():
    shapes = load_shapes(DATA / "rigid")
    turned = [moved(shape, i) for i, shape in enumerate(shapes.data)]
    features = shape_pipeline("features", objects="rigid").fit_transform(turned)
    distances = pairwise_distances(features, metric="cityblock")
    assert retrieval_scores(distances, shapes.target).first_tier > 0.55
