from types import SimpleNamespace

import gudhi
import meshio
import numpy as np
import pytest
import trimesh
from numpy.testing import assert_array_equal

from mpersist_sklearn import MeasuringFunctions, make_shapes, rank_invariant
from mpersist_sklearn.inputs import as_shape, from_simplex_trees, to_simplex_trees

from ..oracle import betti_numbers, graded_simplices
from ..samples import CUBE_FACES, CUBE_POINTS, random_sample


def test_every_kind_of_mesh_gives_the_same_values():
    [shape] = make_shapes(1, random_state=0).data
    points, faces = np.array(shape.points), np.array(shape.simplices)
    meshes = [
        shape,
        (points, faces),
        [points.tolist(), faces.tolist()],
        trimesh.Trimesh(points, faces, process=False),
        meshio.Mesh(points, [("triangle", faces)]),
    ]
    first, *others = MeasuringFunctions().fit_transform(meshes)
    for other in others:
        assert_array_equal(other.values, first.values)


def test_quadrilaterals_are_polygons_and_tetrahedra_are_not_mistaken_for_them():
    assert betti_numbers(as_shape((CUBE_POINTS, CUBE_FACES))) == [1, 0, 1]
    assert betti_numbers(as_shape(meshio.Mesh(CUBE_POINTS, [("quad", CUBE_FACES)]))) == [1, 0, 1]
    tetrahedra = [[0, 1, 2, 4], [1, 2, 4, 7]]
    assert as_shape(meshio.Mesh(CUBE_POINTS, [("tetra", tetrahedra)])).simplices.shape == (2, 4)
    with pytest.raises(ValueError, match="tetrahedra"):
        as_shape((CUBE_POINTS, tetrahedra))
    with pytest.raises(ValueError, match="hexahedron"):
        as_shape(meshio.Mesh(CUBE_POINTS, [("hexahedron", [range(8)])]))


def test_objects_with_pyvistas_attributes_are_read():
    surface = SimpleNamespace(
        points=CUBE_POINTS,
        faces=[4, 0, 1, 3, 2],
        strips=[4, 4, 5, 6, 7],
        lines=[3, 0, 4, 2],
        verts=[],
    )
    expected = [[0, 1, 3], [0, 3, 2], [4, 5, 6], [5, 6, 7], [0, 4], [4, 2]]
    assert [simplex.tolist() for simplex in as_shape(surface).simplices] == expected
    grid = SimpleNamespace(
        points=CUBE_POINTS, cells=[4, 0, 1, 2, 4, 4, 4, 5, 7, 6], celltypes=[10, 9]
    )
    assert [s.tolist() for s in as_shape(grid).simplices] == [[0, 1, 2, 4], [4, 5, 7], [4, 7, 6]]


@pytest.mark.parametrize("k", [1, 2, 3])
def test_simplex_trees_go_out_and_come_back(k):
    rng = np.random.default_rng(k)
    for _ in range(5):
        sample = random_sample(rng, k, dimension=3)
        before, after = map(
            graded_simplices, (sample, from_simplex_trees(*to_simplex_trees(sample)))
        )
        assert before.keys() == after.keys()
        assert all((before[simplex] == after[simplex]).all() for simplex in before)


def test_a_simplex_tree_is_a_sample_with_one_parameter():
    points = np.random.default_rng(0).random((12, 2))
    tree = gudhi.RipsComplex(points=points).create_simplex_tree(2)
    tree.compute_persistence()
    found = rank_invariant(tree).barcode([1], [0], 0)
    assert sorted(found.tolist()) == sorted(tree.persistence_intervals_in_dimension(0).tolist())
    with pytest.raises(ValueError, match="differ in their simplices"):
        from_simplex_trees(tree, gudhi.RipsComplex(points=points).create_simplex_tree(1))
